// Least-cost shipping by successive cheapest paths, with sets of places as masks. See
// shipping.setl.
#include <algorithm>
#include <array>
#include <bit>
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

constexpr int depots = 20, shops = 30, source = 0, sink = depots + shops + 1, places = sink + 1;
constexpr int unreached = 1 << 30;
using Path = std::vector<std::pair<int, int>>;

struct Network {
    int room[places][places] = {}, price[places][places] = {};
    uint64_t onward[places] = {};

    void lane(int u, int v, int capacity, int cost)
    {
        room[u][v] = capacity;
        price[u][v] = cost, price[v][u] = -cost;
        onward[u] |= 1ull << v, onward[v] |= 1ull << u;
    }

    Path cheapest_path() const
    {
        std::array<int, places> cost, parent;
        cost.fill(unreached), parent.fill(-1);
        cost[source] = 0;
        for (uint64_t changed = 1ull << source; changed;) {
            int u = std::countr_zero(changed);
            changed &= changed - 1;
            for (uint64_t rest = onward[u]; rest; rest &= rest - 1) {
                int v = std::countr_zero(rest);
                if (room[u][v] > 0 && cost[u] + price[u][v] < cost[v]) {
                    cost[v] = cost[u] + price[u][v];
                    parent[v] = u;
                    changed |= 1ull << v;
                }
            }
        }
        Path path;
        for (int v = sink; parent[v] >= 0; v = parent[v])
            path.push_back({parent[v], v});
        return path;
    }
};

int main(int, char **argv)
{
    int64_t plans = atoll(argv[1]), sent = 0, paid = 0;
    for (int64_t plan = 0; plan < plans; plan++) {
        Network net;
        for (int d = 1; d <= depots; d++)
            net.lane(source, d, 30 + rnd(60), 0);
        for (int s = depots + 1; s <= depots + shops; s++) {
            net.lane(s, sink, 20 + rnd(40), 0);
            for (int d = 1; d <= depots; d++)
                if (rnd(4) == 0)
                    net.lane(d, s, 25, 1 + rnd(50));
        }
        for (Path path; !(path = net.cheapest_path()).empty();) {
            int load = unreached;
            for (auto [u, v] : path)
                load = std::min(load, net.room[u][v]);
            for (auto [u, v] : path) {
                net.room[u][v] -= load;
                net.room[v][u] += load;
                paid += load * net.price[u][v];
            }
            sent += load;
        }
    }
    printf("%" PRId64 " %" PRId64 "\n", sent, paid);
}
