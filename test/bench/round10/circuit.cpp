// Event-driven simulation of logic gates. See circuit.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int inputs = 32, wires = 600;
enum Kind { And, Or, Xor, Nand };
constexpr int delay[] = {2, 2, 3, 1};
struct Gate {
  Kind kind;
  int a, b;
};
struct Event {
  int wire;
  bool level;
};
static Gate gate[wires];
static bool high[wires];

static bool output(int w) {
  bool x = high[gate[w].a], y = high[gate[w].b];
  switch (gate[w].kind) {
  case And: return x && y;
  case Or: return x || y;
  case Xor: return x != y;
  default: return !(x && y);
  }
}

int main(int, char **argv) {
  int64_t patterns = atoll(argv[1]), switchings = 0, lit = 0;
  std::vector<std::vector<int>> readers(wires);
  for (int w = inputs; w < wires; w++) {
    gate[w] = {Kind(rnd(4)), int(rnd(w)), int(rnd(w))};
    readers[gate[w].a].push_back(w), readers[gate[w].b].push_back(w);
    high[w] = output(w);
  }

  std::array<std::vector<Event>, 4> agenda;  // by time mod 4, as no delay is above 3
  std::vector<int> woken;
  bool awake[wires] = {};
  int slowest = 0;
  for (int64_t p = 0; p < patterns; p++) {
    for (int w = 0; w < inputs; w++) agenda[0].push_back({w, rnd(2) == 0});
    for (int now = 0, pending = inputs; pending; now++) {
      auto &due = agenda[now % 4];
      for (auto [w, level] : due) {
        if (high[w] == level) continue;
        high[w] = level, switchings++;
        for (int r : readers[w])
          if (!awake[r]) awake[r] = true, woken.push_back(r);
      }
      for (int w : woken) agenda[(now + delay[gate[w].kind]) % 4].push_back({w, output(w)}), awake[w] = false;
      pending += int(woken.size()) - int(due.size());
      due.clear(), woken.clear();
      slowest = std::max(slowest, now);
    }
    lit += std::ranges::count(high, true);
  }
  printf("%" PRId64 " %d %" PRId64 "\n", switchings, slowest, lit);
}
