// The numbers game, by backtracking. See countdown.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int large_cards[] = {25, 50, 75, 100};
static int target, nearest;
static int64_t tried = 0;

struct Numbers {
  int items[5], size = 0;
  void add(int x) { items[size++] = x; }
};

static Numbers results(int a, int b) {
  Numbers useful;
  useful.add(a + b);
  if (a > b) useful.add(a - b);
  if (b > 1) {
    useful.add(a * b);
    if (a % b == 0) useful.add(a / b);
  }
  return useful;
}

static bool reach(const Numbers &numbers) {
  for (int i = 0; i < numbers.size; i++)
    for (int j = i + 1; j < numbers.size; j++) {
      Numbers next;
      for (int k = 0; k < numbers.size; k++)
        if (k != i && k != j) next.add(numbers.items[k]);
      next.add(0);
      auto [b, a] = std::minmax(numbers.items[i], numbers.items[j]);
      Numbers useful = results(a, b);
      for (int k = 0; k < useful.size; k++) {
        int r = next.items[next.size - 1] = useful.items[k];
        tried++;
        if (abs(target - r) < abs(target - nearest)) nearest = r;
        if (r == target || reach(next)) return true;
      }
    }
  return false;
}

int main(int, char **argv) {
  int64_t games = atoll(argv[1]), exact = 0, missed_by = 0;
  for (int64_t game = 0; game < games; game++) {
    Numbers cards;
    cards.add(large_cards[rnd(4)]);
    for (int i = 0; i < 4; i++) cards.add(1 + rnd(10));
    target = 101 + rnd(899);
    nearest = 0;
    if (reach(cards)) exact++;
    else missed_by += abs(target - nearest);
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", exact, missed_by, tried);
}
