// Plans in the blocks world by A*, with a set of facts as a mask. See planner.setl.
#include <bit>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <queue>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int blocks = 6, table = 0;
using Facts = uint64_t;

struct Action {
    Facts needs, adds, removes;
};

struct Entry {
    int estimate, serial, so_far;
    Facts state;
    auto operator<=>(const Entry &) const = default;
};

static Facts on(int b, int x)
{
    return Facts{1} << (8 * b + x);
}

static Facts clear(int p)
{
    return p == table ? 0 : Facts{1} << p;
} // the lowest byte

static Facts arrangement()
{
    int tops[3] = {};
    Facts facts = 0;
    std::vector<int> unplaced(blocks);
    std::iota(unplaced.begin(), unplaced.end(), 1);
    while (!unplaced.empty()) {
        int i = rnd(unplaced.size()), pile = rnd(3);
        facts |= on(unplaced[i], tops[pile]);
        tops[pile] = unplaced[i];
        unplaced.erase(unplaced.begin() + i);
    }
    for (int b : tops)
        facts |= clear(b);
    return facts;
}

int main(int, char **argv)
{
    int64_t problems = atoll(argv[1]), moves = 0, states = 0;
    std::vector<Action> actions;
    for (int b = 1; b <= blocks; b++)
        for (int x = 0; x <= blocks; x++)
            for (int y = 0; y <= blocks; y++)
                if (b != x && b != y && x != y) {
                    Facts removes = on(b, x) | clear(y);
                    actions.push_back({removes | clear(b), on(b, y) | clear(x), removes});
                }
    for (int64_t problem = 0; problem < problems; problem++) {
        Facts start = arrangement(), goal = arrangement() & ~Facts{255};
        boost::unordered_flat_map<Facts, int> cost{{start, 0}};
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>> agenda;
        agenda.push({std::popcount(goal & ~start), 0, 0, start});
        for (int serial = 0; goal & ~agenda.top().state;) {
            Facts state = agenda.top().state;
            int further = agenda.top().so_far + 1;
            agenda.pop();
            for (const Action &action : actions) {
                if (action.needs & ~state)
                    continue;
                Facts next = (state & ~action.removes) | action.adds;
                auto [at, fresh] = cost.try_emplace(next, further);
                if (!fresh && at->second <= further)
                    continue;
                at->second = further;
                agenda.push({further + std::popcount(goal & ~next), --serial, further, next});
            }
        }
        moves += agenda.top().so_far;
        states += cost.size();
    }
    printf("%" PRId64 " %" PRId64 "\n", moves, states);
}
