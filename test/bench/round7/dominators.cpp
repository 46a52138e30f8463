// Dominators and natural loops of flow graphs, with masks. See dominators.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <bit>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int n = 60;
using Nodes = uint64_t;
using Relation = std::array<Nodes, n + 1>;
static Nodes one(int v) { return Nodes{1} << v; }

static Relation dominators(const Relation &pred) {
  const Nodes every = one(n + 1) - 2;
  Relation dom;
  dom.fill(every);
  dom[1] = one(1);
  for (bool changed = true; changed;) {
    changed = false;
    for (int v = 2; v <= n; v++) {
      Nodes common = every;
      for (Nodes p = pred[v]; p; p &= p - 1) common &= dom[std::countr_zero(p)];
      common |= one(v);
      if (common != dom[v]) dom[v] = common, changed = true;
    }
  }
  return dom;
}

static Nodes natural_loop(int tail, int head, const Relation &pred) {
  Nodes members = one(head) | one(tail), work = one(tail) & ~one(head);
  while (work) {
    int v = std::countr_zero(work);
    work = (work & (work - 1)) | (pred[v] & ~members);
    members |= pred[v];
  }
  return members;
}

int main(int, char **argv) {
  int64_t graphs = atoll(argv[1]), depths = 0, loops = 0, inside = 0;
  for (int64_t g = 0; g < graphs; g++) {
    Relation pred{};
    for (int v = 2; v <= n; v++) {
      pred[v] |= one(std::max<int>(1, v - 1 - rnd(3)));
      if (rnd(3) == 0) pred[std::clamp<int>(v - 6 + rnd(10), 2, n)] |= one(v);
    }
    Relation dom = dominators(pred);
    for (int head = 1; head <= n; head++) {
      depths += std::popcount(dom[head]);
      for (Nodes p = pred[head]; p; p &= p - 1) {
        int tail = std::countr_zero(p);
        if (dom[tail] & one(head)) loops++, inside += std::popcount(natural_loop(tail, head, pred));
      }
    }
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", depths, loops, inside);
}
