// Dantzig's simplex method on a dense tableau. See simplex.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <numeric>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int resources = 20, products = 30;
constexpr double tolerance = 1e-9;
using Row = std::vector<double>;
using Matrix = std::vector<Row>;
static int64_t pivots = 0;

static void pivot(Matrix &tableau, size_t row, size_t column) {
  pivots++;
  Row &chosen = tableau[row];
  double p = chosen[column];
  for (double &x : chosen) x /= p;
  for (Row &other : tableau) {
    if (&other == &chosen) continue;
    double factor = other[column];
    for (size_t j = 0; j < other.size(); j++) other[j] -= factor * chosen[j];
  }
}

static double maximise(const Row &c, const Matrix &a, const Row &b, std::vector<int> &basis) {
  int m = b.size(), n = c.size(), last = n + m;
  Matrix tableau(m + 1, Row(last + 1));
  for (int i = 0; i < m; i++) {
    std::ranges::copy(a[i], tableau[i].begin());
    tableau[i][n + i] = 1;
    tableau[i][last] = b[i];
  }
  Row &costs = tableau[m];
  for (int j = 0; j < n; j++) costs[j] = -c[j];
  basis.resize(m);
  std::iota(basis.begin(), basis.end(), n);
  for (;;) {
    int column = std::min_element(costs.begin(), costs.end() - 1) - costs.begin(), row = -1;
    if (costs[column] > -tolerance) return costs[last];
    double least = 0;
    for (int i = 0; i < m; i++) {
      if (tableau[i][column] <= tolerance) continue;
      double ratio = tableau[i][last] / tableau[i][column];
      if (row < 0 || ratio < least) least = ratio, row = i;
    }
    pivot(tableau, row, column);
    basis[row] = column;
  }
}

int main(int, char **argv) {
  int64_t plans = atoll(argv[1]), made = 0;
  double profit = 0;
  Matrix needs(resources, Row(products));
  Row stock(resources), prices(products);
  std::vector<int> basis;
  for (int64_t plan = 0; plan < plans; plan++) {
    for (Row &row : needs)
      for (double &x : row) x = 1 + rnd(30);
    for (double &x : stock) x = 900 + rnd(200);
    for (double &x : prices) x = 40 + rnd(20);
    profit += maximise(prices, needs, stock, basis);
    for (int j : basis) made += j < products;
  }
  printf("%.3f %" PRId64 " %" PRId64 "\n", profit, made, pivots);
}
