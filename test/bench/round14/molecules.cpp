// Read, weigh and rewrite chemical formulas, with the counts in a small sorted table. See molecules.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <string>
#include <string_view>
#include <boost/container/small_vector.hpp>
#include <boost/unordered/unordered_flat_map.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

using Text = std::string_view;
constexpr Text groups[] = {"H", "C", "O", "N", "Na", "Cl", "Ca", "Fe", "OH", "CH3", "SO4", "NH4", "PO4", "COOH"};
using Symbol = uint16_t;  // the capital in the high byte, and the small letter, if any, in the low
struct Count {
  Symbol element;
  int n;
};
using Atoms = boost::container::small_vector<Count, 12>;

static Symbol symbol(char capital, char small = 0) { return capital << 8 | small; }

static const boost::unordered_flat_map<Symbol, int> mass{
    {symbol('H'), 1},  {symbol('C'), 12}, {symbol('N'), 14},      {symbol('O'), 16},      {symbol('N', 'a'), 23},
    {symbol('P'), 31}, {symbol('S'), 32}, {symbol('C', 'l'), 35}, {symbol('C', 'a'), 40}, {symbol('F', 'e'), 56}};

static void add_formula(std::string &text, int depth) {
  for (int i = 2 + rnd(3); i--;)
    if (depth > 0 && rnd(4) == 0) {
      text += '(';
      add_formula(text, depth - 1);
      text += ')';
      text += std::to_string(2 + rnd(11));
    } else {
      text += groups[rnd(std::size(groups))];
    }
}

static void add(Atoms &atoms, Symbol element, int n) {
  auto at = std::find_if(atoms.begin(), atoms.end(), [=](Count c) { return c.element >= element; });
  if (at != atoms.end() && at->element == element) at->n += n;
  else atoms.insert(at, {element, n});
}

static int multiplier(const char *&text) {
  int n = 0;
  while (*text >= '0' && *text <= '9') n = 10 * n + *text++ - '0';
  return n ? n : 1;
}

static Atoms parsed(const char *&text) {
  Atoms atoms;
  while (*text && *text != ')') {
    if (char c = *text++; c == '(') {
      Atoms part = parsed(text);
      int times = multiplier(++text);
      for (auto [element, n] : part) add(atoms, element, n * times);
    } else {
      Symbol element = symbol(c, *text >= 'a' ? *text++ : 0);
      add(atoms, element, multiplier(text));
    }
  }
  return atoms;
}

int main(int, char **argv) {
  int64_t formulas = atoll(argv[1]), weight = 0, saved = 0;
  std::string text, plain, longest;
  for (int64_t f = 0; f < formulas; f++) {
    text.clear(), plain.clear();
    add_formula(text, 2);
    const char *cursor = text.c_str();
    for (auto [element, n] : parsed(cursor)) {
      weight += n * mass.at(element);
      plain += char(element >> 8);
      if (element & 255) plain += char(element);
      if (n > 1) plain += std::to_string(n);
    }
    saved += int64_t(text.size()) - int64_t(plain.size());
    if (plain.size() > longest.size()) longest = plain;
  }
  printf("%" PRId64 " %" PRId64 " %s\n", weight, saved, longest.c_str());
}
