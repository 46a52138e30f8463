// Spell amounts in English and read them back. See numerals.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <boost/unordered/unordered_flat_map.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

using Text = std::string_view;
constexpr Text units[] = {"one",      "two",     "three",   "four",      "five",     "six",     "seven",
                          "eight",    "nine",    "ten",     "eleven",    "twelve",   "thirteen",
                          "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen"};
constexpr Text tens[] = {"ten", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"};
constexpr std::pair<Text, int> scales[] = {{"million", 1000000}, {"thousand", 1000}, {"hundred", 100}};
static boost::unordered_flat_map<Text, int> meaning(std::begin(scales), std::end(scales));

static bool is_gap(char c) { return c == ' ' || c == '-'; }

static void spell(int n, std::string &out) {
  for (auto [name, size] : scales)
    if (n >= size) {
      spell(n / size, out);
      out += ' ', out += name;
      if (int rest = n % size) out += rest < 100 ? Text(" and ") : Text(" "), spell(rest, out);
      return;
    }
  if (n < 20) {
    out += units[n - 1];
    return;
  }
  out += tens[n / 10 - 1];
  if (n % 10) out += '-', out += units[n % 10 - 1];
}

static int understood(Text phrase) {
  int total = 0, group = 0;
  for (size_t start = 0, end; start < phrase.size(); start = end + 1) {
    for (end = start; end < phrase.size() && !is_gap(phrase[end]);) end++;
    Text word = phrase.substr(start, end - start);
    if (word == "and") continue;
    int n = meaning.at(word);
    if (n < 100) group += n;
    else if (n == 100) group *= n;
    else total += group * n, group = 0;
  }
  return total + group;
}

int main(int, char **argv) {
  int64_t amounts = atoll(argv[1]), agreed = 0, letters = 0;
  for (int i = 0; i < 19; i++) meaning[units[i]] = i + 1;
  for (int i = 0; i < 9; i++) meaning[tens[i]] = 10 * (i + 1);
  std::string phrase, longest;
  for (int64_t i = 0; i < amounts; i++) {
    int bound = 1000;
    for (int k = rnd(7); k > 0; k--) bound *= 10;
    int amount = 1 + rnd(bound - 1);
    phrase.clear();
    spell(amount, phrase);
    for (char c : phrase) letters += !is_gap(c);
    if (phrase.size() > longest.size()) longest = phrase;
    agreed += understood(phrase) == amount;
  }
  printf("%" PRId64 " %" PRId64 " %zu %d\n", agreed, letters, longest.size(), understood(longest));
}
