// Shortest routes by Bellman and Ford over roads read from text. See routes.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <sstream>
#include <vector>

struct Road {
  int source, target;
  int64_t miles;
};

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

static std::stringstream survey(int towns, int roads) {
  std::stringstream text;
  text << towns << " 1000000000\n";
  for (int i = 0; i < roads; i++)
    text << rnd(towns) + 1 << ' ' << rnd(towns) + 1 << ' ' << rnd(500) + 1 << '\n';
  return text;
}

int main(int, char **argv) {
  int64_t starts = atoll(argv[1]), towns, far, reached = 0, check = 0;
  std::stringstream text = survey(2000, 8000);
  text >> towns >> far;
  std::vector<Road> roads;
  for (Road road; text >> road.source >> road.target >> road.miles;) roads.push_back(road);
  std::vector<int64_t> distance;
  for (int64_t start = 1; start <= starts; start++) {
    distance.assign(towns + 1, far);
    distance[start % towns + 1] = 0;
    for (bool improved = true; improved;) {
      improved = false;
      for (auto [source, target, miles] : roads)
        if (distance[source] + miles < distance[target]) {
          distance[target] = distance[source] + miles;
          improved = true;
        }
    }
    for (int64_t d : distance)
      if (d < far) reached++, check += d;
  }
  printf("%" PRId64 " %" PRId64 "\n", reached, check);
}
