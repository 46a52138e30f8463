// The chances of a dealer's final hand, with a table of the hands already met. See blackjack.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <numeric>
#include <boost/unordered/unordered_flat_map.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int stand = 17, bust = 22;
using Cards = std::array<uint8_t, 10>;
using Chances = std::array<double, bust - stand + 1>;
static boost::unordered_flat_map<Cards, Chances> known;

static int worth(const Cards &hand) {
  int points = 0;
  for (int card = 0; card < 10; card++) points += (card + 1) * hand[card];
  return hand[0] > 0 && points <= 11 ? points + 10 : points;
}

static Chances outcomes(Cards &hand, Cards &shoe) {
  if (auto at = known.find(hand); at != known.end()) return at->second;
  Chances chance{};
  if (int points = worth(hand); points >= stand) {
    chance[std::min(points, bust) - stand] = 1.0;
    return chance;
  }
  double remaining = std::accumulate(shoe.begin(), shoe.end(), 0);
  for (int card = 0; card < 10; card++) {
    if (shoe[card] == 0) continue;
    double share = shoe[card] / remaining;
    hand[card]++, shoe[card]--;
    Chances after = outcomes(hand, shoe);
    hand[card]--, shoe[card]++;
    for (size_t w = 0; w < chance.size(); w++) chance[w] += after[w] * share;
  }
  known.emplace(hand, chance);
  return chance;
}

int main(int, char **argv) {
  int64_t shoes = atoll(argv[1]), hands = 0;
  double busts = 0, mean = 0;
  for (int64_t s = 0; s < shoes; s++) {
    Cards hand{}, shoe;
    for (int card = 0; card < 9; card++) shoe[card] = 2 + rnd(6);
    shoe[9] = 8 + rnd(24);
    known.clear();
    Chances chance = outcomes(hand, shoe);
    hands += known.size();
    busts += chance.back();
    double sum = 0;
    for (int w = stand; w < bust; w++) sum += w * chance[w - stand];
    mean += sum;
  }
  printf("%" PRId64 " %.6f %.6f\n", hands, busts, mean);
}
