// Partition numbers by Euler's pentagonal recurrence. See partitions.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <cassert>
#include <string>
#include <vector>
#include <gmpxx.h>

constexpr struct {
  int m, r;
} congruences[] = {{5, 4}, {7, 5}, {11, 6}};

int main(int, char **argv) {
  int limit = atoi(argv[1]), confirmed = 0, evens = 0, digit_sum = 0;
  std::vector<mpz_class> p(limit + 1);
  p[0] = 1;
  const mpz_class zero;
  mpz_class total, both;
  for (int n = 1; n <= limit; n++) {
    total = 0;
    for (int k = 1, pentagonal; (pentagonal = k * (3 * k - 1) / 2) <= n; k++) {
      both = p[n - pentagonal] + (pentagonal + k <= n ? p[n - pentagonal - k] : zero);
      if (k % 2) total += both;
      else total -= both;
    }
    p[n] = total;
  }

  for (auto [m, r] : congruences) {
    for (int n = r; n <= limit; n += m) assert(mpz_divisible_ui_p(p[n].get_mpz_t(), m));
    for (int n = 1; n <= limit; n++) confirmed += mpz_divisible_ui_p(p[n].get_mpz_t(), m) != 0;
  }
  for (int n = 1; n <= limit; n++) evens += mpz_even_p(p[n].get_mpz_t());
  std::string digits = p[limit].get_str();
  for (char d : digits) digit_sum += d - '0';
  printf("%d %d %zu %.12s %d\n", confirmed, evens, digits.size(), digits.c_str(), digit_sum);
}
