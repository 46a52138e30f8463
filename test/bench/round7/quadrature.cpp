// Integrals by Simpson's adaptive rule. See quadrature.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <cmath>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr double tolerance = 1.0e-9;
static int64_t pieces = 0;
using Integrand = double (*)(double, double);

static double runge(double k, double x) { return 1 / (1 + k * x * x); }
static double ellipse(double k, double x) { return std::sqrt(k * (1 - x * x)); }
static double cusp(double k, double x) { return std::sqrt(std::abs(x - 1 / k)); }

static double simpson(double width, double fa, double fm, double fb) { return width * (fa + 4 * fm + fb) / 6; }

static double refine(Integrand f, double k, double a, double b, double fa, double fm, double fb, double allowed,
                     int depth) {
  double m = (a + b) / 2, fl = f(k, (a + m) / 2), fr = f(k, (m + b) / 2);
  double coarse = simpson(b - a, fa, fm, fb);
  double fine = simpson(m - a, fa, fl, fm) + simpson(b - m, fm, fr, fb);
  if (depth == 0 || std::abs(fine - coarse) <= 15 * allowed) {
    pieces++;
    return fine + (fine - coarse) / 15;
  }
  return refine(f, k, a, m, fa, fl, fm, allowed / 2, depth - 1) +
         refine(f, k, m, b, fm, fr, fb, allowed / 2, depth - 1);
}

static double integral(Integrand f, double k, double a, double b) {
  return refine(f, k, a, b, f(k, a), f(k, (a + b) / 2), f(k, b), tolerance, 30);
}

int main(int, char **argv) {
  int64_t rounds = atoll(argv[1]);
  constexpr Integrand integrands[] = {runge, ellipse, cusp};
  double totals[3] = {};
  for (int64_t r = 0; r < rounds; r++) {
    double k = 1.0 + rnd(2400) / 100.0;
    for (int i = 0; i < 3; i++) totals[i] += integral(integrands[i], k, -1.0, 1.0);
  }
  printf("%" PRId64 " %.6f %.6f %.6f\n", pieces, totals[0], totals[1], totals[2]);
}
