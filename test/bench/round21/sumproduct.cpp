// Two talks about a sum and a product, as filters on possible worlds. See sumproduct.setl.
#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <iterator>
#include <vector>

enum Agent { S, P };
struct World {
    int x, y;
    auto operator<=>(const World &) const = default;
};
using Worlds = std::vector<World>; // in increasing order

static int clue(Agent agent, World w)
{
    return agent == S ? w.x + w.y : w.x * w.y;
}

static Worlds knows(Agent agent, const Worlds &worlds, int bound)
{
    std::vector<int> alike(1 + (agent == S ? bound : bound * bound / 4));
    for (World w : worlds)
        alike[clue(agent, w)]++;
    Worlds known;
    for (World w : worlds)
        if (alike[clue(agent, w)] == 1)
            known.push_back(w);
    return known;
}

int main(int, char **argv)
{
    int64_t n = atoll(argv[1]), answers = 0, remarks = 0, check = 0;
    Worlds worlds, possible, rest;
    for (int bound = 5; bound <= n; bound++) {
        worlds.clear(), possible.clear();
        for (int x = 2; x <= bound / 2; x++)
            for (int y = x + 1; y <= bound - x; y++)
                worlds.push_back({x, y});
        std::vector<char> risky(bound + 1);
        for (auto [x, y] : knows(P, worlds, bound))
            risky[x + y] = true;
        for (World w : worlds)
            if (!risky[w.x + w.y])
                possible.push_back(w);
        possible = knows(S, knows(P, possible, bound), bound);
        answers += possible.size();
        check *= 31;
        for (auto [x, y] : possible)
            check += x * bound + y;
        check %= 1000000007;
        for (Agent speaker = P;; speaker = speaker == P ? S : P) {
            Worlds settled = knows(speaker, worlds, bound);
            remarks++;
            if (settled.empty())
                break;
            rest.clear();
            std::ranges::set_difference(worlds, settled, std::back_inserter(rest));
            worlds.swap(rest);
        }
        check += worlds.size();
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", answers, remarks, check);
}
