// The lifts of an office block, tick by tick. See lifts.setl.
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

constexpr int storeys = 16, shafts = 4;
constexpr size_t capacity = 8;
struct Passenger {
  int goal, since;
};
using Queue = std::vector<Passenger>;
struct Lift {
  int level, heading = 1;
  Queue riders;
};
static Queue waiting[storeys];
static int now, slowest = 0;
static int64_t delivered = 0, delay = 0;

static void advance(Lift &lift) {
  int here = lift.level;
  std::erase_if(lift.riders, [&](Passenger p) {
    if (p.goal != here) return false;
    delivered++;
    delay += now - p.since;
    slowest = std::max(slowest, now - p.since);
    return true;
  });
  std::erase_if(waiting[here], [&](Passenger p) {
    bool boards = lift.riders.size() < capacity && (p.goal > here ? 1 : -1) == lift.heading;
    if (boards) lift.riders.push_back(p);
    return boards;
  });
  const Queue *first = lift.heading == 1 ? waiting + here + 1 : waiting;
  const Queue *last = lift.heading == 1 ? waiting + storeys : waiting + here;
  if (!lift.riders.empty() || std::any_of(first, last, [](const Queue &q) { return !q.empty(); }))
    lift.level += lift.heading;
  else
    lift.heading = -lift.heading;
}

int main(int, char **argv) {
  int ticks = atoi(argv[1]);
  Lift lifts[shafts];
  for (Lift &lift : lifts) lift.level = rnd(storeys);
  for (now = 1; now <= ticks; now++) {
    if (rnd(5) < 4) {
      int origin = rnd(3) == 0 ? 0 : rnd(storeys), destination = rnd(storeys);
      if (destination != origin) waiting[origin].push_back({destination, now});
    }
    for (Lift &lift : lifts) advance(lift);
  }
  size_t left = 0;
  for (const Queue &queue : waiting) left += queue.size();
  printf("%" PRId64 " %.4f %d %zu\n", delivered, double(delay) / delivered, slowest, left);
}
