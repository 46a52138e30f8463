// Schelling's town, on a grid with an empty border. See segregation.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <array>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int side = 30, years = 20, kinds = 3, width = side + 2;
constexpr int around[] = {-width - 1, -width, -width + 1, -1, 1, width - 1, width, width + 1};
using Town = std::array<uint8_t, width * width>;  // 0 is an empty house

static bool content(int house, const Town &town) {
  int neighbours = 0, alike = 0;
  for (int d : around) neighbours += town[house + d] != 0, alike += town[house + d] == town[house];
  return 2 * alike >= neighbours;
}

int main(int, char **argv) {
  int64_t towns = atoll(argv[1]), moves = 0, settled = 0;
  for (int64_t t = 0; t < towns; t++) {
    Town town{};
    std::vector<int> empty, restless;
    for (int x = 1; x <= side; x++)
      for (int y = 1; y <= side; y++) {
        if (rnd(10) == 0) empty.push_back(x * width + y);
        else town[x * width + y] = 1 + rnd(kinds);
      }
    for (int year = 0; year < years; year++) {
      restless.clear();
      for (int house = 0; house < width * width; house++)
        if (town[house] && !content(house, town)) restless.push_back(house);
      for (int house : restless) {
        int &target = empty[rnd(empty.size())];
        town[target] = town[house];
        town[house] = 0;
        target = house;
      }
      moves += restless.size();
    }
    for (int house = 0; house < width * width; house++) settled += town[house] && content(house, town);
  }
  printf("%" PRId64 " %" PRId64 "\n", moves, settled);
}
