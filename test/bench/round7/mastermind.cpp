// Mastermind by the guess with the best worst case. See mastermind.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <climits>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int pegs = 4, colours = 6;
using Code = std::array<uint8_t, pegs>;

// Both counts in one number.
static int reply(const Code &guess, const Code &code) {
  int black = 0, shared = 0, in_guess[colours] = {}, in_code[colours] = {};
  for (int i = 0; i < pegs; i++) black += guess[i] == code[i], in_guess[guess[i]]++, in_code[code[i]]++;
  for (int c = 0; c < colours; c++) shared += std::min(in_guess[c], in_code[c]);
  return black * (pegs + 1) + shared - black;
}

static int worst_case(const Code &guess, const std::vector<Code> &possible) {
  std::array<int, (pegs + 1) * (pegs + 1)> count{};
  for (const Code &code : possible) count[reply(guess, code)]++;
  return std::ranges::max(count);
}

int main(int, char **argv) {
  int64_t games = atoll(argv[1]), guesses = 0, longest = 0;
  std::vector<Code> codes;
  for (uint8_t a = 0; a < colours; a++)
    for (uint8_t b = 0; b < colours; b++)
      for (uint8_t c = 0; c < colours; c++)
        for (uint8_t d = 0; d < colours; d++) codes.push_back({a, b, c, d});
  for (int64_t game = 0; game < games; game++) {
    Code secret, guess;
    for (uint8_t &p : secret) p = rnd(colours);
    for (uint8_t &p : guess) p = rnd(colours);
    std::vector<Code> possible = codes;
    int64_t turns = 1;
    for (; guess != secret; turns++) {
      int answer = reply(guess, secret), least = INT_MAX;
      std::erase_if(possible, [&](const Code &code) { return reply(guess, code) != answer; });
      for (const Code &code : possible)
        if (int worst = worst_case(code, possible); worst < least) least = worst, guess = code;
    }
    guesses += turns;
    longest = std::max(longest, turns);
  }
  printf("%" PRId64 " %" PRId64 "\n", guesses, longest);
}
