// Exact covers by backtracking, with masks. See exactcover.setl.
#include <algorithm>
#include <bit>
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

constexpr int n = 24, members = 80;
static long tried;

static long covers(unsigned left, const unsigned *family, int count)
{
    if (!left)
        return 1;
    unsigned point = left & -left, rest[members];
    long ways = 0;
    for (int i = 0; i < count; i++) {
        unsigned s = family[i];
        if (!(s & point))
            continue;
        tried++;
        int kept = 0;
        for (int j = 0; j < count; j++)
            rest[kept] = family[j], kept += !(family[j] & s);
        ways += covers(left & ~s, rest, kept);
    }
    return ways;
}

int main(int, char **argv)
{
    long families = atol(argv[1]), solvable = 0, total = 0;
    for (long trial = 0; trial < families; trial++) {
        std::vector<unsigned> family;
        for (int i = 1; i <= members; i++) {
            unsigned s = 0;
            while (std::popcount(s) < 2 + i % 3)
                s |= 1u << rnd(n);
            if (std::find(family.begin(), family.end(), s) == family.end())
                family.push_back(s);
        }
        long ways = covers((1u << n) - 1, family.data(), family.size());
        solvable += ways > 0;
        total += ways;
    }
    printf("%ld %ld %ld\n", solvable, total, tried);
}
