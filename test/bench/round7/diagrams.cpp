// Counting models with binary decision diagrams. See diagrams.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <vector>
#include <boost/unordered/unordered_flat_map.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int variables = 16, clauses = 30, no = 0, yes = 1;
enum How { And, Or };
using Triple = std::array<int, 3>;
static std::vector<Triple> nodes;  // variable, low, high
static boost::unordered_flat_map<Triple, int> number, computed;
static std::vector<int> counted;

static int node(int v, int low, int high) {
  if (low == high) return low;
  auto [at, fresh] = number.try_emplace({v, low, high}, nodes.size());
  if (fresh) nodes.push_back({v, low, high});
  return at->second;
}

static int combine(How how, int f, int g) {
  int neutral = how == And ? yes : no, decisive = how == And ? no : yes;
  if (f == decisive || g == neutral || f == g) return f;
  if (g == decisive || f == neutral) return g;
  if (auto at = computed.find({how, f, g}); at != computed.end()) return at->second;
  auto [fv, f0, f1] = nodes[f];
  auto [gv, g0, g1] = nodes[g];
  int v = std::min(fv, gv);
  if (fv != v) f0 = f1 = f;
  if (gv != v) g0 = g1 = g;
  int low = combine(how, f0, g0), high = combine(how, f1, g1);
  return computed[{how, f, g}] = node(v, low, high);
}

static int models(int f) {
  if (counted[f] < 0) counted[f] = (models(nodes[f][1]) + models(nodes[f][2])) / 2;
  return counted[f];
}

int main(int, char **argv) {
  int64_t formulas = atoll(argv[1]), made = 0, solutions = 0;
  for (int64_t i = 0; i < formulas; i++) {
    nodes = {{variables + 1, no, no}, {variables + 1, yes, yes}};
    number.clear();
    computed.clear();
    int formula = yes;
    for (int c = 0; c < clauses; c++) {
      int clause = no;
      for (int k = 0; k < 3; k++) {
        int v = 1 + rnd(variables);
        clause = combine(Or, clause, rnd(2) == 0 ? node(v, no, yes) : node(v, yes, no));
      }
      formula = combine(And, formula, clause);
    }
    made += nodes.size();
    counted.assign(nodes.size(), -1);
    counted[no] = 0, counted[yes] = 1 << variables;
    solutions += models(formula);
  }
  printf("%" PRId64 " %" PRId64 "\n", made, solutions);
}
