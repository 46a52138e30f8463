// A B-tree in a vector of pages. See btree.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <optional>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int most_keys = 8, half = most_keys / 2, insertions = 5000, queries = 1000;
struct Page {
  int size;
  bool is_leaf;
  int keys[most_keys + 1], children[most_keys + 2];
  int below(int key) const { return std::count_if(keys, keys + size, [=](int k) { return k < key; }); }
};
struct Split {
  int median, sibling;
};
static std::vector<Page> pages;

static int new_page(const Page &page) {
  pages.push_back(page);
  return pages.size() - 1;
}

static std::optional<Split> insert(int number, int key) {
  int i = pages[number].below(key);
  if (!pages[number].is_leaf) {
    auto split = insert(pages[number].children[i], key);
    if (!split) return {};
    Page &page = pages[number];
    std::copy_backward(page.children + i + 1, page.children + page.size + 1, page.children + page.size + 2);
    page.children[i + 1] = split->sibling;
    key = split->median;
  }
  Page &page = pages[number];
  std::copy_backward(page.keys + i, page.keys + page.size, page.keys + page.size + 1);
  page.keys[i] = key;
  if (++page.size <= most_keys) return {};
  Page right{half, page.is_leaf};
  std::copy_n(page.keys + half + 1, half, right.keys);
  std::copy_n(page.children + half + 1, half + 1, right.children);
  page.size = half;
  return Split{page.keys[half], new_page(right)};
}

static int between(const Page &page, int low, int high) {
  int first = page.below(low), last = page.below(high + 1), count = last - first;
  if (!page.is_leaf)
    for (int i = first; i <= last; i++) count += between(pages[page.children[i]], low, high);
  return count;
}

int main(int, char **argv) {
  int64_t indexes = atoll(argv[1]), used = 0, hits = 0;
  for (int64_t index = 0; index < indexes; index++) {
    pages.clear();
    int root = new_page({0, true});
    for (int i = 0; i < insertions; i++)
      if (auto split = insert(root, rnd(100000))) root = new_page({1, false, {split->median}, {root, split->sibling}});
    used += pages.size();
    for (int q = 0; q < queries; q++) {
      int low = rnd(100000);
      hits += between(pages[root], low, low + rnd(1000));
    }
  }
  printf("%" PRId64 " %" PRId64 "\n", used, hits);
}
