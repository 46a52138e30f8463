// The largest clear rectangle and the most profitable one. See plots.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int rows = 30, columns = 50;
using Row = std::array<int, columns>;
using Grid = std::array<Row, rows>;

static int largest_under(const Row &heights) {
  struct {
    int start, height;
  } stack[columns + 1];
  int best = 0, depth = 0;
  for (int c = 0; c <= columns; c++) {
    int h = c < columns ? heights[c] : 0, start = c;
    while (depth && stack[depth - 1].height >= h) {
      start = stack[--depth].start;
      best = std::max(best, stack[depth].height * (c - start));
    }
    stack[depth++] = {start, h};
  }
  return best;
}

static int richest(const Grid &grid) {
  int best = 0;
  for (int top = 0; top < rows; top++) {
    Row band{};
    for (int bottom = top; bottom < rows; bottom++) {
      for (int c = 0; c < columns; c++) band[c] += grid[bottom][c];
      int run = 0;
      for (int x : band) run = std::max(run + x, 0), best = std::max(best, run);
    }
  }
  return best;
}

int main(int, char **argv) {
  int64_t surveys = atoll(argv[1]), area = 0, profit = 0;
  for (int64_t survey = 0; survey < surveys; survey++) {
    Grid worth;
    for (Row &row : worth)
      for (int &x : row) x = rnd(10) == 0 ? -40 : rnd(9);
    Row heights{};
    int clearing = 0;
    for (const Row &row : worth) {
      for (int c = 0; c < columns; c++) heights[c] = row[c] < 0 ? 0 : heights[c] + 1;
      clearing = std::max(clearing, largest_under(heights));
    }
    area += clearing;
    profit += richest(worth);
  }
  printf("%" PRId64 " %" PRId64 "\n", area, profit);
}
