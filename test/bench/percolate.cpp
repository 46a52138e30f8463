// Site percolation by union-find, in static arrays. See percolate.setl.
#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <iterator>
#include <numeric>

constexpr int side = 100, top = side * side, bottom = top + 1;
static int64_t seed = 1, opened, merges;
static int parent[bottom + 1], weight[bottom + 1];
static bool vacant[top];

// Pseudo-random integer in 0..bound-1.
static int rnd(int bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

static void reset() {
  std::iota(std::begin(parent), std::end(parent), 0);
  std::ranges::fill(weight, 1);
  std::ranges::fill(vacant, false);
  opened = 0;
}

static int root(int site) {
  while (parent[site] != site) site = parent[site] = parent[parent[site]];
  return site;
}

static void unite(int a, int b) {
  a = root(a), b = root(b);
  if (a == b) return;
  if (weight[a] < weight[b]) std::swap(a, b);
  parent[b] = a;
  weight[a] += weight[b];
  merges++;
}

static void connect(int site, int neighbour) {
  if (vacant[neighbour]) unite(site, neighbour);
}

static void open_site(int row, int column) {
  int site = row * side + column;
  if (vacant[site]) return;
  vacant[site] = true;
  opened++;
  row == 0 ? unite(site, top) : connect(site, site - side);
  row == side - 1 ? unite(site, bottom) : connect(site, site + side);
  if (column > 0) connect(site, site - 1);
  if (column < side - 1) connect(site, site + 1);
}

int main(int, char **argv) {
  int64_t total = 0;
  for (int64_t trials = atoll(argv[1]); trials > 0; trials--) {
    reset();
    while (root(top) != root(bottom)) {
      int row = rnd(side);
      open_site(row, rnd(side));
    }
    total += opened;
  }
  printf("%" PRId64 " %" PRId64 "\n", total, merges);
}
