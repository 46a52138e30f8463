// File a mailing list under Soundex codes. See soundex.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr std::string_view syllables[] = {"ash", "ber", "croft", "den", "el", "ford", "gar", "ham",
                                          "ing", "john", "kin", "ley", "mac", "nor", "o'", "pher",
                                          "quin", "rob", "son", "ton", "ul", "van", "wick", "zy"};
constexpr std::string_view first_names[] = {"Ann", "bernard", "Clare", "DAVID", "edith", "Frank", "grace", "Henry"};
constexpr std::string_view sounds[] = {"BFPV", "CGJKQSXZ", "DT", "L", "MN", "R"};
static char digit[128];

static std::string tidy(std::string_view text) {
  std::string result;
  for (char c : text) {
    if (c >= 'a' && c <= 'z') c -= 'a' - 'A';
    if (c >= 'A' && c <= 'Z') result += c;
  }
  return result;
}

static std::string soundex(std::string_view name) {
  std::string code(1, name[0]);
  char previous = digit[int(name[0])];
  for (int c : name.substr(1)) {
    if (c == 'H' || c == 'W') continue;
    if (digit[c] && digit[c] != previous) code += digit[c];
    previous = digit[c];
  }
  code.resize(4, '0');
  return code;
}

int main(int, char **argv) {
  int64_t entries = atoll(argv[1]), repeats = 0;
  for (int i = 0; i < 6; i++)
    for (int c : sounds[i]) digit[c] = '1' + i;
  boost::unordered_flat_map<std::string, boost::unordered_flat_set<std::string>> filed;
  std::string entry;
  for (int64_t i = 0; i < entries; i++) {
    entry.assign(rnd(3), ' ');
    for (int k = 2 + rnd(2); k--;) entry += syllables[rnd(std::size(syllables))];
    entry += ", ";
    entry += first_names[rnd(std::size(first_names))];
    std::string_view text = entry;
    size_t comma = text.find(',');
    std::string surname = tidy(text.substr(0, comma)), forename = tidy(text.substr(comma + 1));
    repeats += !filed[soundex(surname) + forename[0]].insert(surname).second;
  }
  size_t total = 0;
  std::pair<size_t, std::string_view> commonest;
  for (const auto &[key, names] : filed) {
    total += names.size();
    commonest = std::max(commonest, {names.size(), key});
  }
  printf("%" PRId64 " %zu %zu %s %zu\n", repeats, total, filed.size(), commonest.second.data(), commonest.first);
}
