// Page faults under three rules of eviction. See paging.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int pages = 200, frames = 16, length = 2000;
enum Rule { oldest, stalest, furthest };

static std::vector<int> next_visits(const std::vector<int> &visits) {
  std::vector<int> next(visits.size());
  std::array<int, pages> seen;
  seen.fill(visits.size());
  for (int t = visits.size(); t--;) next[t] = std::exchange(seen[visits[t]], t);
  return next;
}

static int simulate(const std::vector<int> &visits, Rule rule) {
  std::vector<int> next;
  if (rule == furthest) next = next_visits(visits);
  std::array<std::pair<int, int>, frames> memory;  // worth and page
  std::array<int, pages> frame;
  frame.fill(-1);
  int misses = 0, used = 0;
  for (int t = 0; t < int(visits.size()); t++) {
    int page = visits[t];
    if (frame[page] < 0) {
      misses++;
      if (used == frames) {
        int victim = std::ranges::min_element(memory)->second;
        frame[page] = std::exchange(frame[victim], -1);
      } else {
        frame[page] = used++;
      }
      memory[frame[page]] = {t, page};
    }
    if (rule != oldest) memory[frame[page]].first = rule == stalest ? t : -next[t];
  }
  return misses;
}

int main(int, char **argv) {
  int64_t runs = atoll(argv[1]), faults[3] = {};
  std::vector<int> visits(length);
  for (int64_t run = 0; run < runs; run++) {
    int focus = 0;
    for (int &page : visits) {
      if (rnd(50) == 0) focus = rnd(pages);
      page = rnd(10) == 0 ? rnd(pages) : (focus + rnd(14)) % pages;
    }
    for (Rule rule : {oldest, stalest, furthest}) faults[rule] += simulate(visits, rule);
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", faults[oldest], faults[stalest], faults[furthest]);
}
