// Euler circuits by Hierholzer's method. See postman.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int corners = 1000, walks = 40;
using Streets = std::vector<std::vector<int>>;  // the corners that each corner leads to

static bool has(const Streets &streets, int from, int to) {
  return std::ranges::find(streets[from], to) != streets[from].end();
}

// Adds every street of the walk, or none if one of them would be there twice.
static bool add_walk(Streets &streets, const std::vector<int> &stops) {
  for (size_t i = 0; i + 1 < stops.size(); i++) {
    if (has(streets, stops[i], stops[i + 1])) {
      while (i--) streets[stops[i]].pop_back();
      return false;
    }
    streets[stops[i]].push_back(stops[i + 1]);
  }
  return true;
}

static std::vector<int> circuit(Streets unused, int office) {
  std::vector<int> path{office}, tour;
  while (!path.empty()) {
    auto &exits = unused[path.back()];
    if (exits.empty()) {
      tour.push_back(path.back());
      path.pop_back();
    } else {
      auto next = std::ranges::min_element(exits);
      path.push_back(*next);
      *next = exits.back();
      exits.pop_back();
    }
  }
  std::ranges::reverse(tour);
  return tour;
}

int main(int, char **argv) {
  int64_t towns = atoll(argv[1]), walked = 0, check = 0;
  std::vector<int> stops(102, 1);
  for (int64_t town = 0; town < towns; town++) {
    Streets streets(corners + 1);
    size_t count = 0;
    for (int w = 0; w < walks; w++) {
      for (int i = 1; i <= 100; i++) stops[i] = 1 + rnd(corners);
      if (add_walk(streets, stops)) count += stops.size() - 1;
    }
    std::vector<int> tour = circuit(streets, 1);
    if (tour.size() != count + 1) abort();
    for (size_t i = 0; i < count; i++)
      if (!has(streets, tour[i], tour[i + 1])) abort();
    walked += count;
    check *= 31;
    for (size_t i = 0; i < tour.size(); i++) check += (i + 1) * tour[i];
    check %= 1000000007;
  }
  printf("%" PRId64 " %" PRId64 "\n", walked, check);
}
