// Peel a network down to its k-trusses, with sorted lists of friends. See trusses.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <iterator>
#include <utility>
#include <vector>
#include <boost/unordered/unordered_flat_set.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

using Tie = std::pair<int, int>;  // the smaller first
using Friends = std::vector<int>;

static void add(Friends &set, int x) {
  auto at = std::ranges::lower_bound(set, x);
  if (at == set.end() || *at != x) set.insert(at, x);
}

static void remove(Friends &set, int x) { set.erase(std::ranges::lower_bound(set, x)); }

int main(int, char **argv) {
  int people = atoi(argv[1]);
  std::vector<Friends> friends(people);
  Friends members, common;
  for (int club = 0; club < people / 2; club++) {
    int centre = rnd(people);
    members.clear();
    for (int i = 3 + rnd(6); i--;) add(members, (centre + rnd(60)) % people);
    for (int x : members)
      for (int y : members)
        if (x < y && rnd(5) > 0) add(friends[x], y), add(friends[y], x);
  }

  std::vector<Tie> doubtful;
  boost::unordered_flat_set<Tie> queued;
  auto doubt = [&](int x, int y) {
    if (Tie tie = std::minmax(x, y); queued.insert(tie).second) doubtful.push_back(tie);
  };
  for (size_t k = 3;; k++) {
    for (int x = 0; x < people; x++)
      for (int y : friends[x])
        if (x < y) doubt(x, y);
    if (doubtful.empty()) break;
    printf("%c%zu", k == 3 ? '[' : ' ', doubtful.size());
    while (!doubtful.empty()) {
      auto [x, y] = doubtful.back();
      doubtful.pop_back();
      queued.erase({x, y});
      common.clear();
      std::ranges::set_intersection(friends[x], friends[y], std::back_inserter(common));
      if (common.size() >= k - 2) continue;
      remove(friends[x], y), remove(friends[y], x);
      for (int z : common) doubt(z, x), doubt(z, y);
    }
  }
  puts("]");
}
