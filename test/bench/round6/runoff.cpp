// Instant runoff, with the candidates numbered in order of name. See runoff.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <bit>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int names = 8, voters = 500;
using Candidates = unsigned;  // a bit for each
using Votes = std::array<int, names>;

struct Ballot {
  int size = 0;
  std::array<uint8_t, names> ranking{};
  auto begin() const { return ranking.begin(); }
  auto end() const { return ranking.begin() + size; }
};

static Ballot ballot() {
  Ballot b;
  for (int i = 2 + rnd(6); i > 0; i--)
    if (int name = rnd(names); std::ranges::find(b, name) == b.end()) b.ranking[b.size++] = name;
  return b;
}

static Votes count(const std::vector<Ballot> &ballots, Candidates standing) {
  Votes votes{};
  for (const Ballot &b : ballots)
    for (int c : b)
      if (standing >> c & 1) {
        votes[c]++;
        break;
      }
  return votes;
}

static bool beats(const std::vector<Ballot> &ballots, int a, int b) {
  Votes votes = count(ballots, 1 << a | 1 << b);
  return votes[a] > votes[b];
}

int main(int, char **argv) {
  constexpr Candidates candidates = (1 << names) - 1;
  int64_t elections = atoll(argv[1]), led = 0, unbeaten = 0;
  Votes wins{};
  std::vector<Ballot> ballots(voters);
  for (int64_t election = 0; election < elections; election++) {
    for (Ballot &b : ballots) b = ballot();
    Candidates standing = candidates;
    while (std::popcount(standing) > 1) {
      Votes votes = count(ballots, standing);
      int loser = std::countr_zero(standing);
      for (int c = loser + 1; c < names; c++)
        if (standing >> c & 1 && votes[c] < votes[loser]) loser = c;
      standing &= ~(1 << loser);
    }
    int winner = std::countr_zero(standing);
    wins[winner]++;
    Votes firsts = count(ballots, candidates);
    led += firsts[winner] == std::ranges::max(firsts);
    bool all = true;
    for (int rival = 0; rival < names && all; rival++) all = rival == winner || beats(ballots, winner, rival);
    unbeaten += all;
  }
  printf("%" PRId64 " %" PRId64 " [", led, unbeaten);
  for (int c = 0; c < names; c++) printf("%d%s", wins[c], c + 1 < names ? " " : "]\n");
}
