// Gaussian elimination with partial pivoting. See elimination.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int n = 60;
using Row = std::vector<double>;

static Row solve(std::vector<Row> a) {
  for (int k = 0; k < n; k++) {
    int pivot = k;
    for (int i = k + 1; i < n; i++)
      if (std::abs(a[i][k]) > std::abs(a[pivot][k])) pivot = i;
    std::swap(a[k], a[pivot]);
    for (int i = k + 1; i < n; i++) {
      double factor = a[i][k] / a[k][k];
      for (int j = k; j <= n; j++) a[i][j] -= factor * a[k][j];
    }
  }
  Row x(n);
  for (int i = n - 1; i >= 0; i--) {
    double known = 0;
    for (int j = i + 1; j < n; j++) known += a[i][j] * x[j];
    x[i] = (a[i][n] - known) / a[i][i];
  }
  return x;
}

int main(int, char **argv) {
  int64_t trials = atoll(argv[1]), accurate = 0;
  double total = 0;
  std::vector<Row> rows(n, Row(n + 1));
  for (int64_t trial = 0; trial < trials; trial++) {
    for (Row &row : rows)
      for (double &v : row) v = (rnd(2001) - 1000) / 100.0;
    Row x = solve(rows);
    accurate += std::ranges::all_of(rows, [&](const Row &row) {
      return std::abs(row[n] - std::inner_product(x.begin(), x.end(), row.begin(), 0.0)) < 1e-12;
    });
    double size = 0;
    for (double v : x) size += std::abs(v);
    total += size;
  }
  printf("%" PRId64 " %.4f\n", accurate, total);
}
