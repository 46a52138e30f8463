// Reverse Cuthill-McKee numbering of meshes. See bandwidth.setl.
#include <algorithm>
#include <array>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int side = 24, n = side * side;
static std::vector<int> neighbours[n + 1];

// Fills visit in breadth-first order, and gives the depth reached.
static int search(int root, std::vector<int> &visit)
{
    static std::vector<int> level(n + 1, -1);
    visit.assign(1, root);
    level[root] = 0;
    for (size_t done = 0; done < visit.size(); done++) {
        int v = visit[done], first = visit.size();
        for (int w : neighbours[v])
            if (level[w] < 0)
                level[w] = level[v] + 1, visit.push_back(w);
        std::ranges::sort(visit.begin() + first, visit.end(), {},
                          [](int w) { return std::pair(neighbours[w].size(), w); });
    }
    int depth = level[visit.back()];
    for (int v : visit)
        level[v] = -1;
    return depth;
}

int main(int, char **argv)
{
    int64_t meshes = atoll(argv[1]), before = 0, after = 0, profile = 0;
    std::vector<std::pair<int, int>> edges;
    std::vector<int> order, visit;
    for (int64_t mesh = 0; mesh < meshes; mesh++) {
        std::array<int, n + 1> name, number;
        std::iota(name.begin(), name.end(), 0);
        for (int i = n; i > 1; i--)
            std::swap(name[i], name[1 + rnd(i)]);
        std::array<bool, n + side + 2> solid{}, placed{};
        for (int p = 1; p <= n; p++)
            solid[p] = p % side != 0 && rnd(5) > 0;
        edges.clear();
        for (int p = 1; p <= n; p++)
            for (int d : {1, side, side + 1})
                if (solid[p] && solid[p + d])
                    edges.emplace_back(name[p], name[p + d]);
        for (auto &list : neighbours)
            list.clear();
        for (auto [u, v] : edges)
            neighbours[u].push_back(v), neighbours[v].push_back(u);
        order.clear();
        for (int root = 1; root <= n; root++) {
            if (placed[root] || neighbours[root].empty())
                continue;
            int depth = search(root, visit), previous;
            do
                previous = depth, depth = search(visit.back(), visit);
            while (depth > previous);
            for (int v : visit)
                order.push_back(v), placed[v] = true;
        }
        std::ranges::reverse(order);
        for (size_t i = 0; i < order.size(); i++)
            number[order[i]] = i;
        int wide = 0, narrow = 0;
        for (auto [u, v] : edges)
            wide = std::max(wide, std::abs(u - v)),
            narrow = std::max(narrow, std::abs(number[u] - number[v]));
        before += wide;
        after += narrow;
        for (int v : order) {
            int first = number[v];
            for (int w : neighbours[v])
                first = std::min(first, number[w]);
            profile += number[v] - first;
        }
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", before, after, profile);
}
