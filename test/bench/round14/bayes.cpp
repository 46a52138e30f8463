// Sort mail into folders by the naive rule of Bayes. See bayes.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>
#include <boost/unordered/unordered_flat_map.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int folders = 4, vocabulary = 3000;
using Word = std::string_view;
struct Folder {
  boost::unordered_flat_map<Word, int> seen;
  int words = 0, filed = 0;
};

int main(int, char **argv) {
  int64_t messages = atoll(argv[1]);
  std::vector<std::string> lexicon(vocabulary);
  for (std::string &word : lexicon)
    for (int k = 3 + rnd(6); k--;) word += 'a' + rnd(26);
  Folder mail[folders];
  int mistakes[folders * folders] = {};
  std::vector<Word> message;
  for (int64_t m = 0; m < messages; m++) {
    int truth = rnd(folders), guess = 0;
    message.resize(10 + rnd(30));
    for (Word &word : message) word = lexicon[rnd(8) == 0 ? 300 * truth + rnd(600) : rnd(1 + rnd(vocabulary))];

    double best = -INFINITY;
    for (int f = 0; f < folders; f++) {
      const auto &[seen, words, filed] = mail[f];
      double score = log(filed + 1);
      for (Word word : message) {
        auto at = seen.find(word);
        score += log(((at == seen.end() ? 0 : at->second) + 1.0) / (words + vocabulary));
      }
      if (score > best) best = score, guess = f;
    }
    if (guess != truth) mistakes[truth * folders + guess]++;

    mail[truth].filed++;
    mail[truth].words += message.size();
    for (Word word : message) mail[truth].seen[word]++;
  }
  size_t entries = 0;
  for (const Folder &folder : mail) entries += folder.seen.size();
  std::ranges::sort(mistakes);
  std::string list;
  for (int n : mistakes)
    if (n) list += (list.empty() ? "" : " ") + std::to_string(n);
  printf("%zu [%s]\n", entries, list.c_str());
}
