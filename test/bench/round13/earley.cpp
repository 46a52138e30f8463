// Earley's recogniser, with a list of items for each place and a table of those in the current one. See earley.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <vector>
#include <boost/unordered/unordered_flat_set.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

enum Symbol { S, NP, N, VP, PP, Conj, Det, Name, Noun, Adj, Verb, Prep, End };
constexpr struct {
  Symbol head, body[4];
} grammar[] = {{S, {NP, VP, End}},  {S, {S, Conj, S, End}}, {NP, {Det, N, End}},  {NP, {Name, End}},
               {NP, {NP, PP, End}}, {N, {Noun, End}},       {N, {Adj, N, End}},   {VP, {Verb, NP, End}},
               {VP, {Verb, End}},   {VP, {VP, PP, End}},    {PP, {Prep, NP, End}}};
struct Item {
  uint8_t rule, dot;
  uint16_t origin;
  Symbol wanted() const { return grammar[rule].body[dot]; }
  Item advanced() const { return {rule, uint8_t(dot + 1), origin}; }
  uint32_t key() const { return __builtin_bit_cast(uint32_t, *this); }
};
static std::vector<uint8_t> rules_for[End];
static int64_t items = 0;

static bool grammatical(const std::vector<Symbol> &words) {
  static std::vector<std::vector<Item>> chart;
  static boost::unordered_flat_set<uint32_t> present;
  size_t n = words.size();
  if (chart.size() <= n) chart.resize(n + 1);
  for (size_t k = 0; k <= n; k++) chart[k].clear();
  for (uint8_t r : rules_for[S]) chart[0].push_back({r, 0, 0});
  for (uint16_t k = 0; k <= n; k++) {
    std::vector<Item> &here = chart[k];
    present.clear();
    for (Item item : here) present.insert(item.key());
    auto add = [&](Item item) {
      if (present.insert(item.key()).second) here.push_back(item);
    };
    for (size_t next = 0; next < here.size(); next++) {
      Item item = here[next];
      if (Symbol wanted = item.wanted(); wanted == End) {
        for (Item waiting : chart[item.origin])
          if (waiting.wanted() == grammar[item.rule].head) add(waiting.advanced());
      } else {
        for (uint8_t q : rules_for[wanted]) add({q, 0, k});
        if (k < n && wanted == words[k]) chart[k + 1].push_back(item.advanced());
      }
    }
    items += here.size();
  }
  auto is_whole = [](Item i) { return grammar[i.rule].head == S && i.wanted() == End && !i.origin; };
  return std::ranges::any_of(chart[n], is_whole);
}

static void derive(Symbol symbol, int depth, std::vector<Symbol> &words) {
  const auto &choices = rules_for[symbol];
  if (choices.empty()) return words.push_back(symbol);
  int r = choices[depth > 0 ? rnd(choices.size()) : 0];
  for (const Symbol *part = grammar[r].body; *part != End; part++) derive(*part, depth - 1, words);
}

int main(int, char **argv) {
  int64_t sentences = atoll(argv[1]), accepted = 0;
  for (size_t r = 0; r < std::size(grammar); r++) rules_for[grammar[r].head].push_back(r);
  std::vector<Symbol> words;
  for (int64_t s = 0; s < sentences; s++) {
    words.clear();
    derive(S, 5, words);
    if (rnd(3) == 0) words[rnd(words.size())] = Noun;
    accepted += grammatical(words);
  }
  printf("%" PRId64 " %" PRId64 "\n", accepted, items);
}
