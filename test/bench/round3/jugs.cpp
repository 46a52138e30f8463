// Every state that pouring between four jugs can reach. See jugs.setl.
#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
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

constexpr int jugs = 4;
using State = uint32_t; // a byte for each jug

static int level(State s, int j)
{
    return s >> 8 * j & 255;
}

int main(int, char **argv)
{
    long puzzles = atol(argv[1]), reached = 0, measurable = 0, effort = 0;
    for (long puzzle = 0; puzzle < puzzles; puzzle++) {
        int capacity[jugs];
        for (int j = 0; j < jugs; j++)
            capacity[j] = (j < jugs - 1 ? 10 : 50) + rnd(30);
        State start = capacity[jugs - 1] << 8 * (jugs - 1);
        boost::unordered_flat_map<State, int> pourings{{start, 0}};
        std::vector<int> fewest(80, -1);
        std::vector<State> queue{start};
        for (size_t head = 0; head < queue.size(); head++) {
            State state = queue[head];
            int so_far = pourings[state];
            for (int j = 0; j < jugs; j++)
                if (int &k = fewest[level(state, j)]; k < 0)
                    k = so_far;
            for (int i = 0; i < jugs; i++)
                for (int j = 0; j < jugs; j++) {
                    if (i == j)
                        continue;
                    State poured = std::min(level(state, i), capacity[j] - level(state, j));
                    if (!poured)
                        continue;
                    State next = state - (poured << 8 * i) + (poured << 8 * j);
                    if (pourings.try_emplace(next, so_far + 1).second)
                        queue.push_back(next);
                }
        }
        reached += pourings.size();
        for (int amount = 0; amount < 80; amount++)
            if (fewest[amount] >= 0)
                measurable++, effort += amount * fewest[amount];
    }
    printf("%ld %ld %ld\n", reached, measurable, effort);
}
