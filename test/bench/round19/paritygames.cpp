// Zielonka's recursion for parity games, with bitsets. See paritygames.setl.
#include <algorithm>
#include <bitset>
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

constexpr int n = 200;
using Positions = std::bitset<n>;
static int owner[n], priority[n];
static std::vector<int> successors[n], predecessors[n];
static int64_t subgames = 0;

template <class F> static void each(const Positions &s, F f)
{
    for (size_t v = s._Find_first(); v < n; v = s._Find_next(v))
        f(v);
}

static Positions attractor(const Positions &arena, Positions target, int player)
{
    int work[n], waiting = 0;
    each(target, [&](int v) { work[waiting++] = v; });
    while (waiting)
        for (int v : predecessors[work[--waiting]]) {
            if (!arena[v] || target[v])
                continue;
            if (owner[v] == player ||
                std::ranges::all_of(successors[v], [&](int x) { return target[x] || !arena[x]; }))
                target[v] = true, work[waiting++] = v;
        }
    return target;
}

static Positions winning(const Positions &arena, int player)
{
    if (arena.none())
        return {};
    subgames++;
    int top = 0;
    each(arena, [&](int v) { top = std::max(top, priority[v]); });
    int keen = top % 2, rival = 1 - keen;
    Positions highest;
    each(arena, [&](int v) {
        if (priority[v] == top)
            highest[v] = true;
    });
    Positions lost = winning(arena & ~attractor(arena, highest, keen), rival);
    if (lost.any()) {
        lost = attractor(arena, lost, rival);
        lost |= winning(arena & ~lost, rival);
    }
    return player == rival ? lost : arena & ~lost;
}

int main(int, char **argv)
{
    int64_t games = atoll(argv[1]), won = 0, check = 0;
    for (int64_t game = 0; game < games; game++) {
        for (int &o : owner)
            o = rnd(2);
        for (int &p : priority)
            p = rnd(40);
        for (int v = 0; v < n; v++)
            successors[v].clear(), predecessors[v].clear();
        for (int v = 0; v < n; v++)
            for (int k = 2 + rnd(2); k > 0; k--) {
                int w = (v + rnd(21) - 10 + n) % n;
                if (std::ranges::count(successors[v], w) == 0)
                    successors[v].push_back(w), predecessors[w].push_back(v);
            }
        Positions region = winning(~Positions{}, 0);
        won += region.count();
        check *= 31;
        each(region, [&](int v) { check += v + 1; });
        check %= 1000000007;
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", won, subgames, check);
}
