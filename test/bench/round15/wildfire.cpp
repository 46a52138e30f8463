// The forest fires of Drossel and Schwabl, on a grid with a bare border. See wildfire.setl.
#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int side = 100, seedlings = 150, width = side + 2;
using Forest = std::vector<char>;

static int spot()
{
    int x = 1 + rnd(side), y = 1 + rnd(side);
    return x * width + y;
}

static std::pair<int, int> burn(Forest &forest, int strike)
{
    std::vector<int> alight{strike}, next;
    forest[strike] = false;
    int size = 0, hours = 0;
    while (!alight.empty()) {
        size += alight.size();
        hours++;
        next.clear();
        for (int at : alight)
            for (int p : {at - width, at + width, at - 1, at + 1})
                if (forest[p])
                    forest[p] = false, next.push_back(p);
        alight.swap(next);
    }
    return {size, hours};
}

int main(int, char **argv)
{
    int64_t storms = atoll(argv[1]), burnt = 0;
    int longest = 0, fires[6] = {};
    Forest forest(width * width);
    for (int64_t storm = 0; storm < storms; storm++) {
        for (int i = 0; i < seedlings; i++)
            forest[spot()] = true;
        if (int strike = spot(); forest[strike]) {
            auto [size, hours] = burn(forest, strike);
            burnt += size;
            longest = std::max(longest, hours);
            fires[std::to_string(size).size()]++;
        }
    }
    printf("%td %" PRId64 " %d [%d %d %d %d]\n", std::ranges::count(forest, 1), burnt, longest,
           fires[1], fires[2], fires[3], fires[4]);
}
