// Dixon's factorisation, with sets of roots and of primes as masks. See dixon.setl.
#include <algorithm>
#include <array>
#include <bit>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

using Exponents = std::array<uint8_t, 46>; // of the primes below 200
static std::vector<int> small;

struct Square {
    int64_t root;
    Exponents exponents;
};

struct Row {
    uint64_t roots = 0, unpaired = 0;
};

static bool smooth(int m, Exponents &exponents)
{
    exponents = {};
    for (size_t i = 0; i < small.size(); i++)
        for (int p = small[i]; m % p == 0; m /= p)
            exponents[i]++;
    return m == 1;
}

// A proper factor of n, or 0.
static int64_t factor(int64_t n)
{
    std::vector<Square> squares;
    Row rows[65]; // by the width of `unpaired`
    while (squares.size() < 64) {
        int64_t x = 20000 + rnd(n - 20000);
        Exponents exponents;
        if (!smooth(x * x % n, exponents))
            continue;
        Row row{1ull << squares.size()};
        squares.push_back({x, exponents});
        for (size_t i = 0; i < small.size(); i++)
            row.unpaired |= uint64_t(exponents[i] & 1) << i;
        for (Row pivot; (pivot = rows[std::bit_width(row.unpaired)]).unpaired;)
            row.roots ^= pivot.roots, row.unpaired ^= pivot.unpaired;
        if (row.unpaired) {
            rows[std::bit_width(row.unpaired)] = row;
            continue;
        }
        int64_t a = 1, b = 1;
        std::vector<int> sum(small.size());
        for (uint64_t rest = row.roots; rest; rest &= rest - 1) {
            const Square &s = squares[std::countr_zero(rest)];
            a = a * s.root % n;
            for (size_t i = 0; i < small.size(); i++)
                sum[i] += s.exponents[i];
        }
        for (size_t i = 0; i < small.size(); i++)
            for (int e = sum[i] / 2; e--;)
                b = b * small[i] % n;
        if (int64_t d = std::gcd(a + b, n); d != 1 && d != n)
            return d;
    }
    return 0;
}

int main(int, char **argv)
{
    int64_t products = atoll(argv[1]), done = 0, check = 0;
    auto prime = [](int p) { return std::ranges::all_of(small, [&](int d) { return p % d; }); };
    std::vector<int64_t> large;
    for (int p = 2; p <= 200; p++)
        if (prime(p))
            small.push_back(p);
    for (int p = 10001; p <= 12000; p += 2)
        if (prime(p))
            large.push_back(p);
    for (int64_t k = 0; k < products; k++) {
        int64_t half = large.size() / 2, p = large[rnd(half)], q = large[half + rnd(half)];
        if (int64_t found = factor(p * q))
            done++, check = (check * 31 + found) % 1000000007;
    }
    printf("%" PRId64 " %" PRId64 "\n", done, check);
}
