// Discrete logarithms by baby steps and giant steps. See babystep.setl.
#include <boost/unordered/unordered_flat_map.hpp>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

static long power(long a, long e, long p)
{
    if (!e)
        return 1;
    long half = power(a * a % p, e / 2, p);
    return e & 1 ? half * a % p : half;
}

static std::vector<int> prime_factors(int n)
{
    std::vector<int> found;
    auto add = [&](int d) {
        if (found.empty() || found.back() != d)
            found.push_back(d);
    };
    for (int d = 2; d * d <= n;)
        if (n % d == 0)
            add(d), n /= d;
        else
            d++;
    add(n);
    return found;
}

static bool primitive(long g, long p, const std::vector<int> &qs)
{
    for (int q : qs)
        if (power(g, (p - 1) / q, p) == 1)
            return false;
    return true;
}

static long logarithm(long target, long g, long p)
{
    long m = std::ceil(std::sqrt(p));
    boost::unordered_flat_map<int, int> exponent(m);
    for (long j = 0, y = 1; j < m; j++, y = y * g % p)
        exponent[y] = j;
    long stride = power(g, p - 1 - m, p);
    for (long i = 0;; i++, target = target * stride % p)
        if (auto at = exponent.find(target); at != exponent.end())
            return i * m + at->second;
}

int main(int, char **argv)
{
    long trials = atol(argv[1]), roots = 0, verified = 0, check = 0;
    for (long trial = 0; trial < trials; trial++) {
        long p = 10000001 + 2 * rnd(20000000), g = 2;
        while (prime_factors(p)[0] != p)
            p += 2;
        std::vector<int> qs = prime_factors(p - 1);
        while (!primitive(g, p, qs))
            g++;
        long target = 1 + rnd(p - 1), x = logarithm(target, g, p);
        roots += g;
        verified += power(g, x, p) == target;
        check = (check * 31 + x) % 1000000007;
    }
    printf("%ld %ld %ld\n", roots, verified, check);
}
