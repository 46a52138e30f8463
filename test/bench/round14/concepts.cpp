// The lattice of formal concepts, with masks of traits. See concepts.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <bit>
#include <bitset>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int animals = 24, traits = 12;
using Traits = unsigned;

// A set of sets of traits.
struct Family {
  std::vector<Traits> members;
  std::bitset<1 << traits> present;
  void insert(Traits t) {
    if (!present[t]) present[t] = true, members.push_back(t);
  }
  void clear() {
    for (Traits t : members) present[t] = false;
    members.clear();
  }
};

int main(int, char **argv) {
  int64_t tables = atoll(argv[1]), concepts = 0, edges = 0;
  int largest = 0;
  Family intents, wider;
  for (int64_t table = 0; table < tables; table++) {
    Traits has[animals] = {};
    for (Traits &own : has)
      for (int t = 0; t < traits; t++) own |= (rnd(5) < 2) << t;
    intents.clear();
    intents.insert((1 << traits) - 1);
    for (Traits own : has)
      for (size_t i = 0, n = intents.members.size(); i < n; i++) intents.insert(intents.members[i] & own);
    concepts += intents.members.size();

    for (Traits intent : intents.members) {
      int extent = 0;
      wider.clear();
      for (Traits own : has)
        if (intent & ~own) wider.insert(intent & own);
        else extent++;
      largest = std::max(largest, extent * std::popcount(intent));
      for (Traits x : wider.members)
        edges += std::ranges::none_of(wider.members, [=](Traits y) { return x != y && !(x & ~y); });
    }
  }
  printf("%" PRId64 " %" PRId64 " %d\n", concepts, edges, largest);
}
