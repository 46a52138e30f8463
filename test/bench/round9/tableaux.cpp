// Schensted's insertion and the hook formula. See tableaux.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <numeric>
#include <boost/unordered/unordered_flat_map.hpp>
#include <gmpxx.h>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int n = 24;
using Shape = std::array<uint8_t, n>;  // the lengths of the rows, and then zeros

struct Tableau {
  Shape shape{};
  int rows[n][n];
  void insert(int x) {
    for (int r = 0;; r++) {
      int *end = rows[r] + shape[r], *at = std::find_if(rows[r], end, [x](int y) { return y > x; });
      if (at == end) {
        *at = x, shape[r]++;
        return;
      }
      std::swap(x, *at);
    }
  }
};

static int height(const Shape &shape) { return n - std::ranges::count(shape, 0); }

static mpz_class fillings(const Shape &shape) {
  mpz_class hooks = 1;
  for (int r = 0; r < n; r++)
    for (int c = 1; c <= shape[r]; c++)
      hooks *= shape[r] - c + std::count_if(shape.begin() + r, shape.end(), [c](int w) { return w >= c; });
  return mpz_class::factorial(n) / hooks;
}

int main(int, char **argv) {
  int64_t trials = atoll(argv[1]), most = 0, rising = 0;
  boost::unordered_flat_map<Shape, int64_t> tally;
  for (int64_t t = 0; t < trials; t++) {
    std::array<int, n> permutation;
    std::iota(permutation.begin(), permutation.end(), 1);
    for (int i = n; i >= 2; i--) std::swap(permutation[i - 1], permutation[rnd(i)]);
    Tableau tableau;
    for (int x : permutation) tableau.insert(x);
    tally[tableau.shape]++;
  }
  Shape commonest{};
  for (const auto &[shape, count] : tally) {
    rising += shape[0] * count;
    if (count > most || (count == most && std::pair(height(shape), shape) < std::pair(height(commonest), commonest)))
      most = count, commonest = shape;
  }
  printf("%zu %" PRId64 " %" PRId64 " %s\n", tally.size(), rising, most, fillings(commonest).get_str().c_str());
}
