// Elimination by least degree, with a bit set of neighbours for each vertex. See fillin.setl.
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

constexpr int side = 18, n = side * side;
using Vertices = std::bitset<n + 1>;

struct Step {
    int vertex, degree;
};

static std::vector<Step> eliminate(std::vector<Vertices> &neighbours)
{
    std::vector<Step> order;
    std::vector<int> left, degree(n + 1);
    for (int v = 1; v <= n; v++)
        left.push_back(v), degree[v] = neighbours[v].count();
    while (!left.empty()) {
        auto at = std::ranges::min_element(left, {}, [&](int v) { return degree[v]; });
        int chosen = *at;
        left.erase(at);
        const Vertices &clique = neighbours[chosen];
        for (int v = clique._Find_first(); v <= n; v = clique._Find_next(v))
            degree[v] = (neighbours[v] |= clique).reset(v).reset(chosen).count();
        order.push_back({chosen, degree[chosen]});
    }
    return order;
}

int main(int, char **argv)
{
    int64_t meshes = atoll(argv[1]), added = 0, widest = 0, check = 0;
    for (int64_t mesh = 0; mesh < meshes; mesh++) {
        std::vector<Vertices> neighbours(n + 1);
        auto join = [&](int v, int w) { neighbours[v].set(w), neighbours[w].set(v), added--; };
        for (int v = 1; v <= n; v++)
            if (v % side && rnd(10) > 0)
                join(v, v + 1);
        for (int v = 1; v <= n - side; v++)
            if (rnd(10) > 0)
                join(v, v + side);
        for (int v = 1; v <= n - side; v++)
            if (v % side && rnd(2) > 0)
                join(v, v + side + 1);
        check *= 31;
        int i = 0;
        for (auto [v, degree] : eliminate(neighbours)) {
            added += degree;
            widest = std::max<int64_t>(widest, degree);
            check += ++i * v;
        }
        check %= 1000000007;
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", added, widest, check);
}
