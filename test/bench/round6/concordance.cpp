// An index of words, and phrases looked up in it. See concordance.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <cctype>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>
#include <boost/unordered/unordered_flat_map.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int lines = 400, queries = 200;
static std::vector<std::string> vocabulary(600);
using Place = std::pair<int, int>;

struct Hash : boost::hash<std::string_view> {
  using is_transparent = void;
};
using Index = boost::unordered_flat_map<std::string, std::vector<Place>, Hash, std::equal_to<>>;

static std::string sentence(int length) {
  std::string text;
  for (int i = 0; i < length; i++) {
    if (i) text += ' ';
    text += vocabulary[rnd(1 + rnd(1 + rnd(vocabulary.size())))];
  }
  text[0] = std::toupper(text[0]);
  return text;
}

// Calls f with each word of the text, in small letters.
template <class F> static void each_word(std::string text, F f) {
  for (char &c : text) c = std::tolower(c);
  for (size_t from = 0, to; from < text.size(); from = to + 1) {
    to = std::min(text.find(' ', from), text.size());
    f(std::string_view(text).substr(from, to - from));
  }
}

int main(int, char **argv) {
  int64_t volumes = atoll(argv[1]), entries = 0, hits = 0, check = 0;
  for (std::string &w : vocabulary)
    for (int i = 2 + rnd(6); i > 0; i--) w += "etaoinshrdlucmfw"[rnd(16)];
  std::vector<std::string> book(lines);
  std::vector<std::span<const Place>> phrase;  // the places of each word, in order
  for (int64_t volume = 0; volume < volumes; volume++) {
    for (std::string &line : book) line = sentence(6 + rnd(8));
    Index index;
    for (int number = 1; number <= lines; number++) {
      int place = 0;
      each_word(book[number - 1], [&](std::string_view w) { index[std::string(w)].emplace_back(number, ++place); });
    }
    entries += index.size();
    for (int query = 0; query < queries; query++) {
      phrase.clear();
      each_word(sentence(1 + rnd(3)), [&](std::string_view w) {
        auto at = index.find(w);
        phrase.push_back(at == index.end() ? std::span<const Place>() : at->second);
      });
      check *= 31;
      int previous = 0;
      for (auto [number, place] : phrase[0]) {
        size_t k = 1;
        while (k < phrase.size() && std::ranges::binary_search(phrase[k], Place(number, place + k))) k++;
        if (k < phrase.size()) continue;
        hits++;
        if (number != previous) check += previous = number;
      }
      check %= 1000000007;
    }
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", entries, hits, check);
}
