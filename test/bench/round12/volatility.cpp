// Implied volatilities of American puts on a binomial tree. See volatility.setl.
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

constexpr int levels = 100;
constexpr double rate = 0.04, spot = 100;

static double put_price(double strike, double years, double sigma) {
  double dt = years / levels, up = exp(sigma * sqrt(dt)), growth = exp(rate * dt);
  double p = (growth - 1 / up) / (up - 1 / up), share[levels + 1], worth[levels + 1];
  for (int j = 0; j <= levels; j++) {
    share[j] = spot * pow(up, 2 * j - levels);
    worth[j] = std::max(strike - share[j], 0.0);
  }
  for (int level = levels; level > 0; level--)
    for (int j = 0; j < level; j++) {
      share[j] *= up;
      double held = (p * worth[j + 1] + (1 - p) * worth[j]) / growth;
      worth[j] = std::max(held, strike - share[j]);
    }
  return worth[0];
}

int main(int, char **argv) {
  int64_t quotes = atoll(argv[1]);
  std::vector<double> implied;
  for (int64_t q = 0; q < quotes; q++) {
    double strike = 85 + rnd(31), years = (1 + rnd(24)) / 12.0, low = 0.02, high = 1;
    double quoted = std::max(strike - spot, 0.0) + (3 + rnd(500) / 100.0) * sqrt(years);
    while (high - low > 1e-5) {
      double middle = (low + high) / 2;
      (put_price(strike, years, middle) < quoted ? low : high) = middle;
    }
    implied.push_back(low);
  }
  double mean = 0, squares = 0;
  for (double v : implied) mean += v;
  mean /= quotes;
  for (double v : implied) squares += (v - mean) * (v - mean);
  printf("%.6f %.6f\n", mean, sqrt(squares / quotes));
}
