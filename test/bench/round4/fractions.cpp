// Exact sums of fractions, and their best approximations. See fractions.setl.
#include <boost/unordered/unordered_flat_set.hpp>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <utility>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr long limit = 200;
using Fraction = std::pair<long, long>;

static Fraction reduced(long a, long b)
{
    long g = a, r = b;
    while (r)
        g %= r, std::swap(g, r);
    return {a / g, b / g};
}

static Fraction plus(Fraction x, Fraction y)
{
    return reduced(x.first * y.second + y.first * x.second, x.second * y.second);
}
static bool below(Fraction x, Fraction y)
{
    return x.first * y.second < y.first * x.second;
}

static Fraction approximation(Fraction x)
{
    if (x.second <= limit)
        return x;
    Fraction low{0, 1}, high{1, 0};
    while (low.second + high.second <= limit) {
        Fraction mediant{low.first + high.first, low.second + high.second};
        if (below(mediant, x))
            low = mediant;
        else
            high = mediant;
    }
    return below(plus(x, x), plus(low, high)) ? low : high;
}

static Fraction random_fraction()
{
    long a = 1 + rnd(9);
    return reduced(a, 2 + rnd(29));
}

int main(int, char **argv)
{
    long sums = atol(argv[1]), exact = 0, check = 0;
    boost::unordered_flat_set<Fraction> seen;
    for (long trial = 0; trial < sums; trial++) {
        Fraction x = random_fraction();
        for (int i = 1; i < 5; i++)
            x = plus(x, random_fraction());
        Fraction near = approximation(x);
        exact += near == x;
        seen.insert(near);
        check = (check * 31 + near.first + x.second) % 1000000007;
    }
    printf("%ld %zu %ld\n", exact, seen.size(), check);
}
