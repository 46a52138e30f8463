// Cheapest spanning arborescences by contraction of cycles. See arborescence.setl.
#include <algorithm>
#include <array>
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

constexpr int villages = 70, spring = 1;
struct Arc {
    int u, v, w;
};
using Table = std::array<int, villages + 1>; // 0 where there is no entry

static std::pair<int, int> cheapest(const std::vector<int> &nodes, const std::vector<Arc> &arcs)
{
    Table feeder{}, price{}, leader{}, visitor{};
    for (auto [u, v, w] : arcs)
        if (!feeder[v] || w < price[v])
            feeder[v] = u, price[v] = w;
    int total = 0;
    for (int v : nodes)
        total += price[v];
    bool cyclic = false;
    visitor[spring] = spring;
    for (int v : nodes) {
        int u = v;
        for (; !visitor[u]; u = feeder[u])
            visitor[u] = v;
        if (visitor[u] != v)
            continue;
        cyclic = true;
        for (int x = u; !leader[x]; x = feeder[x])
            leader[x] = u;
    }
    if (!cyclic)
        return {total, 0};
    auto chief = [&](int v) { return leader[v] ? leader[v] : v; };
    std::vector<Arc> merged;
    merged.reserve(arcs.size());
    for (auto [u, v, w] : arcs)
        if (chief(u) != chief(v))
            merged.push_back({chief(u), chief(v), w - price[v]});
    std::vector<int> left;
    left.reserve(nodes.size());
    for (int v : nodes)
        if (chief(v) == v)
            left.push_back(v);
    auto [extra, depth] = cheapest(left, merged);
    return {total + extra, depth + 1};
}

int main(int, char **argv)
{
    int64_t valleys = atoll(argv[1]), spent = 0, contractions = 0;
    int dearest = 0;
    std::vector<int> nodes;
    for (int v = 2; v <= villages; v++)
        nodes.push_back(v);
    std::vector<Arc> arcs;
    for (int64_t valley = 0; valley < valleys; valley++) {
        arcs.clear();
        for (int v : nodes)
            arcs.push_back({spring, v, int(500 + rnd(500))});
        for (int v : nodes)
            for (int k = 0; k < 5; k++) {
                int u = 2 + (v + rnd(13) - 8 + villages - 1) % (villages - 1);
                if (u != v)
                    arcs.push_back({u, v, int(1 + rnd(200))});
            }
        auto [cost, depth] = cheapest(nodes, arcs);
        spent += cost;
        contractions += depth;
        dearest = std::max(dearest, cost);
    }
    printf("%" PRId64 " %" PRId64 " %d\n", spent, contractions, dearest);
}
