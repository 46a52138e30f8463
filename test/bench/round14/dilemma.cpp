// Evolve players of the repeated prisoner's dilemma. See dilemma.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <numeric>
#include <set>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int players = 30, turns = 20, genes = 16;
constexpr int payoff[2][2] = {{3, 0}, {5, 1}};
using Strategy = std::array<uint8_t, genes>;
struct History {
  int older, newer;
};
static std::array<Strategy, players> population;
static std::array<int, players> earnings;

static int reply(const Strategy &strategy, History own, History other) {
  return strategy[8 * own.older + 4 * own.newer + 2 * other.older + other.newer];
}

static void play(int i, int j) {
  History mine{}, yours{};
  for (int turn = 0; turn < turns; turn++) {
    int a = reply(population[i], mine, yours), b = reply(population[j], yours, mine);
    earnings[i] += payoff[a][b];
    earnings[j] += payoff[b][a];
    mine = {mine.newer, a}, yours = {yours.newer, b};
  }
}

static const Strategy &chosen() {
  int i = rnd(players), j = rnd(players);
  return population[earnings[i] >= earnings[j] ? i : j];
}

static Strategy offspring() {
  const Strategy &mother = chosen();
  Strategy child = chosen();
  std::copy_n(mother.begin(), rnd(genes + 1), child.begin());
  for (uint8_t &g : child) g ^= rnd(100) == 0;
  return child;
}

int main(int, char **argv) {
  int64_t generations = atoll(argv[1]), wealth = 0, peaceful = 0;
  for (Strategy &strategy : population)
    for (uint8_t &g : strategy) g = rnd(2);
  for (int64_t generation = 0; generation < generations; generation++) {
    earnings.fill(0);
    for (int i = 0; i < players; i++)
      for (int j = i + 1; j < players; j++) play(i, j);
    int total = std::accumulate(earnings.begin(), earnings.end(), 0);
    wealth += total;
    peaceful += total > 2.5 * turns * players * (players - 1);
    std::array<Strategy, players> next;
    std::ranges::generate(next, offspring);
    population = next;
  }
  printf("%" PRId64 " %" PRId64 " %zu\n", wealth, peaceful, std::set(population.begin(), population.end()).size());
}
