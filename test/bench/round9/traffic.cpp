// Two lanes of traffic after Nagel and Schreckenberg. See traffic.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <cstring>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int road = 2000, top_speed = 5;
struct Car {
  int lane, place, speed;
};
static bool occupied[2][road];

static void survey(const std::vector<Car> &cars) {
  memset(occupied, 0, sizeof occupied);
  for (const Car &car : cars) occupied[car.lane][car.place] = true;
}

static int gap(int lane, int place) {
  for (int d = 1; d <= top_speed; d++)
    if (occupied[lane][(place + d) % road]) return d - 1;
  return top_speed;
}

static bool clear_behind(int lane, int place) {
  for (int d = 0; d <= top_speed; d++)
    if (occupied[lane][(place + road - d) % road]) return false;
  return true;
}

int main(int, char **argv) {
  int64_t seconds = atoll(argv[1]), distance = 0, changes = 0, standing = 0;
  std::vector<Car> cars;
  for (int lane : {0, 1})
    for (int place = 0; place < road; place++)
      if (rnd(100) < 15) cars.push_back({lane, place, 0});
  for (int64_t second = 0; second < seconds; second++) {
    survey(cars);
    for (auto &[lane, place, speed] : cars) {
      int other = 1 - lane, ahead = gap(lane, place);
      if (ahead <= speed && gap(other, place) > ahead && clear_behind(other, place)) lane = other, changes++;
    }
    survey(cars);
    for (auto &[lane, place, speed] : cars) {
      speed = std::min(speed + 1, gap(lane, place));
      if (speed > 0 && rnd(4) == 0) speed--;
      place = (place + speed) % road;
      distance += speed;
      standing += speed == 0;
    }
  }
  printf("%zu %" PRId64 " %" PRId64 " %" PRId64 "\n", cars.size(), distance, changes, standing);
}
