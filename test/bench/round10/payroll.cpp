// A weekly payroll from time cards. See payroll.setl.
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

constexpr int staff = 2000;
constexpr const char *departments[] = {"assembly", "dispatch", "office", "paint", "sales", "stores"};
constexpr struct {
  int bottom, top, share;
} bands[] = {{0, 24000, 0}, {24000, 96000, 20}, {96000, 1000000, 40}};
struct Employee {
  int department, rate, manager;
  bool pension;
  int64_t earned;
};
struct Card {
  int id, day, worked;
};

int main(int, char **argv) {
  int64_t weeks = atoll(argv[1]), taxes = 0, overtime[6] = {};
  std::vector<Employee> employees(staff + 1);
  for (int id = 1; id <= staff; id++)
    employees[id] = {int(rnd(6)), int(1200 + rnd(2400)), id == 1 ? 0 : int(1 + rnd(id / 2)), rnd(3) > 0, 0};

  std::vector<Card> cards;
  std::vector<int> hours;
  for (int64_t week = 0; week < weeks; week++) {
    cards.clear();
    for (int day = 1; day <= 6; day++)
      for (int id = 1; id <= staff; id++)
        if (rnd(6) > 0) cards.push_back({id, day, int(6 + rnd(5))});
    hours.assign(staff + 1, 0);
    for (auto [id, day, worked] : cards) hours[id] += day == 6 ? worked + worked / 2 : worked;
    for (int id = 1; id <= staff; id++) {
      Employee &e = employees[id];
      int extra = std::max(0, hours[id] - 40), gross = e.rate * hours[id] + e.rate * extra / 2;
      int taxable = e.pension ? gross - gross / 20 : gross;
      for (auto [bottom, top, share] : bands)
        if (taxable > bottom) taxes += (std::min(taxable, top) - bottom) * share / 100;
      overtime[e.department] += extra;
      e.earned += gross;
    }
  }

  std::vector<int64_t> team_cost(staff + 1);
  for (int id = 1; id <= staff; id++) team_cost[id] = employees[id].earned;
  for (int id = staff; id >= 2; id--) team_cost[employees[id].manager] += team_cost[id];
  int busiest = 0;
  for (int d = 1; d < 6; d++)
    if (overtime[d] >= overtime[busiest]) busiest = d;
  printf("%" PRId64 " %s %" PRId64 " %" PRId64 " %" PRId64 "\n", taxes, departments[busiest], overtime[busiest],
         team_cost[1], team_cost[2]);
}
