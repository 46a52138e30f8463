// Lightest spanning forests by Kruskal. See kruskal.setl.
#include <cstdint>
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

constexpr int n = 4000, m = 20000;
struct Edge {
    int weight, u, v;
};

static int root(std::vector<int> &parent, int v)
{
    while (parent[v] != v)
        v = parent[v] = parent[parent[v]];
    return v;
}

static void quicksort(std::vector<Edge> &t, int low, int high)
{
    if (low >= high)
        return;
    int pivot = t[(low + high) / 2].weight, i = low, j = high;
    while (i <= j) {
        while (t[i].weight < pivot)
            i++;
        while (t[j].weight > pivot)
            j--;
        if (i <= j)
            std::swap(t[i++], t[j--]);
    }
    quicksort(t, low, j);
    quicksort(t, i, high);
}

int main(int, char **argv)
{
    long graphs = atol(argv[1]), total = 0, chosen = 0;
    for (long graph = 0; graph < graphs; graph++) {
        std::vector<Edge> edges(m);
        for (Edge &e : edges)
            e = {int(rnd(100000)), int(rnd(n)), int(rnd(n))};
        quicksort(edges, 0, m - 1);
        std::vector<int> parent(n), size(n, 1);
        std::iota(parent.begin(), parent.end(), 0);
        for (auto [weight, u, v] : edges) {
            int a = root(parent, u), b = root(parent, v);
            if (a == b)
                continue;
            if (size[a] < size[b])
                std::swap(a, b);
            parent[b] = a;
            size[a] += size[b];
            total += weight;
            chosen++;
        }
    }
    printf("%ld %ld\n", total, chosen);
}
