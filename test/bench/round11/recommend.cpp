// Recommend films by the Slope One rule. See recommend.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <bitset>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int films = 150;
struct Rating {
  int film, stars;
};
struct Viewer {
  std::bitset<films> seen;
  std::vector<Rating> ratings;
};
static struct {
  int lead, together;
} pairs[films][films];

int main(int, char **argv) {
  std::vector<Viewer> viewers(atoll(argv[1]));
  int quality[films], offered[films] = {};
  for (int &q : quality) q = rnd(3);
  for (Viewer &v : viewers) {
    int n = 5 + rnd(20);
    v.ratings.reserve(n);
    while (n--) {
      int film = std::min({rnd(films), rnd(films)}), stars = 1 + quality[film] + rnd(3);
      if (v.seen[film]) std::ranges::find(v.ratings, film, &Rating::film)->stars = stars;
      else v.seen[film] = true, v.ratings.push_back({film, stars});
    }
  }

  for (const Viewer &v : viewers)
    for (auto [a, x] : v.ratings)
      for (auto [b, y] : v.ratings)
        if (a != b) pairs[a][b].lead += x - y, pairs[a][b].together++;

  double promise = 0;
  for (const Viewer &v : viewers) {
    double best = -1e9;
    int choice = 0;
    for (int film = 0; film < films; film++) {
      if (v.seen[film]) continue;
      int points = 0, weight = 0;
      for (auto [seen, stars] : v.ratings) {
        auto [lead, together] = pairs[film][seen];
        points += lead + stars * together;
        weight += together;
      }
      if (weight > 0 && double(points) / weight >= best) best = double(points) / weight, choice = film;
    }
    offered[choice]++;
    promise += best;
  }
  int known = 0;
  for (const auto &row : pairs)
    for (const auto &p : row) known += p.together > 0;
  printf("%d %d %d %.6f\n", known, int(films - std::ranges::count(offered, 0)), std::ranges::max(offered),
         promise / viewers.size());
}
