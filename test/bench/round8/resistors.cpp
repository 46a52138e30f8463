// Resistances by conjugate gradients on a sparse matrix. See resistors.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <vector>
#include <boost/container/flat_map.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int n = 400;
using Vector = std::vector<double>;
using Matrix = std::vector<boost::container::flat_map<int, double>>;

static double dot(const Vector &u, const Vector &v) {
  double sum = 0;
  for (int i = 0; i < n; i++) sum += u[i] * v[i];
  return sum;
}

static Vector solve(const Matrix &a, const Vector &b) {
  Vector x(n), image(n), residual = b, direction = b;
  for (double size = dot(residual, residual); size > 1.0e-18;) {
    for (int i = 0; i < n; i++) {
      double sum = 0;
      for (auto [j, entry] : a[i]) sum += entry * direction[j];
      image[i] = sum;
    }
    double alpha = size / dot(direction, image), old_size = size;
    for (int i = 0; i < n; i++) x[i] += alpha * direction[i], residual[i] -= alpha * image[i];
    size = dot(residual, residual);
    double beta = size / old_size;
    for (int i = 0; i < n; i++) direction[i] = residual[i] + beta * direction[i];
  }
  return x;
}

int main(int, char **argv) {
  int64_t networks = atoll(argv[1]);
  double total = 0;
  for (int64_t k = 0; k < networks; k++) {
    Matrix matrix(n);
    for (int i = 0; i < n; i++) matrix[i][i] = 0.01;
    for (int i = 0; i < n; i++)
      for (int j : {(i + 1) % n, int(i + 2 + rnd(20)) % n}) {
        double conductance = 1.0 / (1 + rnd(10));
        matrix[i][i] += conductance;
        matrix[j][j] += conductance;
        matrix[j][i] = matrix[i][j] -= conductance;
      }
    Vector current(n);
    current[0] = 1, current[n / 2 - 1] = -1;
    Vector voltage = solve(matrix, current);
    total += voltage[0] - voltage[n / 2 - 1];
  }
  printf("%.6f\n", total);
}
