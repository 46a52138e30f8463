// Fermat's pseudoprimes to base 2, and Carmichael's numbers by Korselt's criterion. See
// carmichael.setl.
#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <vector>

static std::vector<int> least_factors(int limit)
{
    std::vector<int> least(limit + 1);
    std::iota(least.begin(), least.end(), 0);
    for (int p = 2; p * p <= limit; p++)
        if (least[p] == p)
            for (int m = p * p; m <= limit; m += p)
                if (least[m] == m)
                    least[m] = p;
    return least;
}

static int64_t power(int64_t a, int64_t e, int64_t n)
{
    if (e == 0)
        return 1;
    int64_t root = power(a, e / 2, n), square = root * root % n;
    return e % 2 ? square * a % n : square;
}

int main(int, char **argv)
{
    int limit = atoi(argv[1]);
    std::vector<int> least = least_factors(limit), liars, carmichaels, primes;
    for (int n = 3; n <= limit; n += 2) {
        if (least[n] == n)
            continue;
        if (power(2, n - 1, n) == 1)
            liars.push_back(n);
        primes.clear();
        for (int m = n; m > 1; m /= least[m])
            primes.push_back(least[m]);
        if (std::ranges::adjacent_find(primes) == primes.end() &&
            std::ranges::all_of(primes, [&](int p) { return (n - 1) % (p - 1) == 0; }))
            carmichaels.push_back(n);
    }
    int64_t sum = 0;
    for (int n : liars)
        if (!std::ranges::binary_search(carmichaels, n))
            sum += n;
    printf("%zu %zu %" PRId64 " %d\n", liars.size(), carmichaels.size(), sum, carmichaels.back());
}
