// Check formulas of computation tree logic, with bit sets of states. See temporal.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <bitset>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int size = 200;
using States = std::bitset<size>;
enum Kind { Request, Grant, Busy, Not, And, Or, EX, AF, AG, EU, EG };
struct Formula {
  Kind kind;
  std::vector<Formula> parts;
};
static const States states = ~States();
static std::vector<std::pair<int, int>> moves;
static States labelled[3];

static States before(const States &targets) {
  States sources;
  for (auto [s, t] : moves)
    if (targets[t]) sources[s] = true;
  return sources;
}

static States leading(const States &within, States goals) {
  for (States more; (more = within & before(goals) & ~goals).any();) goals |= more;
  return goals;
}

static States staying(States holds) {
  for (States fewer; (fewer = holds & before(holds)) != holds;) holds = fewer;
  return holds;
}

static States meaning(const Formula &f) {
  if (f.kind <= Busy) return labelled[f.kind];
  States a = meaning(f.parts[0]);
  switch (f.kind) {
  case Not: return ~a;
  case And: return a & meaning(f.parts[1]);
  case Or: return a | meaning(f.parts[1]);
  case EX: return before(a);
  case AF: return ~staying(~a);
  case AG: return ~leading(states, ~a);
  case EU: return leading(a, meaning(f.parts[1]));
  default: return staying(a);
  }
}

static Formula make(Kind kind, auto... parts) { return {kind, std::vector<Formula>{parts...}}; }

int main(int, char **argv) {
  const Formula request = make(Request), grant = make(Grant), busy = make(Busy);
  const Formula properties[] = {make(AG, make(Or, make(Not, request), make(AF, grant))),
                                make(EU, busy, make(And, grant, request)), make(EG, make(Or, busy, request)),
                                make(AF, make(EX, make(And, grant, make(Not, busy))))};
  size_t counts[4] = {};
  for (int64_t m = atoll(argv[1]); m--;) {
    moves.clear();
    for (int s = 0; s < size; s++)
      for (int k = 1 + rnd(3), first = moves.size(); k--;) {
        std::pair<int, int> move(s, (s + 1 + rnd(12)) % size);
        if (std::find(moves.begin() + first, moves.end(), move) == moves.end()) moves.push_back(move);
      }
    for (States &label : labelled)
      for (int s = 0; s < size; s++) label[s] = rnd(3) == 0;
    for (int i = 0; i < 4; i++) counts[i] += meaning(properties[i]).count();
  }
  printf("[%zu %zu %zu %zu]\n", counts[0], counts[1], counts[2], counts[3]);
}
