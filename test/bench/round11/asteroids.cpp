// Close approaches of asteroids, by Kepler's equation. See asteroids.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <cmath>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr double pi = 3.141592653589793;
constexpr int days = 3650, interval = 5;
struct Orbit {
  double a, e, tilt, perihelion, phase;
};
struct Point {
  double x, y, z;
};
constexpr Orbit earth{1.0, 0.0167, 0.0, 1.8, 0.0};

static double eccentric_anomaly(double mean, double e) {
  double x = mean, correction;
  do {
    correction = (x - e * sin(x) - mean) / (1 - e * cos(x));
    x -= correction;
  } while (fabs(correction) >= 1e-10);
  return x;
}

static Point place(const Orbit &orbit, double years) {
  auto [a, e, tilt, perihelion, phase] = orbit;
  double anomaly = eccentric_anomaly(phase + 2 * pi * years / sqrt(a * a * a), e);
  double u = a * (cos(anomaly) - e), v = a * sqrt(1 - e * e) * sin(anomaly);
  double x = u * cos(perihelion) - v * sin(perihelion), y = u * sin(perihelion) + v * cos(perihelion);
  return {x, y * cos(tilt), y * sin(tilt)};
}

static double distance(Point p, Point q) {
  double x = p.x - q.x, y = p.y - q.y, z = p.z - q.z;
  return sqrt(x * x + y * y + z * z);
}

static double uniform(double low, double high) { return low + (high - low) * rnd(100000) / 100000; }

int main(int, char **argv) {
  int64_t count = atoll(argv[1]), near = 0;
  std::vector<Point> track;
  for (int day = 0; day <= days; day += interval) track.push_back(place(earth, day / 365.25));
  double nearest = INFINITY, sum = 0;
  for (int64_t i = 0; i < count; i++) {
    Orbit orbit{uniform(0.8, 2.8), uniform(0, 0.7), uniform(0, 0.3), uniform(0, 2 * pi), uniform(0, 2 * pi)};
    double approach = INFINITY;
    for (size_t k = 0; k < track.size(); k++)
      approach = std::min(approach, distance(track[k], place(orbit, k * interval / 365.25)));
    near += approach < 0.1;
    nearest = std::min(nearest, approach);
    sum += approach;
  }
  printf("%" PRId64 " %.6f %.6f\n", near, nearest, sum / count);
}
