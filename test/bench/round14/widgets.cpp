// Measure trees of boxes, and find the label under each click. See widgets.setl.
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

constexpr int gap = 2, clicks = 30;
enum Kind { Row, Column, Label };
struct Box {
  Kind kind;
  int letters = 0, width = 0, height = 0;
  std::vector<Box> parts;
};

static Box widget(int depth) {
  if (depth == 0 || rnd(6) == 0) return {Label, int(3 + rnd(12))};
  Box box{Kind(rnd(2))};
  int n = 2 + rnd(3);
  box.parts.reserve(n);
  while (n--) box.parts.push_back(widget(depth - 1));
  return box;
}

static void measure(Box &box) {
  if (box.kind == Label) {
    box.width = 7 * box.letters, box.height = 16;
    return;
  }
  (box.kind == Row ? box.width : box.height) = gap * (box.parts.size() - 1);
  for (Box &part : box.parts) {
    measure(part);
    if (box.kind == Row) box.width += part.width, box.height = std::max(box.height, part.height);
    else box.height += part.height, box.width = std::max(box.width, part.width);
  }
}

static const Box *under(const Box &box, int x, int y) {
  if (box.kind == Label) return &box;
  for (const Box &part : box.parts) {
    if (0 <= x && x < part.width && 0 <= y && y < part.height) return under(part, x, y);
    if (box.kind == Row) x -= part.width + gap;
    else y -= part.height + gap;
  }
  return nullptr;
}

int main(int, char **argv) {
  int64_t windows = atoll(argv[1]), area = 0, hits = 0, check = 0;
  for (int64_t w = 0; w < windows; w++) {
    Box window = widget(4);
    measure(window);
    area += window.width * window.height;
    for (int c = 0; c < clicks; c++) {
      int x = rnd(window.width), y = rnd(window.height);
      if (const Box *label = under(window, x, y)) hits++, check = (check * 31 + label->letters) % 1000000007;
    }
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", area, hits, check);
}
