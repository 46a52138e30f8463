// The twin of shortest.setl.
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <queue>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int towns = 3000;
using Entry = std::pair<int, int>;

int main(int, char **argv)
{
    std::vector<std::vector<Entry>> roads(towns);
    for (auto &out : roads)
        for (int k = 0; k < 4; k++) {
            int v = rnd(towns);
            out.push_back({v, 1 + rnd(100)});
        }
    long reached = 0, total = 0;
    for (long source = 1; source <= atol(argv[1]); source++) {
        std::vector<int> distance(towns, INT32_MAX);
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
        distance[source % towns] = 0;
        queue.push({0, source % towns});
        while (!queue.empty()) {
            auto [d, u] = queue.top();
            queue.pop();
            if (d > distance[u])
                continue;
            reached++, total += d;
            for (auto [v, miles] : roads[u])
                if (d + miles < distance[v])
                    queue.push({distance[v] = d + miles, v});
        }
    }
    printf("%ld %ld\n", reached, total);
}
