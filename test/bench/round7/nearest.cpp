// Nearest neighbours in a k-d tree. See nearest.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <memory>
#include <span>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int dimensions = 3;
constexpr int64_t extent = 100000;
using Point = std::array<int, dimensions>;
struct Tree {
  Point pivot;
  int axis;
  std::unique_ptr<Tree> below, above;
};

static Point point() {
  Point p;
  for (int &x : p) x = rnd(extent);
  return p;
}

static std::unique_ptr<Tree> build(std::span<Point> points, int axis) {
  if (points.empty()) return nullptr;
  auto tree = std::make_unique<Tree>();
  tree->pivot = points[0], tree->axis = axis;
  auto middle = std::stable_partition(points.begin() + 1, points.end(),
                                      [&](const Point &p) { return p[axis] < tree->pivot[axis]; });
  int following = (axis + 1) % dimensions;
  tree->below = build({points.begin() + 1, middle}, following);
  tree->above = build({middle, points.end()}, following);
  return tree;
}

static int64_t square(int64_t x) { return x * x; }

static int64_t nearest(const Tree *tree, const Point &q, int64_t best) {
  if (!tree) return best;
  int64_t distance = 0;
  for (int k = 0; k < dimensions; k++) distance += square(tree->pivot[k] - q[k]);
  int offset = q[tree->axis] - tree->pivot[tree->axis];
  const Tree *near = tree->below.get(), *far = tree->above.get();
  if (offset >= 0) std::swap(near, far);
  best = nearest(near, q, std::min(best, distance));
  return square(offset) < best ? nearest(far, q, best) : best;
}

int main(int, char **argv) {
  int64_t n = atoll(argv[1]), total = 0, farthest = 0;
  std::vector<Point> points(n);
  std::ranges::generate(points, point);
  auto tree = build(points, 0);
  for (int64_t i = 0; i < n; i++) {
    int64_t d = nearest(tree.get(), point(), dimensions * square(extent));
    total += d;
    farthest = std::max(farthest, d);
  }
  printf("%" PRId64 " %" PRId64 "\n", total, farthest);
}
