// Breadth-first search over the positions of sliding robots. See ricochet.setl.
#include <algorithm>
#include <array>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cinttypes>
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

constexpr int side = 12, patience = 7, row = side + 2;
using Board = std::array<bool, row * row>; // whether the square x * row + y is clear
using Robots = std::array<uint8_t, 3>;

static bool holds(Robots p, int square)
{
    return p[0] == square || p[1] == square || p[2] == square;
}

// The same number for the same squares in any order.
static uint32_t key(Robots p)
{
    int low = std::min({p[0], p[1], p[2]}), high = std::max({p[0], p[1], p[2]});
    return low << 16 | (p[0] + p[1] + p[2] - low - high) << 8 | high;
}

static int slide(int at, int heading, const Board &clear, Robots robots)
{
    while (clear[at + heading] && !holds(robots, at + heading))
        at += heading;
    return at;
}

static int vacant_square(const Board &clear, Robots robots)
{
    for (;;) {
        int x = 1 + rnd(side), y = 1 + rnd(side), square = x * row + y;
        if (clear[square] && !holds(robots, square))
            return square;
    }
}

int main(int, char **argv)
{
    int64_t boards = atoll(argv[1]), solved = 0, moves = 0, positions = 0;
    boost::unordered_flat_set<uint32_t> seen;
    std::vector<Robots> frontier, next;
    for (int64_t b = 0; b < boards; b++) {
        Board clear{};
        for (int x = 1; x <= side; x++)
            for (int y = 1; y <= side; y++)
                clear[x * row + y] = rnd(9) > 0;
        Robots robots{};
        for (uint8_t &r : robots)
            r = vacant_square(clear, robots);
        int target = vacant_square(clear, robots);
        seen = {key(robots)};
        frontier = {robots};
        for (int depth = 1; depth <= patience; depth++) {
            next.clear();
            for (Robots p : frontier)
                for (int r = 0; r < 3; r++)
                    for (int heading : {row, -row, 1, -1}) {
                        Robots q = p;
                        q[r] = slide(p[r], heading, clear, p);
                        if (seen.insert(key(q)).second)
                            next.push_back(q);
                    }
            frontier.swap(next);
            if (std::ranges::any_of(frontier, [&](Robots p) { return holds(p, target); })) {
                solved++, moves += depth;
                break;
            }
        }
        positions += seen.size();
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", solved, moves, positions);
}
