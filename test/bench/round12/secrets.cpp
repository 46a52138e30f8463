// Shamir's sharing of secrets modulo a prime. See secrets.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <span>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr uint64_t p = 1000000007;
constexpr int trustees = 20;
struct Point {
  uint64_t x, y;
};

static uint64_t times(uint64_t a, uint64_t b) { return a * b % p; }

static uint64_t power(uint64_t x, uint64_t e) {
  uint64_t result = 1;
  for (; e; e /= 2, x = times(x, x))
    if (e % 2) result = times(result, x);
  return result;
}

static uint64_t horner(const std::vector<uint64_t> &coefficients, uint64_t x) {
  uint64_t y = 0;
  for (size_t i = coefficients.size(); i--;) y = (y * x + coefficients[i]) % p;
  return y;
}

static uint64_t at_zero(std::span<const Point> points) {
  uint64_t sum = 0;
  for (auto [x, y] : points) {
    uint64_t above = 1, below = 1;
    for (const Point &other : points)
      if (other.x != x) above = times(above, other.x), below = times(below, p + other.x - x);
    sum += times(times(y, above), power(below, p - 2));
  }
  return sum % p;
}

int main(int, char **argv) {
  int64_t secrets = atoll(argv[1]), recovered = 0, digest = 0;
  std::vector<uint64_t> coefficients;
  std::vector<Point> shares;
  for (int64_t s = 0; s < secrets; s++) {
    int quorum = 5 + rnd(8);
    coefficients.resize(quorum);
    for (uint64_t &c : coefficients) c = rnd(p);
    shares.clear();
    for (uint64_t x = 1; x <= trustees; x++) shares.push_back({x, horner(coefficients, x)});
    for (int absent = 0; absent < trustees - quorum; absent++) shares.erase(shares.begin() + rnd(shares.size()));
    recovered += at_zero(shares) == coefficients[0];
    digest = (digest + at_zero(std::span(shares).subspan(1))) % p;
  }
  printf("%" PRId64 " %" PRId64 "\n", recovered, digest);
}
