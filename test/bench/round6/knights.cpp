// Knight's tours by backtracking with Warnsdorff's rule, with masks. See knights.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <bit>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int side = 8, patience = 300;
constexpr int leaps[8][2] = {{1, 2}, {2, 1}, {2, -1}, {1, -2}, {-1, -2}, {-2, -1}, {-2, 1}, {-1, 2}};
using Squares = uint64_t;  // bit x * side + y, both from 0

static Squares neighbours[side * side], unvisited;
static std::vector<int> path;
static int tries;

static Squares bit(int square) { return Squares{1} << square; }

static bool visit(int square) {
  tries++;
  unvisited &= ~bit(square);
  path.push_back(square);
  if (!unvisited) return true;
  int options[8], count = 0;  // the ways on times 64, plus the square
  for (Squares rest = neighbours[square] & unvisited; rest; rest &= rest - 1) {
    int next = std::countr_zero(rest);
    options[count++] = std::popcount(neighbours[next] & unvisited) * 64 + next;
  }
  while (count && tries < patience) {
    int *best = std::min_element(options, options + count), next = *best % 64;
    *best = options[--count];
    if (visit(next)) return true;
  }
  path.pop_back();
  unvisited |= bit(square);
  return false;
}

int main(int, char **argv) {
  int64_t puzzles = atoll(argv[1]), solved = 0, effort = 0, check = 0;
  for (int64_t puzzle = 0; puzzle < puzzles; puzzle++) {
    Squares board = 0;
    for (int square = 0; square < side * side; square++)
      if (rnd(30) > 0) board |= bit(square);
    for (Squares rest = board; rest; rest &= rest - 1) {
      int square = std::countr_zero(rest);
      Squares near = 0;
      for (auto [dx, dy] : leaps)
        if (int x = square / side + dx, y = square % side + dy; x >= 0 && x < side && y >= 0 && y < side)
          near |= bit(x * side + y);
      neighbours[square] = near & board;
    }
    unvisited = board, tries = 0;
    path.clear();
    if (visit(std::countr_zero(board))) {
      solved++;
      check *= 31;
      for (size_t i = 0; i < path.size(); i++) check += (i + 1) * (path[i] + side + 1);
      check %= 1000000007;
    }
    effort += tries;
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", solved, effort, check);
}
