// A file system as a tree, each folder with a short list of named entries. See folders.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <span>
#include <string_view>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

using Name = std::string_view;
using Path = std::span<const Name>;
constexpr Name folder_names[] = {"bin", "doc", "home", "old", "src", "tmp"};
constexpr Name file_names[] = {"a.out", "index", "main.c", "notes", "photo", "readme", "song", "table"};
struct Entry {
  Name name;
  int size = 0;  // 0 for a folder
  std::vector<Entry> children;
};
struct Usage {
  int64_t size, large;
};

static void store(Entry &folder, Path path, int size) {
  auto at = std::ranges::find(folder.children, path[0], &Entry::name);
  Entry &child = at != folder.children.end() ? *at : folder.children.emplace_back(Entry{path[0]});
  if (path.size() == 1) child.size = size;
  else store(child, path.subspan(1), size);
}

static bool remove(Entry &folder, Path path) {
  auto at = std::ranges::find(folder.children, path[0], &Entry::name);
  if (at == folder.children.end()) return false;
  bool found = path.size() == 1 || remove(*at, path.subspan(1));
  if (at->children.empty()) folder.children.erase(at);
  return found;
}

static Usage usage(const Entry &entry) {
  if (entry.size) return {entry.size, 0};
  Usage total{};
  for (const Entry &child : entry.children) {
    auto [size, large] = usage(child);
    total.size += size, total.large += large;
  }
  total.large += total.size > 20000;
  return total;
}

int main(int, char **argv) {
  int64_t disks = atoll(argv[1]), deleted = 0, bytes = 0, heavy = 0;
  std::vector<Name> path;
  for (int64_t disk = 0; disk < disks; disk++) {
    Entry root;
    for (int action = 1; action <= 3000; action++) {
      path.clear();
      for (int i = rnd(5); i--;) path.push_back(folder_names[rnd(6)]);
      path.push_back(file_names[rnd(8)]);
      if (rnd(3) > 0) store(root, path, 1 + rnd(5000));
      else deleted += remove(root, path);
      if (action % 250 == 0) {
        auto [size, large] = usage(root);
        bytes += size, heavy += large;
      }
    }
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", deleted, bytes, heavy);
}
