// Golomb rulers by backtracking, with masks. See golomb.setl.
#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int length = 36, wanted = 7;
using Set = uint64_t;
static Set places;
static long partial;

static long rulers(Set marks, Set distances)
{
    partial++;
    if (std::popcount(marks) == wanted)
        return 1;
    long count = 0;
    for (Set xs = places & ~Set(0) << std::bit_width(marks); xs; xs &= xs - 1) {
        int x = std::countr_zero(xs);
        Set fresh = 0, ms = marks;
        for (; ms; ms &= ms - 1) {
            Set distance = Set(1) << (x - std::countr_zero(ms));
            if (distances & distance)
                break;
            fresh |= distance;
        }
        if (!ms)
            count += rulers(marks | Set(1) << x, distances | fresh);
    }
    return count;
}

int main(int, char **argv)
{
    long trials = atol(argv[1]), total = 0, most = 0;
    for (long trial = 0; trial < trials; trial++) {
        places = 0;
        for (int x = 1; x <= length; x++)
            if (rnd(3) > 0)
                places |= Set(1) << x;
        long found = rulers(1, 0);
        total += found;
        most = std::max(most, found);
    }
    printf("%ld %ld %ld\n", total, most, partial);
}
