// Byte-pair encoding, with numbered tokens. See bytepairs.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <string>
#include <tuple>
#include <vector>
#include <boost/unordered/unordered_flat_map.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr std::string_view onsets[] = {"b", "ch", "d", "l", "m", "pr", "s", "st", "t", "th"};
constexpr std::string_view rhymes[] = {"a", "an", "e", "er", "ing", "ion", "o", "ou"};
constexpr int merges = 40;
using Pair = std::pair<int, int>;
struct Word {
  std::vector<int> pieces;
  int count;
};

static void join(std::vector<int> &pieces, Pair pair, int token) {
  size_t kept = 0;
  for (size_t i = 0; i < pieces.size(); i++)
    if (pieces[i] == pair.first && i + 1 < pieces.size() && pieces[i + 1] == pair.second) pieces[kept++] = token, i++;
    else pieces[kept++] = pieces[i];
  pieces.resize(kept);
}

int main(int, char **argv) {
  int64_t texts = atoll(argv[1]), tokens = 0, letters = 0;
  boost::unordered_flat_map<Pair, int> pairs;
  for (int64_t t = 0; t < texts; t++) {
    boost::unordered_flat_map<std::string, int> frequency;
    for (int i = 0; i < 500; i++) {
      std::string word;
      for (int k = rnd(3); k >= 0; k--) word += onsets[rnd(10)], word += rhymes[rnd(8)];
      frequency[word]++;
    }
    std::vector<std::string> spelling;
    for (char c = 'a'; c <= 'z'; c++) spelling.emplace_back(1, c);
    std::vector<Word> corpus;
    for (const auto &[word, count] : frequency) {
      corpus.push_back({{word.begin(), word.end()}, count});
      for (int &piece : corpus.back().pieces) piece -= 'a';
    }

    auto spelt = [&](Pair p) { return std::tie(spelling[p.first], spelling[p.second]); };
    for (int m = 0; m < merges; m++) {
      pairs.clear();
      for (const auto &[pieces, count] : corpus)
        for (size_t i = 1; i < pieces.size(); i++) pairs[{pieces[i - 1], pieces[i]}] += count;
      Pair best;
      int most = 0;
      for (auto [pair, count] : pairs)
        if (count > most || (count == most && spelt(pair) < spelt(best))) best = pair, most = count;
      std::string both = spelling[best.first] + spelling[best.second];
      size_t token = std::ranges::find(spelling, both) - spelling.begin();
      if (token == spelling.size()) spelling.push_back(both);
      for (Word &word : corpus) join(word.pieces, best, token);
      letters += both.size();
    }
    for (const auto &[pieces, count] : corpus) tokens += pieces.size() * count;
  }
  printf("%" PRId64 " %" PRId64 "\n", tokens, letters);
}
