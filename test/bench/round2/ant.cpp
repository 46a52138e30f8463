// Langton's ant on an endless board. See ant.setl.
#include <algorithm>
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

constexpr int steps = 20000;
struct Cell {
    int x, y;
    bool operator==(const Cell &) const = default;
};

static size_t hash_value(const Cell &c)
{
    return __builtin_bit_cast(uint64_t, c);
}

int main(int, char **argv)
{
    long walks = atol(argv[1]), cells = 0, area = 0, check = 0;
    for (long walk = 0; walk < walks; walk++) {
        boost::unordered_flat_set<Cell> black;
        for (int x = -15; x <= 15; x++)
            for (int y = -15; y <= 15; y++)
                if (rnd(3) == 0)
                    black.insert({x, y});
        int x = 0, y = 0, dx = 0, dy = 1;
        for (int i = 0; i < steps; i++) {
            std::swap(dx, dy);
            if (auto [at, fresh] = black.insert({x, y}); fresh)
                dy = -dy;
            else
                black.erase(at), dx = -dx;
            x += dx, y += dy;
        }
        cells += black.size();
        int west = INT32_MAX, east = INT32_MIN, south = INT32_MAX, north = INT32_MIN;
        for (auto [u, v] : black)
            west = std::min(west, u), east = std::max(east, u), south = std::min(south, v),
            north = std::max(north, v);
        area += long(east - west + 1) * (north - south + 1);
        check = (check * 31 + abs(x) + 3 * abs(y)) % 1000000007;
    }
    printf("%ld %ld %ld\n", cells, area, check);
}
