// Imitate an author with a Markov chain on pairs of words. See babble.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <functional>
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

constexpr int vocabulary = 600;
using Word = std::string_view;

int main(int, char **argv) {
  int64_t book_length = atoll(argv[1]), sentences = 0, letters = 0;
  std::vector<std::string> words(vocabulary);
  for (std::string &word : words)
    for (int k = 2 + rnd(6); k--;) word += 'a' + rnd(26);
  std::vector<Word> book(book_length);
  for (Word &word : book) word = words[rnd(1 + rnd(1 + rnd(vocabulary)))];

  boost::unordered_flat_map<std::pair<Word, Word>, std::vector<Word>> followers;
  for (int64_t i = 0; i + 2 < book_length; i++) followers[{book[i], book[i + 1]}].push_back(book[i + 2]);

  boost::unordered_flat_map<Word, int> uses;
  Word older = book[0], newer = book[1];
  for (int64_t i = 0; i < 2 * book_length; i++) {
    auto at = followers.find({older, newer});
    if (at == followers.end() || rnd(20) == 0) {
      int64_t start = rnd(book_length - 1);
      older = book[start], newer = book[start + 1];
      sentences++;
    } else {
      older = newer, newer = at->second[rnd(at->second.size())];
    }
    uses[newer]++;
    letters += newer.size();
  }

  std::vector<std::pair<int, Word>> ranking;
  for (auto [word, n] : uses) ranking.emplace_back(n, word);
  std::ranges::partial_sort(ranking, ranking.begin() + 3, std::greater{});
  printf("%zu %" PRId64 " %" PRId64, followers.size(), sentences, letters);
  for (int i = 0; i < 3; i++) printf(" %s:%d", ranking[i].second.data(), ranking[i].first);
  puts("");
}
