// Sokoban breadth first, with square [x, y] as bit 8x + y of a mask. See sokoban.setl.
#include <algorithm>
#include <bit>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int side = 6;
using Squares = uint64_t;
using State = std::pair<int, Squares>; // the keeper and the crates

static Squares one(int square)
{
    return Squares{1} << square;
}

static Squares inner_square()
{
    int x = 2 + rnd(side - 2), y = 2 + rnd(side - 2);
    return one(8 * x + y);
}

int main(int, char **argv)
{
    int64_t rooms = atoll(argv[1]), solved = 0, steps = 0, states = 0;
    for (int64_t room = 0; room < rooms; room++) {
        Squares start = 0, goals = 0;
        for (int i = 0; i < 3; i++)
            start |= inner_square();
        while (std::popcount(goals) < std::popcount(start))
            goals |= inner_square();
        Squares ground = start | goals | one(9);
        for (int x = 1; x <= side; x++)
            for (int y = 1; y <= side; y++)
                if (rnd(5) > 0)
                    ground |= one(8 * x + y);
        Squares corners =
            ground & ~goals & ~(ground << 8 & ground >> 8) & ~(ground << 1 & ground >> 1);
        boost::unordered_flat_set<State> seen{{9, start}};
        std::vector<State> frontier{{9, start}}, next;
        auto visit = [&](State s) {
            if (seen.insert(s).second)
                next.push_back(s);
        };
        int depth = 0;
        while (!frontier.empty() &&
               std::ranges::none_of(frontier, [&](State s) { return s.second == goals; })) {
            next.clear();
            for (auto [keeper, crates] : frontier)
                for (int d : {8, -8, 1, -1}) {
                    int ahead = keeper + d;
                    if (!(ground & one(ahead)))
                        continue;
                    if (!(crates & one(ahead)))
                        visit({ahead, crates});
                    else if (one(ahead + d) & ground & ~crates & ~corners)
                        visit({ahead, crates ^ one(ahead) ^ one(ahead + d)});
                }
            frontier.swap(next);
            depth++;
        }
        states += seen.size();
        if (!frontier.empty())
            solved++, steps += depth;
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", solved, steps, states);
}
