// Count the solutions of sums in letters, column by column. See alphametics.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <bit>
#include <string>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr char alphabet[] = "ADEMNORSTY";
using Digits = unsigned;

struct Puzzle {
  std::array<std::string, 3> words;  // backwards
  std::array<int8_t, 26> digits;     // -1 where there is none yet

  int8_t &digit(char c) { return digits[c - 'A']; }

  int ways(size_t column, int carry, Digits free) {
    if (column == words[2].size())
      return carry == 0 && std::ranges::all_of(words, [&](const std::string &w) { return digit(w.back()) != 0; });
    int sum = carry, count = 0;
    for (int i = 0; i < 2; i++) {
      if (column >= words[i].size()) continue;
      int8_t &d = digit(words[i][column]);
      if (d < 0) {
        for (Digits m = free; m; m &= m - 1) d = std::countr_zero(m), count += ways(column, carry, free & ~(m & -m));
        d = -1;
        return count;
      }
      sum += d;
    }
    int8_t &below = digit(words[2][column]);
    if (below >= 0) return below == sum % 10 ? ways(column + 1, sum / 10, free) : 0;
    if (!(free >> sum % 10 & 1)) return 0;
    below = sum % 10;
    count = ways(column + 1, sum / 10, free & ~(1u << below));
    below = -1;
    return count;
  }
};

int main(int, char **argv) {
  int64_t puzzles = atoll(argv[1]), solutions = 0, proper = 0;
  for (int64_t p = 0; p < puzzles; p++) {
    int a = 10000 + rnd(90000), b = 1000 + rnd(9000), numbers[] = {a, b, a + b};
    Puzzle puzzle;
    puzzle.digits.fill(-1);
    for (int i = 0; i < 3; i++)
      for (int n = numbers[i]; n; n /= 10) puzzle.words[i] += alphabet[n % 10];
    int n = puzzle.ways(0, 0, 1023);
    solutions += n;
    proper += n == 1;
  }
  printf("%" PRId64 " %" PRId64 "\n", solutions, proper);
}
