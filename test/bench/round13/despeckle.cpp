// A median filter, an even histogram and Sobel's edges. See despeckle.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <array>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int height = 48, width = 64, sobel[3][3] = {{-1, 0, 1}, {-2, 0, 2}, {-1, 0, 1}};
using Picture = std::array<std::array<uint8_t, width>, height>;

static int median(std::array<int, 9> a) {
  for (int i = 1; i < 9; i++) {
    int x = a[i], j = i;
    for (; j > 0 && a[j - 1] > x; j--) a[j] = a[j - 1];
    a[j] = x;
  }
  return a[4];
}

int main(int, char **argv) {
  int64_t photographs = atoll(argv[1]), edges = 0, brightness = 0;
  for (int64_t photograph = 0; photograph < photographs; photograph++) {
    int stripe = 5 + rnd(12);
    Picture picture, spread;
    for (int y = 1; y <= height; y++)
      for (int x = 1; x <= width; x++)
        picture[y - 1][x - 1] = rnd(12) == 0 ? 255 * rnd(2) : 60 + 40 * ((x + 2 * y) / stripe % 3) + rnd(20);

    Picture clean = picture;
    for (int y = 1; y < height - 1; y++)
      for (int x = 1; x < width - 1; x++) {
        std::array<int, 9> window;
        for (int i = 0; i < 3; i++)
          for (int j = 0; j < 3; j++) window[3 * i + j] = picture[y + i - 1][x + j - 1];
        clean[y][x] = median(window);
      }

    int at_most[256] = {};
    for (const auto &row : clean)
      for (int grey : row) at_most[grey]++;
    for (int g = 1; g < 256; g++) at_most[g] += at_most[g - 1];
    for (int y = 0; y < height; y++)
      for (int x = 0; x < width; x++) brightness += spread[y][x] = 255 * at_most[clean[y][x]] / (height * width);

    for (int y = 1; y < height - 1; y++)
      for (int x = 1; x < width - 1; x++) {
        int across = 0, down = 0;
        for (int i = 0; i < 3; i++)
          for (int j = 0; j < 3; j++) {
            int grey = spread[y + i - 1][x + j - 1];
            across += sobel[i][j] * grey, down += sobel[j][i] * grey;
          }
        edges += abs(across) + abs(down) > 400;
      }
  }
  printf("%" PRId64 " %" PRId64 "\n", edges, brightness);
}
