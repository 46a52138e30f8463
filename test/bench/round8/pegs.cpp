// Triangular peg solitaire, with masks. See pegs.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <bit>
#include <vector>
#include <boost/unordered/unordered_flat_map.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int side = 5, holes = side * (side + 1) / 2;
constexpr int directions[][2] = {{0, 1}, {1, 0}, {1, 1}, {0, -1}, {-1, 0}, {-1, -1}};
using Pegs = uint32_t;
struct Jump {
  Pegs from, to;  // from holds the peg that jumps and the one that it takes
};
static std::vector<Jump> jumps;
static boost::unordered_flat_map<Pegs, int64_t> known;

static Pegs hole(int r, int c) { return Pegs{1} << (r * (r + 1) / 2 + c); }

static int64_t ways(Pegs pegs) {
  if (std::has_single_bit(pegs)) return 1;
  if (auto at = known.find(pegs); at != known.end()) return at->second;
  int64_t count = 0;
  for (auto [from, to] : jumps)
    if ((pegs & (from | to)) == from) count += ways(pegs ^ from ^ to);
  return known[pegs] = count;
}

int main(int, char **argv) {
  int64_t games = atoll(argv[1]), solutions = 0, positions = 0;
  for (int r = 0; r < side; r++)
    for (int c = 0; c <= r; c++)
      for (auto [dr, dc] : directions)
        if (int r2 = r + 2 * dr, c2 = c + 2 * dc; 0 <= c2 && c2 <= r2 && r2 < side)
          jumps.push_back({hole(r, c) | hole(r + dr, c + dc), hole(r2, c2)});
  for (int64_t game = 0; game < games; game++) {
    Pegs pegs = (Pegs{1} << holes) - 1;
    for (int i = 1 + rnd(2); i > 0; i--) pegs &= ~(Pegs{1} << rnd(holes));
    known.clear();
    solutions += ways(pegs);
    positions += known.size();
  }
  printf("%" PRId64 " %" PRId64 "\n", solutions, positions);
}
