// Least squares by the normal equations, on fixed arrays. See matrix.setl.
#include <array>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <utility>

constexpr int n = 60;
template <int columns> using Matrix = std::array<std::array<double, columns>, n>;

static int64_t seed = 1;

// Pseudo-random real between -0.5 and 0.5.
static double rnd() {
  seed = seed * 48271 % 2147483647;
  return seed / 2147483647.0 - 0.5;
}

static Matrix<n + 1> times(const Matrix<n> &a, const Matrix<n + 1> &b) {
  Matrix<n + 1> product;
  for (int i = 0; i < n; i++)
    for (int j = 0; j <= n; j++) {
      double sum = 0;
      for (int k = 0; k < n; k++) sum += a[i][k] * b[k][j];
      product[i][j] = sum;
    }
  return product;
}

static std::array<double, n> solve(Matrix<n + 1> m) {
  for (int k = 0; k < n; k++) {
    int best = k;
    for (int i = k + 1; i < n; i++)
      if (std::abs(m[i][k]) > std::abs(m[best][k])) best = i;
    std::swap(m[k], m[best]);
    for (int i = k + 1; i < n; i++) {
      double factor = m[i][k] / m[k][k];
      for (int j = k; j <= n; j++) m[i][j] -= factor * m[k][j];
    }
  }
  std::array<double, n> x;
  for (int i = n - 1; i >= 0; i--) {
    double known = 0;
    for (int j = i + 1; j < n; j++) known += m[i][j] * x[j];
    x[i] = (m[i][n] - known) / m[i][i];
  }
  return x;
}

int main(int, char **argv) {
  double total = 0;
  for (int64_t systems = atoll(argv[1]); systems > 0; systems--) {
    Matrix<n + 1> a;
    Matrix<n> transposed;
    for (int i = 0; i < n; i++)
      for (int j = 0; j <= n; j++) a[i][j] = rnd() + (i == j ? 4.0 : 0.0);
    for (int j = 0; j < n; j++)
      for (int i = 0; i < n; i++) transposed[j][i] = a[i][j];
    double sum = 0;
    for (double x : solve(times(transposed, a))) sum += std::abs(x);
    total += sum;
  }
  printf("%.6f\n", total);
}
