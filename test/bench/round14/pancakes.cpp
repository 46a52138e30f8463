// Sort pancakes by iterative deepening. See pancakes.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <numeric>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int n = 12;
using Stack = std::array<int, n + 1>;
static int64_t visited = 0;

static int gaps(const Stack &stack) {
  int count = 0;
  for (int i = 0; i < n; i++) count += abs(stack[i] - stack[i + 1]) > 1;
  return count;
}

static bool sortable(const Stack &stack, int allowed, int last) {
  visited++;
  int needed = gaps(stack);
  if (needed == 0 || needed > allowed) return needed == 0;
  for (int k = 2; k <= n; k++) {
    if (k == last) continue;
    Stack flipped = stack;
    std::reverse_copy(stack.begin(), stack.begin() + k, flipped.begin());
    if (sortable(flipped, allowed - 1, k)) return true;
  }
  return false;
}

int main(int, char **argv) {
  int64_t stacks = atoll(argv[1]), flips = 0;
  int most = 0;
  for (int64_t s = 0; s < stacks; s++) {
    Stack stack;
    std::iota(stack.begin(), stack.end(), 1);
    for (int i = n; i >= 2; i--) std::swap(stack[i - 1], stack[rnd(i)]);
    int allowed = gaps(stack);
    while (!sortable(stack, allowed, 0)) allowed++;
    flips += allowed;
    most = std::max(most, allowed);
  }
  printf("%" PRId64 " %d %" PRId64 "\n", flips, most, visited);
}
