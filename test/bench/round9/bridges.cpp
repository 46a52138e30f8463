// Bridges and cut points by depth-first search. See bridges.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <bitset>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int n = 500;
static std::array<std::vector<int>, n + 1> neighbours;
static std::array<int, n + 1> number;
static int numbered;
static std::vector<std::pair<int, int>> bridges;
static std::bitset<n + 1> cut_points;

static void lay(int u, int v) {
  if (u == v || std::ranges::find(neighbours[u], v) != neighbours[u].end()) return;
  neighbours[u].push_back(v);
  neighbours[v].push_back(u);
}

static int explore(int v, int parent) {
  int low = number[v] = ++numbered, children = 0;
  for (int w : neighbours[v]) {
    if (w == parent) continue;
    if (number[w]) {
      low = std::min(low, number[w]);
      continue;
    }
    children++;
    int reach = explore(w, v);
    low = std::min(low, reach);
    if (reach > number[v]) bridges.emplace_back(v, w);
    if (reach >= number[v] && (parent || children > 1)) cut_points[v] = true;
  }
  return low;
}

int main(int, char **argv) {
  int64_t networks = atoll(argv[1]), weak_cables = 0, weak_stations = 0, both_ends = 0;
  for (int64_t k = 0; k < networks; k++) {
    for (auto &list : neighbours) list.clear();
    for (int v = 2; v <= n; v++) lay(v, 1 + rnd(v - 1));
    for (int i = 0; i < n / 3; i++) {
      int u = 1 + rnd(n);
      lay(u, 1 + rnd(n));
    }
    number.fill(0), numbered = 0, bridges.clear(), cut_points.reset();
    explore(1, 0);
    weak_cables += bridges.size();
    weak_stations += cut_points.count();
    for (auto [u, v] : bridges) both_ends += cut_points[u] && cut_points[v];
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", weak_cables, weak_stations, both_ends);
}
