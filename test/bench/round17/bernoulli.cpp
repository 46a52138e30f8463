// Bernoulli's numbers and the irregular primes, with GMP. See bernoulli.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <gmpxx.h>
#include <vector>

static std::vector<mpz_class> tangent_numbers(int n)
{
    std::vector<mpz_class> t(n + 1);
    t[1] = 1;
    for (int k = 2; k <= n; k++)
        t[k] = (k - 1) * t[k - 1];
    for (int k = 2; k <= n; k++)
        for (int j = k; j <= n; j++) {
            t[j] *= j - k + 2;
            mpz_addmul_ui(t[j].get_mpz_t(), t[j - 1].get_mpz_t(), j - k);
        }
    return t;
}

static void lowest_terms(mpz_class &top, mpz_class &bottom)
{
    mpz_class a = top, b = bottom;
    while (b != 0) {
        a %= b;
        a.swap(b);
    }
    top /= a, bottom /= a;
}

int main(int, char **argv)
{
    int n = atoi(argv[1]), agreed = 0, irregular = 0, sum = 0;
    std::vector<int> primes;
    for (int p = 2; p <= 2 * n + 1; p++) {
        int d = 2;
        while (d * d <= p && p % d)
            d++;
        if (d * d > p)
            primes.push_back(p);
    }
    std::vector<mpz_class> tangent = tangent_numbers(n), numerators(n + 1);
    mpz_class total;
    for (int k = 1; k <= n; k++) {
        mpz_class power = mpz_class(1) << 2 * k, bottom = power * (power - 1), foretold = 1;
        numerators[k] = 2 * k * tangent[k];
        lowest_terms(numerators[k], bottom);
        for (int p : primes)
            if (2 * k % (p - 1) == 0)
                foretold *= p;
        agreed += bottom == foretold;
        total += numerators[k];
    }
    for (int p : primes)
        for (int k = 1; k <= (p - 3) / 2; k++)
            if (mpz_divisible_ui_p(numerators[k].get_mpz_t(), p)) {
                irregular++, sum += p;
                break;
            }
    printf("%d %d %d %zu %lu\n", agreed, irregular, sum, numerators[n].get_str().size(),
           mpz_fdiv_ui(total.get_mpz_t(), 1000000007));
}
