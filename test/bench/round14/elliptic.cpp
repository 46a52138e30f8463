// Diffie and Hellman's exchange on an elliptic curve. See elliptic.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <utility>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int64_t p = 2147483629, a = 2;
using Pair = std::pair<int64_t, int64_t>;
using Point = std::optional<Pair>;
constexpr Point generator = Pair{1, 3};

static int64_t reduced(int64_t x) { return (x %= p) < 0 ? x + p : x; }

static Pair bezout(uint32_t m, uint32_t n) {
  if (n == 0) return {1, 0};
  auto [s, t] = bezout(n, m % n);
  return {t, s - m / n * t};
}

static int64_t reciprocal(int64_t x) { return reduced(bezout(reduced(x), p).first); }

static Point added(const Point &first, const Point &second) {
  if (!first) return second;
  if (!second) return first;
  auto [x1, y1] = *first;
  auto [x2, y2] = *second;
  int64_t slope;
  if (x1 != x2) slope = reduced((y2 - y1) * reciprocal(x2 - x1));
  else if ((y1 + y2) % p == 0) return {};
  else slope = (3 * uint64_t(x1) * x1 + a) % p * reciprocal(2 * y1) % p;
  int64_t x3 = reduced(slope * slope - x1 - x2);
  return Pair{x3, reduced(slope * (x1 - x3) - y1)};
}

static Point multiple(int64_t k, Point point) {
  Point result;
  for (; k > 0; k /= 2) {
    if (k % 2) result = added(result, point);
    point = added(point, point);
  }
  return result;
}

int main(int, char **argv) {
  int64_t exchanges = atoll(argv[1]), agreed = 0, digest = 0;
  for (int64_t e = 0; e < exchanges; e++) {
    int64_t alice = 1 + rnd(1000000000), bob = 1 + rnd(1000000000);
    Point hers = multiple(alice, multiple(bob, generator)), his = multiple(bob, multiple(alice, generator));
    agreed += hers == his;
    if (hers) digest = (digest + hers->first + hers->second) % p;
  }
  printf("%" PRId64 " %" PRId64 "\n", agreed, digest);
}
