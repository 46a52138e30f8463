// Free polyominoes by growth, each a sorted list of cells. See polyominoes.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <boost/container/static_vector.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

struct Cell {
  int8_t x, y;
  Cell(int x, int y) : x(x), y(y) {}
  int key() const { return x * 256 + y; }
  bool operator==(const Cell &) const = default;
  bool operator<(const Cell &other) const { return key() < other.key(); }
};
static size_t hash_value(Cell c) { return c.key(); }
constexpr int most = 16;
using Shape = boost::container::static_vector<Cell, most>;
using Border = boost::container::static_vector<Cell, 2 * most + 2>;
using Shapes = boost::unordered_flat_set<Shape>;

static Border border(const Shape &shape) {
  Border result;
  for (auto [x, y] : shape)
    for (Cell c : {Cell(x + 1, y), Cell(x, y + 1), Cell(x - 1, y), Cell(x, y - 1)})
      if (std::ranges::find(shape, c) == shape.end() && std::ranges::find(result, c) == result.end())
        result.push_back(c);
  return result;
}

static void to_corner(Shape &shape) {
  int8_t left = INT8_MAX, bottom = INT8_MAX;
  for (auto [x, y] : shape) left = std::min(left, x), bottom = std::min(bottom, y);
  for (Cell &c : shape) c = {c.x - left, c.y - bottom};
  std::sort(shape.begin(), shape.end());
}

static std::array<Shape, 8> images(Shape shape) {
  std::array<Shape, 8> result;
  for (int turn = 0; turn < 4; turn++) {
    for (Cell &c : shape) c = {-c.y, c.x};
    result[turn] = shape;
    for (auto [x, y] : shape) result[turn + 4].emplace_back(y, x);
  }
  for (Shape &image : result) to_corner(image);
  return result;
}

int main(int, char **argv) {
  int n = atoi(argv[1]);
  Shapes shapes{Shape{Cell(0, 0)}};
  for (int size = 2; size <= n; size++) {
    Shapes larger;
    for (Shape shape : shapes)
      for (Cell cell : border(shape)) {
        shape.push_back(cell);
        auto all = images(shape);
        larger.insert(*std::min_element(all.begin(), all.end()));
        shape.pop_back();
      }
    shapes = std::move(larger);
  }
  size_t symmetric = 0, touching = 0;
  for (const Shape &shape : shapes) {
    symmetric += std::ranges::count(images(shape), shape) > 1;
    touching += border(shape).size();
  }
  printf("%zu %zu %zu\n", shapes.size(), symmetric, touching);
}
