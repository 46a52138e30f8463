// Textbook RSA, with powers by repeated squaring. See signatures.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <gmpxx.h>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

using Big = mpz_class;
constexpr unsigned public_key = 65537, small_primes[] = {3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};
constexpr unsigned witnesses[] = {2, 3, 5};

static Big large(int digits) {
  Big x = 32768 + rnd(32768);
  for (int i = 2; i <= digits; i++) x <<= 16, x += rnd(65536);
  return x | 1;
}

static Big power(Big x, const Big &e, const Big &m) {
  Big result = 1, product;
  for (size_t bit = 0, bits = mpz_sizeinbase(e.get_mpz_t(), 2); bit < bits; bit++) {
    if (mpz_tstbit(e.get_mpz_t(), bit)) product = result * x, result = product % m;
    product = x * x, x = product % m;
  }
  return result;
}

static Big next_prime(Big n) {
  auto divides = [&](unsigned d) { return mpz_divisible_ui_p(n.get_mpz_t(), d); };
  auto refutes = [&](unsigned a) { return power(a, n - 1, n) != 1; };
  while (std::ranges::any_of(small_primes, divides) || std::ranges::any_of(witnesses, refutes)) n += 2;
  return n;
}

static Big inverse(const Big &a, const Big &m) {
  Big r = m, next_r = a, t = 0, next_t = 1, q;
  while (next_r != 0) {
    q = r / next_r;
    r -= q * next_r, swap(r, next_r);
    t -= q * next_t, swap(t, next_t);
  }
  return t < 0 ? t + m : t;
}

int main(int, char **argv) {
  int64_t keys = atoll(argv[1]), verified = 0, digest = 0;
  for (int64_t k = 0; k < keys; k++) {
    Big p = next_prime(large(12)), q = next_prime(large(12)), n = p * q;
    Big private_key = inverse(public_key, (p - 1) * (q - 1));
    for (int i = 0; i < 4; i++) {
      Big message = large(20), signature = power(message, private_key, n);
      verified += power(signature, public_key, n) == message;
      digest = Big((digest + signature) % 1000000007).get_si();
    }
  }
  printf("%" PRId64 " %" PRId64 "\n", verified, digest);
}
