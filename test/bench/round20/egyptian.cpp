// Greedy and Engel expansions in unit fractions, with GMP for the denominators. See egyptian.setl.
#include <algorithm>
#include <cassert>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <gmp.h>
#include <vector>

constexpr unsigned long greatest_numerator = 16; // numerators only shrink, so they stay in a word

struct Big {
    mpz_t z;
    Big()
    {
        mpz_init(z);
    }
    Big(const Big &) = delete;
    ~Big()
    {
        mpz_clear(z);
    }
};
struct Expansion {
    Big denominators[greatest_numerator];
    int size = 0;
    mpz_ptr add()
    {
        return denominators[size++].z;
    }
    mpz_srcptr last() const
    {
        return denominators[size - 1].z;
    }
};

static unsigned long gcd(unsigned long a, unsigned long b)
{
    while (a)
        b %= a, std::swap(a, b);
    return b;
}

static void greedy(unsigned long a, unsigned long denominator, Expansion &result)
{
    static Big b;
    mpz_set_ui(b.z, denominator);
    result.size = 0;
    for (;;) {
        mpz_ptr d = result.add();
        a = mpz_cdiv_q_ui(d, b.z, a); // the result is a * d - b
        mpz_mul(b.z, b.z, d);
        if (a == 0)
            return;
        unsigned long common = gcd(mpz_fdiv_ui(b.z, a), a);
        a /= common;
        mpz_divexact_ui(b.z, b.z, common);
    }
}

static void engel(unsigned long a, unsigned long b, Expansion &result)
{
    static Big d;
    mpz_set_ui(d.z, 1);
    result.size = 0;
    while (a > 0) {
        unsigned long factor = (b + a - 1) / a;
        mpz_mul_ui(d.z, d.z, factor);
        mpz_set(result.add(), d.z);
        a = a * factor - b;
    }
}

static bool adds_up(const Expansion &e, unsigned long a, unsigned long b)
{
    static Big product, sum, share;
    mpz_set(product.z, e.denominators[0].z);
    for (int i = 1; i < e.size; i++)
        mpz_mul(product.z, product.z, e.denominators[i].z);
    mpz_set_ui(sum.z, 0);
    for (int i = 0; i < e.size; i++)
        mpz_tdiv_q(share.z, product.z, e.denominators[i].z), mpz_add(sum.z, sum.z, share.z);
    mpz_mul_ui(sum.z, sum.z, b);
    mpz_mul_ui(product.z, product.z, a);
    return mpz_cmp(sum.z, product.z) == 0;
}

int main(int, char **argv)
{
    unsigned long limit = atoll(argv[1]);
    int64_t terms = 0, greedy_wins = 0, engel_wins = 0, check = 0;
    Expansion first, second;
    Big record;
    for (unsigned long b = 3; b <= limit; b++)
        for (unsigned long a = 2; a <= std::min(b - 1, greatest_numerator); a++) {
            if (gcd(a, b) != 1)
                continue;
            greedy(a, b, first);
            engel(a, b, second);
            assert(adds_up(first, a, b) && adds_up(second, a, b));
            terms += first.size + second.size;
            greedy_wins += first.size < second.size;
            engel_wins += second.size < first.size;
            if (mpz_cmp(first.last(), record.z) > 0)
                mpz_set(record.z, first.last());
            check = (check * 31 + mpz_fdiv_ui(first.last(), 1000000007) +
                     mpz_fdiv_ui(second.last(), 1000000007)) %
                    1000000007;
        }
    std::vector<char> digits(mpz_sizeinbase(record.z, 10) + 2);
    printf("%" PRId64 " %" PRId64 " %" PRId64 " %zu %" PRId64 "\n", terms, greedy_wins, engel_wins,
           strlen(mpz_get_str(digits.data(), 10, record.z)), check);
}
