// An epidemic in homes and offices. See epidemic.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int days = 150;

int main(int, char **argv) {
  int n = atoi(argv[1]);
  std::vector<int> home(n), office(n), well_on(n), ill, susceptible, at_home(n / 3), at_office(n / 20);
  for (int &h : home) h = rnd(n / 3);
  for (int &o : office) o = rnd(n / 20);
  for (int p = 0; p < n; p++)
    if (rnd(200) == 0) ill.push_back(p), well_on[p] = 7;
    else susceptible.push_back(p);

  size_t peak = 0, days_lost = 0;
  int peak_day = 0;
  for (int day = 1; day <= days; day++) {
    std::ranges::fill(at_home, 0);
    std::ranges::fill(at_office, 0);
    for (int p : ill) {
      at_home[home[p]]++;
      if (day % 7 != 0 && day % 7 != 6) at_office[office[p]]++;
    }
    size_t spared = 0;
    for (int p : susceptible) {
      int risk = 60 * at_home[home[p]] + 9 * at_office[office[p]];
      if (risk > 0 && rnd(1000) < risk) ill.push_back(p), well_on[p] = day + 4 + rnd(7);
      else susceptible[spared++] = p;
    }
    susceptible.resize(spared);
    std::erase_if(ill, [&](int p) { return well_on[p] == day; });
    days_lost += ill.size();
    if (ill.size() > peak) peak = ill.size(), peak_day = day;
  }
  printf("%zu %zu %d %zu\n", susceptible.size(), peak, peak_day, days_lost);
}
