// Cheapest assignments by the Hungarian method. See hungarian.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <array>
#include <climits>
#include <numeric>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int n = 50;
using Row = std::array<int, n + 1>;
using Table = std::array<Row, n + 1>;

static Row assign(const Table &cost) {
  Row wage{}, price{}, owner{}, slack, before{};
  std::vector<int> waiting, reached;
  for (int newcomer = 1; newcomer <= n; newcomer++) {
    int task = 0;
    owner[0] = newcomer;
    slack.fill(1000000);
    waiting.resize(n);
    std::iota(waiting.begin(), waiting.end(), 1);
    reached.clear();
    while (int worker = owner[task]) {
      int delta = INT_MAX, nearest = 0;
      for (int t : waiting) {
        int excess = cost[worker][t] - wage[worker] - price[t];
        if (excess < slack[t]) slack[t] = excess, before[t] = task;
        if (slack[t] < delta) delta = slack[t], nearest = t;
      }
      task = nearest;
      wage[newcomer] += delta;
      for (int t : reached) wage[owner[t]] += delta, price[t] -= delta;
      for (int t : waiting) slack[t] -= delta;
      std::erase(waiting, task);
      reached.push_back(task);
    }
    for (; task != 0; task = before[task]) owner[task] = owner[before[task]];
  }
  return owner;
}

int main(int, char **argv) {
  int64_t tables = atoll(argv[1]), total = 0, check = 0;
  Table cost{};
  for (int64_t t = 0; t < tables; t++) {
    for (int worker = 1; worker <= n; worker++)
      for (int task = 1; task <= n; task++) cost[worker][task] = rnd(1000);
    Row owner = assign(cost);
    check *= 31;
    for (int task = 1; task <= n; task++) total += cost[owner[task]][task], check += owner[task] * task;
    check %= 1000000007;
  }
  printf("%" PRId64 " %" PRId64 "\n", total, check);
}
