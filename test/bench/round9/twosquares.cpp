// Primes as sums of two squares. See twosquares.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <cassert>
#include <utility>
#include <vector>

static std::vector<int> primes_to(int n) {
  std::vector<bool> prime(n + 1, true);
  for (int p = 2; p * p <= n; p++)
    if (prime[p])
      for (int multiple = p * p; multiple <= n; multiple += p) prime[multiple] = false;
  std::vector<int> primes;
  for (int p = 2; p <= n; p++)
    if (prime[p]) primes.push_back(p);
  return primes;
}

static int64_t power(int64_t x, int64_t e, int64_t m) {
  if (e == 0) return 1;
  int64_t half = power(x, e / 2, m), square = half * half % m;
  return e % 2 ? square * x % m : square;
}

static std::pair<int64_t, int64_t> two_squares(int64_t p) {
  int64_t a = p, b = 0;
  for (int64_t c = 2; b * b % p != p - 1; c++) b = power(c, (p - 1) / 4, p);
  while (a * a > p) a = std::exchange(b, a % b);
  assert(a * a + b * b == p);
  return {a, b};
}

int main(int, char **argv) {
  int64_t count = 0, larger = 0, smaller = 0, close_pairs = 0;
  for (int p : primes_to(atoi(argv[1])))
    if (p % 4 == 1) {
      auto [a, b] = two_squares(p);
      count++, larger += a, smaller += b, close_pairs += a == b + 1;
    }
  printf("%" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 "\n", count, larger, smaller, close_pairs);
}
