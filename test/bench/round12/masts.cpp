// Greedy weighted set cover, with bit sets. See masts.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <bitset>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int villages = 250, sites = 80, side = 100;
using Villages = std::bitset<villages>;

int main(int, char **argv) {
  int64_t counties = atoll(argv[1]), built = 0, paid = 0, unserved = 0;
  std::vector<int> chosen;
  for (int64_t county = 0; county < counties; county++) {
    int x[villages], y[villages], rent[sites];
    for (int v = 0; v < villages; v++) x[v] = rnd(side), y[v] = rnd(side);
    Villages serves[sites], deaf;
    for (int s = 0; s < sites; s++) {
      int a = rnd(side), b = rnd(side), radius = 10 + rnd(12);
      for (int v = 0; v < villages; v++)
        if ((x[v] - a) * (x[v] - a) + (y[v] - b) * (y[v] - b) <= radius * radius) serves[s][v] = true;
      rent[s] = radius + rnd(10);
    }

    deaf.set();
    chosen.clear();
    while (std::ranges::any_of(serves, [&](const Villages &heard) { return (heard & deaf).any(); })) {
      int best = 0;
      double most = 0;
      for (int s = 0; s < sites; s++)
        if (double worth = double((serves[s] & deaf).count()) / rent[s]; worth >= most) most = worth, best = s;
      chosen.push_back(best);
      deaf &= ~serves[best];
    }

    std::ranges::sort(chosen);
    for (size_t i = 0; i < chosen.size();) {
      Villages others;
      for (int t : chosen)
        if (t != chosen[i]) others |= serves[t];
      if ((serves[chosen[i]] & ~others).none()) chosen.erase(chosen.begin() + i);
      else i++;
    }
    built += chosen.size();
    for (int s : chosen) paid += rent[s];
    unserved += deaf.count();
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", built, paid, unserved);
}
