// Eigenvalues by the QR algorithm. See eigenvalues.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <cmath>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int n = 10, iterations = 40;
using Vector = std::array<double, n>;
using Matrix = std::array<Vector, n>;
struct Factors {
  Matrix q, r;  // the columns of Q, and the rows of R
};

template <size_t N> static double inner(const std::array<double, N> &u, const std::array<double, N> &v) {
  double sum = 0;
  for (size_t k = 0; k < N; k++) sum += u[k] * v[k];
  return sum;
}

static Factors factors(const Matrix &columns) {
  Factors f{};
  for (int j = 0; j < n; j++) {
    Vector v = columns[j];
    for (int i = 0; i < j; i++) {
      double along = f.r[i][j] = inner(f.q[i], v);
      for (int k = 0; k < n; k++) v[k] -= along * f.q[i][k];
    }
    double length = f.r[j][j] = std::sqrt(inner(v, v));
    for (int k = 0; k < n; k++) f.q[j][k] = v[k] / length;
  }
  return f;
}

int main(int, char **argv) {
  int64_t matrices = atoll(argv[1]);
  double largest = 0, smallest = 0;
  for (int64_t m = 0; m < matrices; m++) {
    std::array<double, 2 * n> samples[n];
    for (auto &sample : samples)
      for (double &x : sample) x = rnd(200) / 100.0 - 1;
    Matrix a;
    for (int j = 0; j < n; j++)
      for (int i = 0; i < n; i++) a[j][i] = inner(samples[j], samples[i]);
    for (int step = 0; step < iterations; step++) {
      auto [q, r] = factors(a);
      for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++) a[j][i] = inner(r[i], q[j]);
    }
    Vector diagonal;
    for (int i = 0; i < n; i++) diagonal[i] = a[i][i];
    largest += std::ranges::max(diagonal);
    smallest += std::ranges::min(diagonal);
  }
  printf("%.5f %.5f\n", largest, smallest);
}
