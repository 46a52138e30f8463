// Voronoi cells by clipping polygons. See voronoi.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <cassert>
#include <cmath>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int wells = 40;
struct Point {
  double x, y;
  bool operator==(const Point &) const = default;
};
using Polygon = std::vector<Point>;

template <class F> static void each_side(const Polygon &polygon, F f) {
  for (size_t i = 0, n = polygon.size(); i < n; i++) f(polygon[i], polygon[i + 1 < n ? i + 1 : 0]);
}

static double excess(Point p, Point a, Point b) {
  return (p.x - (a.x + b.x) / 2) * (b.x - a.x) + (p.y - (a.y + b.y) / 2) * (b.y - a.y);
}

static void clip(const Polygon &polygon, Point a, Point b, Polygon &result) {
  result.clear();
  each_side(polygon, [&](const Point &p, const Point &q) {
    double s = excess(p, a, b), t = excess(q, a, b);
    if (s <= 0) result.push_back(p);
    if (s * t < 0) {
      double k = s / (s - t);
      result.push_back({p.x + k * (q.x - p.x), p.y + k * (q.y - p.y)});
    }
  });
}

int main(int, char **argv) {
  int64_t districts = atoll(argv[1]), corners = 0;
  double greatest = 0, fences = 0;
  Polygon cell, spare;
  for (int64_t d = 0; d < districts; d++) {
    Point sites[wells];
    for (Point &site : sites) site = {rnd(1000003) / 1000003.0, rnd(1000003) / 1000003.0};
    double total = 0, largest = 0;
    for (Point here : sites) {
      cell = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
      for (Point there : sites)
        if (there != here) clip(cell, here, there, spare), cell.swap(spare);
      corners += cell.size();
      double twice = 0, fence = 0;
      each_side(cell, [&](Point p, Point q) {
        twice += p.x * q.y - q.x * p.y;
        fence += sqrt((q.x - p.x) * (q.x - p.x) + (q.y - p.y) * (q.y - p.y));
      });
      total += twice / 2;
      largest = std::max(largest, twice / 2);
      fences += fence;
    }
    assert(fabs(total - 1) < 1e-9);
    greatest += largest;
  }
  printf("%" PRId64 " %.6f %.6f\n", corners, greatest / districts, fences / districts);
}
