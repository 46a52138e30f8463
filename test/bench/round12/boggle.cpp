// Find the words in a tray of letters, pruning by a set of prefixes. See boggle.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <bit>
#include <string>
#include <string_view>
#include <boost/unordered/unordered_flat_set.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int side = 4, cells = side * side, points[] = {0, 0, 1, 1, 2, 3, 5};
constexpr std::string_view consonants = "bcdglmnprsstt", vowels = "aaeeiou";
using Cells = unsigned;
static boost::unordered_flat_set<std::string> dictionary, prefixes, found;
static Cells neighbours[cells];
static char tray[cells];

static char letter(bool is_vowel) { return is_vowel ? vowels[rnd(vowels.size())] : consonants[rnd(consonants.size())]; }

static std::string made_up(int size) {
  std::string word;
  for (int i = 1, shift = rnd(2); i <= size; i++) word += letter((i + shift) % 2 == 0);
  return word;
}

static void explore(int cell, std::string &spelt, Cells used) {
  spelt += tray[cell];
  used |= 1 << cell;
  if (prefixes.contains(spelt)) {
    if (dictionary.contains(spelt)) found.insert(spelt);
    for (Cells m = neighbours[cell] & ~used; m; m &= m - 1) explore(std::countr_zero(m), spelt, used);
  }
  spelt.pop_back();
}

int main(int, char **argv) {
  int64_t trays = atoll(argv[1]), words = 0, score = 0;
  for (int i = 0; i < 4000; i++) dictionary.insert(made_up(3 + rnd(5)));
  for (const std::string &word : dictionary)
    for (size_t k = 1; k <= word.size(); k++) prefixes.insert(word.substr(0, k));
  for (int p = 0; p < cells; p++)
    for (int q = 0; q < cells; q++)
      if (std::max(abs(p / side - q / side), abs(p % side - q % side)) == 1) neighbours[p] |= 1 << q;

  std::string spelt;
  for (int64_t t = 0; t < trays; t++) {
    for (char &c : tray) c = letter(rnd(5) < 2);
    found.clear();
    for (int cell = 0; cell < cells; cell++) explore(cell, spelt, 0);
    words += found.size();
    for (const std::string &word : found) score += points[word.size() - 1];
  }
  printf("%zu %" PRId64 " %" PRId64 "\n", dictionary.size(), words, score);
}
