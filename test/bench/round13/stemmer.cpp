// Reduce words to their stems in the manner of Porter. See stemmer.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <string>
#include <string_view>
#include <vector>
#include <boost/unordered/unordered_flat_set.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

using Text = std::string_view;
constexpr Text roots[] = {"relat", "condit", "hop", "gener", "form", "sens",
                          "digit", "run", "troubl", "adjust", "pon", "oper"};
constexpr Text fronts[] = {"", "", "re", "un", "over", "de"};
constexpr Text tails[] = {"", "s", "ed", "ing", "ies", "ional", "ation", "al",
                          "ize", "ive", "ness", "ful", "ment", "able", "e"};
struct Rule {
  Text ending, replacement;
};
static const struct {
  int least;
  std::vector<Rule> rules;
} phases[] = {{0, {{"sses", "ss"}, {"ies", "i"}, {"ss", "ss"}, {"s", ""}}},
              {1, {{"eed", "ee"}, {"ed", ""}, {"ing", ""}}},
              {1, {{"ational", "ate"}, {"tional", "tion"}, {"ization", "ize"}, {"ation", "ate"}, {"iveness", "ive"}}},
              {1, {{"alize", "al"}, {"ful", ""}, {"ness", ""}}},
              {2, {{"al", ""}, {"able", ""}, {"ment", ""}, {"ion", ""}, {"ate", ""}, {"ive", ""}, {"ize", ""}}},
              {2, {Rule{"e", ""}}}};

static bool is_vowel(char c) { return c == 'a' || c == 'e' || c == 'i' || c == 'o' || c == 'u'; }

static int measure(Text word) {
  int n = 0;
  for (size_t i = 1; i < word.size(); i++) n += is_vowel(word[i - 1]) && !is_vowel(word[i]);
  return n;
}

static void reduce(std::string &word) {
  for (const auto &[least, rules] : phases)
    for (const auto &[ending, replacement] : rules) {
      if (word.size() <= ending.size() || !word.ends_with(ending)) continue;
      size_t rest = word.size() - ending.size();
      if (measure(Text(word).substr(0, rest)) >= least) word.resize(rest), word += replacement;
      break;
    }
}

int main(int, char **argv) {
  int64_t words = atoll(argv[1]), removed = 0, unchanged = 0;
  boost::unordered_flat_set<std::string> stems;
  std::string word, stem;
  for (int64_t w = 0; w < words; w++) {
    word = fronts[rnd(std::size(fronts))];
    word += roots[rnd(std::size(roots))];
    for (int i = 0; i < 2; i++) word += tails[rnd(std::size(tails))];
    reduce(stem = word);
    stems.insert(stem);
    removed += word.size() - stem.size();
    unchanged += stem == word;
  }
  printf("%zu %" PRId64 " %" PRId64 " %s\n", stems.size(), removed, unchanged,
         std::max_element(stems.begin(), stems.end())->c_str());
}
