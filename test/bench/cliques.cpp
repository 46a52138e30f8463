// The maximal cliques of random graphs, on fixed bitsets. See cliques.setl.
#include <algorithm>
#include <bitset>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>

constexpr size_t order = 300;
using Vertices = std::bitset<order>;

static Vertices neighbours[order];
static int64_t found, largest;

static void extend(int64_t size, Vertices candidates, Vertices excluded) {
  if (candidates.none()) {
    if (excluded.none()) found++, largest = std::max(largest, size);
    return;
  }
  int64_t most = -1;
  size_t pivot = 0;
  Vertices both = candidates | excluded;
  for (size_t u = both._Find_first(); u < order; u = both._Find_next(u)) {
    int64_t covered = (candidates & neighbours[u]).count();
    if (covered > most) pivot = u, most = covered;
  }
  Vertices tried = candidates & ~neighbours[pivot];
  for (size_t v = tried._Find_first(); v < order; v = tried._Find_next(v)) {
    extend(size + 1, candidates & neighbours[v], excluded & neighbours[v]);
    candidates[v] = false;
    excluded[v] = true;
  }
}

int main(int, char **argv) {
  int64_t seed = 1;
  for (int64_t graphs = atoll(argv[1]); graphs > 0; graphs--) {
    std::ranges::fill(neighbours, Vertices());
    for (size_t u = 0; u < order; u++)
      for (size_t v = u + 1; v < order; v++) {
        seed = seed * 48271 % 2147483647;
        if (seed % 100 < 25) neighbours[u][v] = neighbours[v][u] = true;
      }
    extend(0, Vertices().set(), Vertices());
  }
  printf("%" PRId64 " %" PRId64 "\n", found, largest);
}
