// Greatest flows by Edmonds and Karp. See maxflow.setl.
#include <algorithm>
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

constexpr int n = 200, source = 0, sink = n - 1;
static int room[n][n], parent[n];
static std::vector<int> adjacent[n];

// Gives the number of vertices reached.
static int search()
{
    std::fill(parent, parent + n, -1);
    parent[source] = source;
    int queue[n] = {source}, end = 1;
    for (int head = 0; head < end && parent[sink] < 0; head++) {
        int u = queue[head];
        for (int v : adjacent[u])
            if (parent[v] < 0 && room[u][v] > 0)
                parent[v] = u, queue[end++] = v;
    }
    return end;
}

int main(int, char **argv)
{
    long networks = atol(argv[1]), total = 0, paths = 0, near_side = 0;
    for (long network = 0; network < networks; network++) {
        for (int u = 0; u < n; u++) {
            for (int v : adjacent[u])
                room[u][v] = 0;
            adjacent[u].clear();
        }
        for (int u = 0; u < n; u++)
            for (int v = 0; v < n; v++)
                if (u != v && rnd(100) < (u == source || v == sink ? 15 : 3)) {
                    room[u][v] = 1 + rnd(50);
                    if (!room[v][u])
                        adjacent[u].push_back(v), adjacent[v].push_back(u);
                }
        for (auto &vs : adjacent)
            std::sort(vs.begin(), vs.end());
        int reached;
        while (reached = search(), parent[sink] >= 0) {
            int amount = INT32_MAX;
            for (int v = sink; v != source; v = parent[v])
                amount = std::min(amount, room[parent[v]][v]);
            for (int v = sink; v != source; v = parent[v])
                room[parent[v]][v] -= amount, room[v][parent[v]] += amount;
            total += amount;
            paths++;
        }
        near_side += reached;
    }
    printf("%ld %ld %ld\n", total, paths, near_side);
}
