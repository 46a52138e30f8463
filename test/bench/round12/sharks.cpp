// Dewdney's Wa-Tor on a grid. See sharks.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int side = 60, fish_breed = 4, sharks_breed = 9, starvation = 4;
enum Kind : uint8_t { Water, Fish, Shark };
struct Cell {
  Kind kind;
  uint8_t age, hunger;
};
struct Place {
  int x, y;
};
static Cell sea[side][side];

struct Choices {
  Cell *cells[4];
  int count = 0;
  Cell &pick() const { return *cells[rnd(count)]; }
};

static Choices around(Place p, Kind kind) {
  Choices found;
  auto [x, y] = p;
  for (Cell *c : {&sea[x][(y + 1) % side], &sea[(x + 1) % side][y], &sea[x][(y + side - 1) % side],
                  &sea[(x + side - 1) % side][y]})
    if (c->kind == kind) found.cells[found.count++] = c;
  return found;
}

// Where the creatures of a kind are now.  Valid until the next call.
static const std::vector<Place> &census(Kind kind) {
  static std::vector<Place> places;
  places.clear();
  for (int x = 0; x < side; x++)
    for (int y = 0; y < side; y++)
      if (sea[x][y].kind == kind) places.push_back({x, y});
  return places;
}

int main(int, char **argv) {
  int64_t days = atoll(argv[1]), eaten = 0, starved = 0;
  for (auto &row : sea)
    for (Cell &c : row)
      if (int k = rnd(20); k == 0) c = {Shark, uint8_t(rnd(sharks_breed))};
      else if (k <= 6) c = {Fish, uint8_t(rnd(fish_breed))};

  for (int64_t day = 0; day < days; day++) {
    for (Place p : census(Fish)) {
      Choices water = around(p, Water);
      if (!water.count) continue;
      Cell &here = sea[p.x][p.y];
      uint8_t age = (here.age + 1) % fish_breed;
      water.pick() = {Fish, age};
      here = {age == 0 ? Fish : Water};
    }

    for (Place p : census(Shark)) {
      Cell &here = sea[p.x][p.y], shark = here;
      here = {Water};
      Choices prey = around(p, Fish);
      if (!prey.count && shark.hunger + 1 == starvation) {
        starved++;
        continue;
      }
      Choices ways = prey.count ? prey : around(p, Water);
      Cell &there = ways.count ? ways.pick() : here;
      eaten += prey.count > 0;
      if (shark.age + 1 == sharks_breed) here = {Shark};
      there = {Shark, uint8_t((shark.age + 1) % sharks_breed), uint8_t(prey.count ? 0 : shark.hunger + 1)};
    }
  }
  size_t fish = census(Fish).size(), sharks = census(Shark).size();
  printf("%zu %zu %" PRId64 " %" PRId64 "\n", fish, sharks, eaten, starved);
}
