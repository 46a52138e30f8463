// Ordering stock by Bellman's recursion. See restocking.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <numeric>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int weeks = 52, shelf = 40, most_wanted = 15;
constexpr double price = 9, unit_cost = 5, delivery = 12;

int main(int, char **argv) {
  int64_t products = atoll(argv[1]), ordered = 0;
  double profit = 0;
  for (int64_t p = 0; p < products; p++) {
    std::array<double, most_wanted + 1> chance;
    for (double &w : chance) w = 1 + rnd(10);
    double sum = std::accumulate(chance.begin(), chance.end(), 0.0), rent = (1 + rnd(8)) / 10.0;
    for (double &w : chance) w /= sum;

    std::array<double, shelf + 1> value{}, opening;
    std::array<int, shelf + 1> policy;
    for (int week = weeks; week >= 1; week--) {
      for (int s = 0; s <= shelf; s++) {
        double expected = 0;
        for (int d = 0; d <= most_wanted; d++)
          expected += chance[d] * (price * std::min(d, s) + value[std::max(0, s - d)]);
        opening[s] = expected - rent * s;
      }
      for (int s = 0; s <= shelf; s++) {
        double best = opening[s];
        int choice = 0;
        for (int amount = 1; amount <= shelf - s; amount++) {
          double outcome = opening[s + amount] - delivery - unit_cost * amount;
          if (outcome > best) best = outcome, choice = amount;
        }
        value[s] = best, policy[s] = choice;
      }
      ordered += std::accumulate(policy.begin(), policy.end(), 0);
    }
    profit += value[0];
  }
  printf("%.3f %" PRId64 "\n", profit, ordered);
}
