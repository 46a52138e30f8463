// Stepwise addition under Fitch's parsimony, with masks of bases and trees that share parts. See parsimony.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <climits>
#include <memory_resource>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int species = 10, sites = 24;
using Bases = uint8_t;
static std::array<Bases, sites> genes[species];
struct Tree {
  const Tree *left, *right;  // null in a leaf
  int species;
};
struct Score {
  Bases bases;
  int mutations;
};
static std::pmr::monotonic_buffer_resource arena(1 << 14);

static const Tree *make(const Tree *left, const Tree *right, int which = 0) {
  return new (arena.allocate(sizeof(Tree), alignof(Tree))) Tree{left, right, which};
}

static void add_graftings(const Tree *tree, const Tree *leaf, std::vector<const Tree *> &out) {
  out.push_back(make(tree, leaf));
  if (!tree->left) return;
  size_t i = out.size();
  for (add_graftings(tree->left, leaf, out); i < out.size(); i++) out[i] = make(out[i], tree->right);
  for (add_graftings(tree->right, leaf, out); i < out.size(); i++) out[i] = make(tree->left, out[i]);
}

static Score fitch(const Tree *tree, int site) {
  if (!tree->left) return {genes[tree->species][site], 0};
  auto [a, m] = fitch(tree->left, site);
  auto [b, n] = fitch(tree->right, site);
  return a & b ? Score{Bases(a & b), m + n} : Score{Bases(a | b), m + n + 1};
}

static int height(const Tree *tree) { return tree->left ? 1 + std::max(height(tree->left), height(tree->right)) : 0; }

int main(int, char **argv) {
  int64_t families = atoll(argv[1]), mutations = 0, heights = 0;
  std::vector<const Tree *> candidates;
  for (int64_t family = 0; family < families; family++) {
    for (Bases &b : genes[0]) b = 1 << rnd(4);
    for (int s = 1; s < species; s++) {
      genes[s] = genes[rnd(s)];
      for (int m = 0; m < 5; m++) {
        int site = rnd(sites);
        genes[s][site] = 1 << rnd(4);
      }
    }

    const Tree *tree = make(make(nullptr, nullptr, 0), make(nullptr, nullptr, 1));
    int fewest = 0;
    for (int newcomer = 2; newcomer < species; newcomer++) {
      fewest = INT_MAX;
      candidates.clear();
      add_graftings(tree, make(nullptr, nullptr, newcomer), candidates);
      for (const Tree *candidate : candidates) {
        int cost = 0;
        for (int site = 0; site < sites; site++) cost += fitch(candidate, site).mutations;
        if (cost < fewest) fewest = cost, tree = candidate;
      }
    }
    mutations += fewest;
    heights += height(tree);
    arena.release();
  }
  printf("%" PRId64 " %" PRId64 "\n", mutations, heights);
}
