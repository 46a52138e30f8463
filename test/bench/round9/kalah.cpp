// Kalah by alpha-beta search. See kalah.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int store = 6, their_store = 13, lookahead = 7;
using Board = std::array<int, 14>;
static int64_t visited = 0;

// Makes a move, and says whether it earns another.
static bool sow(Board &board, int pit) {
  for (int stones = std::exchange(board[pit], 0); stones > 0; stones--) {
    pit = pit == 12 ? 0 : pit + 1;
    board[pit]++;
  }
  int opposite = 12 - pit;
  if (pit < store && board[pit] == 1 && board[opposite] > 0) {
    board[store] += 1 + board[opposite];
    board[pit] = board[opposite] = 0;
  }
  return pit == store;
}

static int worth(const Board &board, int depth, int alpha, int beta) {
  visited++;
  if (depth == 0) return board[store] - board[their_store];
  auto mine = board.begin(), theirs = mine + 7;
  auto bare = [](auto side) { return std::all_of(side, side + 6, [](int stones) { return stones == 0; }); };
  if (bare(mine) || bare(theirs)) return std::accumulate(mine, theirs, 0) - std::accumulate(theirs, board.end(), 0);
  for (int pit = 5; pit >= 0 && alpha < beta; pit--) {
    if (board[pit] == 0) continue;
    Board after = board;
    if (sow(after, pit)) {
      alpha = std::max(alpha, worth(after, depth - 1, alpha, beta));
    } else {
      std::swap_ranges(after.begin(), after.begin() + 7, after.begin() + 7);
      alpha = std::max(alpha, -worth(after, depth - 1, -beta, -alpha));
    }
  }
  return alpha;
}

int main(int, char **argv) {
  int64_t positions = atoll(argv[1]), total = 0;
  for (int64_t p = 0; p < positions; p++) {
    Board board;
    for (int pit = 0; pit < 14; pit++) board[pit] = pit == store || pit == their_store ? 0 : 1 + rnd(6);
    total += worth(board, lookahead, -100, 100);
  }
  printf("%" PRId64 " %" PRId64 "\n", total, visited);
}
