// Resolution with subsumption, with masks. See resolution.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <bit>
#include <functional>
#include <queue>
#include <vector>
#include <boost/unordered/unordered_flat_set.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int variables = 10, premises = 30;
using Clause = uint32_t;  // bit v for the literal v, and bit 16 + v for -v

static Clause negated(Clause c) { return std::rotl(c, 16); }
static bool trivial(Clause c) { return c & negated(c); }
static bool subset(Clause a, Clause b) { return !(a & ~b); }

static Clause literal() {
  Clause v = 1 << (1 + rnd(variables));
  return rnd(2) == 0 ? v : negated(v);
}

// A set of clauses that gives up a shortest one first. Which one does not change the outcome.
class Agenda {
  boost::unordered_flat_set<Clause> members;
  std::priority_queue<uint64_t, std::vector<uint64_t>, std::greater<>> heap;

 public:
  bool empty() const { return heap.empty(); }
  void add(Clause c) {
    if (members.insert(c).second) heap.push(uint64_t(std::popcount(c)) << 32 | c);
  }
  Clause take() {
    Clause c = Clause(heap.top());
    heap.pop();
    members.erase(c);
    return c;
  }
};

static std::vector<Clause> saturate(Agenda &waiting) {
  std::vector<Clause> known;
  while (!waiting.empty()) {
    Clause given = waiting.take();
    if (std::ranges::any_of(known, [&](Clause c) { return subset(c, given); })) continue;
    std::erase_if(known, [&](Clause c) { return subset(given, c); });
    for (Clause c : known)
      for (Clause clashes = given & negated(c); clashes; clashes &= clashes - 1) {
        Clause x = clashes & -clashes, resolvent = (given & ~x) | (c & ~negated(x));
        if (!trivial(resolvent)) waiting.add(resolvent);
      }
    known.push_back(given);
  }
  return known;
}

int main(int, char **argv) {
  int64_t theories = atoll(argv[1]), absurd = 0, facts = 0, kept = 0;
  Agenda waiting;
  for (int64_t theory = 0; theory < theories; theory++) {
    for (int p = 0; p < premises; p++) {
      Clause c = 0;
      for (int i = 0; i < 3; i++) c |= literal();
      if (!trivial(c)) waiting.add(c);
    }
    for (Clause c : saturate(waiting)) absurd += c == 0, facts += std::has_single_bit(c), kept += std::popcount(c);
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", absurd, facts, kept);
}
