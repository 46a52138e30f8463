// Nonograms by elimination, with masks. See nonograms.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <array>
#include <bit>
#include <numeric>
#include <span>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int n = 12;
using Places = uint32_t;
constexpr Places every = (Places{1} << n) - 1;

// A bit for each cell, both by rows (lines 0..n-1) and by columns (lines n..2n-1).
struct Cells {
  std::array<Places, 2 * n> line{};
  void add(int k, Places places) {
    for (Places fresh = places & ~line[k]; fresh; fresh &= fresh - 1)
      line[std::countr_zero(fresh) + (k < n ? n : 0)] |= Places{1} << k % n;
    line[k] |= places;
  }
  int size() const {
    int count = 0;
    for (int r = 0; r < n; r++) count += std::popcount(line[r]);
    return count;
  }
};

static void clue(Places line, std::vector<int> &runs) {
  runs.clear();
  while (line) {
    line >>= std::countr_zero(line);
    runs.push_back(std::countr_one(line));
    line >>= runs.back();
  }
}

static void fillings(std::span<const int> runs, int first, Places so_far, std::vector<Places> &ways) {
  if (runs.empty()) return ways.push_back(so_far);
  int needed = std::accumulate(runs.begin(), runs.end(), 0) + runs.size() - 1;
  for (int start = first; start <= n - needed; start++)
    fillings(runs.subspan(1), start + runs[0] + 1, so_far | ((Places{1} << runs[0]) - 1) << start, ways);
}

int main(int, char **argv) {
  int64_t puzzles = atoll(argv[1]), solved = 0, deduced = 0;
  std::array<std::vector<Places>, 2 * n> options;
  std::vector<int> runs;
  for (int64_t p = 0; p < puzzles; p++) {
    Cells picture, black, white;
    for (int r = 0; r < n; r++)
      for (int c = 0; c < n; c++)
        if (rnd(100) < 55) picture.add(r, Places{1} << c);
    for (int k = 0; k < 2 * n; k++) {
      clue(picture.line[k], runs);
      options[k].clear();
      fillings(runs, 0, 0, options[k]);
    }
    int known = 0;
    for (int before = -1; known != before; known = black.size() + white.size()) {
      before = known;
      for (int k = 0; k < 2 * n; k++) {
        std::erase_if(options[k], [&](Places way) { return (black.line[k] & ~way) || (way & white.line[k]); });
        Places always = every, ever = 0;
        for (Places way : options[k]) always &= way, ever |= way;
        black.add(k, always);
        white.add(k, every & ~ever);
      }
    }
    deduced += known;
    solved += known == n * n;
  }
  printf("%" PRId64 " %" PRId64 "\n", solved, deduced);
}
