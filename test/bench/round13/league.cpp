// Play a football season many times over. See league.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <iterator>
#include <numeric>
#include <tuple>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr const char *clubs[] = {"Albion", "Athletic", "Borough", "City", "County", "Dynamo",
                                 "Forest", "Harriers", "Hotspur", "Olympic", "Orient", "Rangers",
                                 "Rovers", "Thistle", "Town", "United", "Villa", "Wanderers"};
constexpr int n = std::size(clubs);
struct Line {
  int points, scored, conceded;
};

static int goals(double advantage) {
  int count = 0;
  for (int chance = 0; chance < 6; chance++) count += rnd(1000) < 210 * advantage;
  return count;
}

static void note(Line &line, int scored, int conceded) {
  line.scored += scored;
  line.conceded += conceded;
  line.points += scored > conceded ? 3 : scored == conceded;
}

static void print_most(const int (&counts)[n]) {
  int best = 0;
  for (int club = 1; club < n; club++)
    if (counts[club] >= counts[best]) best = club;
  printf("[%d %s] ", counts[best], clubs[best]);
}

int main(int, char **argv) {
  int64_t seasons = atoll(argv[1]), winning_points = 0;
  int strength[n], titles[n] = {}, relegations[n] = {}, standing[n];
  for (int &s : strength) s = 80 + rnd(40);
  for (int64_t season = 0; season < seasons; season++) {
    Line table[n] = {};
    for (int home = 0; home < n; home++)
      for (int away = 0; away < n; away++) {
        if (home == away) continue;
        int ours = goals(1.15 * strength[home] / strength[away]);
        int theirs = goals(double(strength[away]) / strength[home]);
        note(table[home], ours, theirs);
        note(table[away], theirs, ours);
      }
    std::iota(standing, standing + n, 0);
    std::ranges::sort(standing, std::ranges::greater{}, [&](int club) {
      auto [points, scored, conceded] = table[club];
      return std::tuple(points, scored - conceded, scored, club);
    });
    titles[standing[0]]++;
    winning_points += table[standing[0]].points;
    for (int place = n - 3; place < n; place++) relegations[standing[place]]++;
  }
  print_most(titles);
  print_most(relegations);
  printf("%" PRId64 "\n", winning_points);
}
