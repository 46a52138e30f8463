// The zeros of polynomials by Durand and Kerner. See zeros.setl.
// g++ 12 fuses the complex product as it vectorises it, in spite of -ffp-contract=off.
#pragma GCC optimize("no-tree-slp-vectorize")
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <cmath>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int degree = 10;
struct Complex {
  double re, im;
};
static int64_t sweeps = 0;

static double norm(Complex a) { return a.re * a.re + a.im * a.im; }
static Complex operator-(Complex a, Complex b) { return {a.re - b.re, a.im - b.im}; }
static Complex operator*(Complex a, Complex b) { return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }
static Complex operator/(Complex a, Complex b) {
  Complex p = a * Complex{b.re, -b.im};
  return {p.re / norm(b), p.im / norm(b)};
}

static std::vector<Complex> zeros(const std::vector<double> &coefficients) {
  std::vector<Complex> z(coefficients.size(), {1, 0});
  for (size_t i = 1; i < z.size(); i++) z[i] = z[i - 1] * Complex{0.4, 0.9};
  for (int sweep = 0; sweep < 200; sweep++) {
    sweeps++;
    double worst = 0;
    for (size_t i = 0; i < z.size(); i++) {
      Complex above{1, 0}, below{1, 0};
      for (double c : coefficients) above = above * z[i], above.re += c;
      for (size_t j = 0; j < z.size(); j++)
        if (j != i) below = below * (z[i] - z[j]);
      Complex correction = above / below;
      z[i] = z[i] - correction;
      worst = std::max(worst, norm(correction));
    }
    if (worst < 1e-22) break;
  }
  return z;
}

int main(int, char **argv) {
  int64_t polynomials = atoll(argv[1]), on_axis = 0, stable = 0;
  double radii = 0;
  std::vector<double> coefficients(degree);
  for (int64_t p = 0; p < polynomials; p++) {
    for (double &c : coefficients) c = (rnd(2001) - 1000) / 500.0;
    double farthest = 0;
    for (Complex z : zeros(coefficients)) {
      on_axis += fabs(z.im) < 1e-7;
      stable += z.re < -1e-7;
      farthest = std::max(farthest, norm(z));
    }
    radii += sqrt(farthest);
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 " %.6f\n", on_axis, stable, sweeps, radii / polynomials);
}
