// Play 2048 greedily. See doubling.setl.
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

constexpr int n = 4;
using Row = std::array<int, n>;
using Board = std::array<Row, n>;

static Row slide(const Row &row) {
  Row tiles, result{};
  int count = 0;
  for (int x : row)
    if (x) tiles[count++] = x;
  for (int i = 0, k = 0; i < count;) {
    int x = tiles[i++];
    if (i < count && tiles[i] == x) i++, x *= 2;
    result[k++] = x;
  }
  return result;
}

static Board transposed(const Board &board) {
  Board result;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) result[j][i] = board[i][j];
  return result;
}

static Board leftward(Board board) {
  for (Row &row : board) row = slide(row);
  return board;
}

static Board rightward(Board board) {
  for (Row &row : board) {
    std::ranges::reverse(row);
    row = slide(row);
    std::ranges::reverse(row);
  }
  return board;
}

static int room(const Board &board) {
  int gaps = 0;
  for (const Row &row : board) gaps += std::ranges::count(row, 0);
  return gaps;
}

int main(int, char **argv) {
  int64_t games = atoll(argv[1]), moves = 0, total = 0;
  int record = 0;
  for (int64_t game = 0; game < games; game++) {
    Board board{};
    for (;; moves++) {
      int *gaps[n * n], count = 0;
      for (Row &row : board)
        for (int &x : row)
          if (!x) gaps[count++] = &x;
      int *gap = gaps[rnd(count)];
      *gap = rnd(10) == 0 ? 4 : 2;
      Board options[] = {leftward(board), rightward(board), transposed(leftward(transposed(board))),
                         transposed(rightward(transposed(board)))};
      const Board *best = nullptr;
      for (const Board &b : options)
        if (b != board && (!best || room(b) > room(*best))) best = &b;
      if (!best) break;
      board = *best;
    }
    for (const Row &row : board)
      for (int x : row) total += x, record = std::max(record, x);
  }
  printf("%" PRId64 " %" PRId64 " %d\n", moves, total, record);
}
