// Stable marriages by Gale and Shapley. See suitors.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <array>
#include <numeric>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int n = 100, nobody = -1;
using List = std::array<int, n>;

static List shuffled() {
  List list;
  std::iota(list.begin(), list.end(), 0);
  for (int i = n; i >= 2; i--) std::swap(list[i - 1], list[rnd(i)]);
  return list;
}

static List places(const List &list) {
  List place;
  for (int i = 0; i < n; i++) place[list[i]] = i + 1;
  return place;
}

int main(int, char **argv) {
  int64_t villages = atoll(argv[1]), his_total = 0, her_total = 0;
  std::vector<List> choices(n), rank(n);
  for (int64_t village = 0; village < villages; village++) {
    for (List &list : choices) list = shuffled();
    for (List &list : rank) list = places(shuffled());
    List husband, asked{};
    husband.fill(nobody);
    std::vector<int> free(n);  // the order of proposals does not change the outcome
    std::iota(free.rbegin(), free.rend(), 0);
    while (!free.empty()) {
      int man = free.back(), woman = choices[man][asked[man]++], rival = husband[woman];
      if (rival == nobody) {
        husband[woman] = man;
        free.pop_back();
      } else if (rank[woman][man] < rank[woman][rival]) {
        husband[woman] = man;
        free.back() = rival;
      }
    }
    for (int m = 0; m < n; m++)
      for (int i = 0; i < asked[m] - 1; i++)
        if (int w = choices[m][i]; rank[w][m] < rank[w][husband[w]]) abort();
    for (int i = 0; i < n; i++) his_total += asked[i], her_total += rank[i][husband[i]];
  }
  printf("%" PRId64 " %" PRId64 "\n", his_total, her_total);
}
