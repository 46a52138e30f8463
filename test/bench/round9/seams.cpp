// Seam carving. See seams.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <numeric>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int height = 48, first_width = 80, last_width = 60;
static int picture[height][first_width], cost[height][first_width];

static int contrast(int x, int y, int width) {
  int across = picture[y][std::min(width - 1, x + 1)] - picture[y][std::max(0, x - 1)];
  int down = picture[std::min(height - 1, y + 1)][x] - picture[std::max(0, y - 1)][x];
  return std::abs(across) + std::abs(down);
}

static int cheapest(const int *costs, int low, int high) {
  return std::min_element(costs + low, costs + high + 1) - costs;
}

int main(int, char **argv) {
  int64_t pictures = atoll(argv[1]), lost = 0, brightness = 0;
  for (int64_t p = 0; p < pictures; p++) {
    for (int y = 0; y < height; y++)
      for (int x = 0; x < first_width; x++) picture[y][x] = (x + 1) * (y + 1) % 200 + rnd(56);
    for (int width = first_width; width > last_width; width--) {
      for (int x = 0; x < width; x++) cost[0][x] = contrast(x, 0, width);
      for (int y = 1; y < height; y++) {
        const int *above = cost[y - 1];
        for (int x = 0; x < width; x++) {
          int sides = std::min(above[std::max(0, x - 1)], above[std::min(width - 1, x + 1)]);
          cost[y][x] = contrast(x, y, width) + std::min(above[x], sides);
        }
      }
      int x = cheapest(cost[height - 1], 0, width - 1);
      lost += cost[height - 1][x];
      for (int y = height - 1; y >= 0; y--) {
        std::copy(picture[y] + x + 1, picture[y] + width, picture[y] + x);
        if (y > 0) x = cheapest(cost[y - 1], std::max(0, x - 1), std::min(width - 1, x + 1));
      }
    }
    for (const int *row : picture) brightness += std::accumulate(row, row + last_width, 0);
  }
  printf("%" PRId64 " %" PRId64 "\n", lost, brightness);
}
