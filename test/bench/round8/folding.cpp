// Nussinov's folding of RNA. See folding.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <string>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int n = 90, least_loop = 3;
constexpr int bonds[4][4] = {{0, 0, 0, 2}, {0, 0, 3, 0}, {0, 3, 0, 1}, {2, 0, 1, 0}};  // in the order ACGU
static int strand[n + 1], best[n + 2][n + 2];

static bool can_pair(int i, int k) { return bonds[strand[i]][strand[k]] != 0; }
static int paired(int i, int k, int j) { return bonds[strand[i]][strand[k]] + best[i + 1][k - 1] + best[k + 1][j]; }

static void draw(int i, int j, std::string &picture) {
  if (i > j) return;
  for (int k = i + least_loop + 1; k <= j; k++)
    if (can_pair(i, k) && paired(i, k, j) == best[i][j]) {
      picture += '(';
      draw(i + 1, k - 1, picture);
      picture += ')';
      return draw(k + 1, j, picture);
    }
  picture += '.';
  draw(i + 1, j, picture);
}

int main(int, char **argv) {
  int64_t strands = atoll(argv[1]), total = 0, stacked = 0;
  for (int64_t s = 0; s < strands; s++) {
    for (int i = 1; i <= n; i++) strand[i] = rnd(4);
    for (int i = n; i >= 1; i--)
      for (int j = i; j <= n; j++) {
        int most = best[i + 1][j];
        for (int k = i + least_loop + 1; k <= j; k++)
          if (can_pair(i, k)) most = std::max(most, paired(i, k, j));
        best[i][j] = most;
      }
    total += best[1][n];
    std::string picture;
    draw(1, n, picture);
    for (int i = 0; i + 1 < n; i++) stacked += picture[i] == '(' && picture[i + 1] == '(';
  }
  printf("%" PRId64 " %" PRId64 "\n", total, stacked);
}
