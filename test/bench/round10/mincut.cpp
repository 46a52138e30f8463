// Lightest cuts by Stoer and Wagner. See mincut.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <bit>
#include <climits>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int n = 48;
using Vertices = uint64_t;
static Vertices one(int v) { return Vertices{1} << v; }

struct Phase {
  int s, t, cut;
};

struct Graph {
  Vertices vertices = one(n) - 1, neighbours[n] = {};
  int weight[n][n] = {};

  void tie(int u, int v, int w) {
    weight[u][v] = weight[v][u] += w;
    neighbours[u] |= one(v), neighbours[v] |= one(u);
  }

  Phase last_two() const {
    int pull[n] = {}, s = 0, t = 0, strongest = 0;
    for (Vertices left = vertices; left;) {
      s = t, strongest = -1;
      for (Vertices m = left; m; m &= m - 1)
        if (int v = std::countr_zero(m); pull[v] > strongest) t = v, strongest = pull[v];
      left &= ~one(t);
      for (Vertices m = neighbours[t] & left; m; m &= m - 1) {
        int v = std::countr_zero(m);
        pull[v] += weight[t][v];
      }
    }
    return {s, t, strongest};
  }

  void merge(int s, int t) {
    for (Vertices m = neighbours[t]; m; m &= m - 1) {
      int v = std::countr_zero(m);
      neighbours[v] &= ~one(t);
      if (v != s) tie(s, v, weight[t][v]);
    }
    vertices &= ~one(t);
  }
};

int main(int, char **argv) {
  int64_t graphs = atoll(argv[1]), total = 0;
  for (int64_t g = 0; g < graphs; g++) {
    Graph graph;
    for (int u = 0; u < n; u++)
      for (int v = u + 1; v < n; v++)
        if (v == u + 1 || rnd(6) == 0) graph.tie(u, v, 1 + rnd(20));
    int lightest = INT_MAX;
    while (std::popcount(graph.vertices) > 1) {
      auto [s, t, cut] = graph.last_two();
      lightest = std::min(lightest, cut);
      graph.merge(s, t);
    }
    total += lightest;
  }
  printf("%" PRId64 "\n", total);
}
