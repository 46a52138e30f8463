// Breaking Vigenere's cipher by the index of coincidence. See vigenere.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <array>
#include <sstream>
#include <string>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr char sample[] = "when the evening train had left the station the three children went back along "
                          "the quiet road to their house and talked of all the strange things they had seen";
using Counts = std::array<int, 26>;

static std::string shifted(std::string text, const std::vector<int> &key) {
  size_t at = 0;
  for (char &c : text) {
    c = 'a' + (c - 'a' + key[at] + 26) % 26;
    if (++at == key.size()) at = 0;
  }
  return text;
}

static std::vector<std::string> columns(const std::string &text, int period) {
  std::vector<std::string> result(period);
  for (int first = 0; first < period; first++)
    for (size_t i = first; i < text.size(); i += period) result[first] += text[i];
  return result;
}

static Counts frequencies(const std::string &text) {
  Counts count{};
  for (char c : text) count[c - 'a']++;
  return count;
}

static double coincidence(const std::string &text) {
  int alike = 0;
  for (int n : frequencies(text)) alike += n * (n - 1);
  return alike / double(text.size() * (text.size() - 1));
}

static int period_of(const std::string &secret) {
  for (int period = 1; period <= 11; period++) {
    double sum = 0;
    for (const std::string &c : columns(secret, period)) sum += coincidence(c);
    if (sum > 0.065 * period) return period;
  }
  return 12;
}

static int best_shift(const Counts &seen, const Counts &usual) {
  int best = 0, most = 0;
  for (int k = 0; k < 26; k++) {
    int fit = 0;
    for (int c = 0; c < 26; c++) fit += usual[c] * seen[(c + k) % 26];
    if (fit >= most) most = fit, best = k;
  }
  return best;
}

int main(int, char **argv) {
  int64_t messages = atoll(argv[1]), broken = 0, lengths = 0;
  std::vector<std::string> words;
  std::string letters;
  std::istringstream in(sample);
  for (std::string word; in >> word;) words.push_back(word), letters += word;
  Counts english = frequencies(letters);
  for (int64_t m = 0; m < messages; m++) {
    std::string plain;
    for (int i = 0; i < 100; i++) plain += words[rnd(words.size())];
    std::vector<int> key(3 + rnd(7)), undo;
    for (int &k : key) k = rnd(26);
    std::string secret = shifted(plain, key);
    int period = period_of(secret);
    for (const std::string &c : columns(secret, period)) undo.push_back(-best_shift(frequencies(c), english));
    lengths += period;
    broken += shifted(secret, undo) == plain;
  }
  printf("%" PRId64 " %" PRId64 "\n", broken, lengths);
}
