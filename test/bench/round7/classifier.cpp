// Decision trees by Gini's impurity. See classifier.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

enum Field { Age, Debt, House, Income, Job, Region, Savings, fields };
enum Level { Low, Middle, High, levels };
struct Record {
  std::array<uint8_t, fields> level;
  bool grant;
};
using Records = std::vector<Record>;
struct Tree {
  bool grant;
  int field;
  std::vector<Tree> branches;  // none in a verdict
};

static Record applicant() {
  Record r;
  for (uint8_t &v : r.level) v = rnd(3);
  bool sound = r.level[Savings] == High || (r.level[Income] != Low && r.level[Debt] != High);
  r.grant = sound == (rnd(10) > 0);
  return r;
}

static double impurity(const Records &records, int field) {
  int size[levels] = {}, granted[levels] = {};
  for (const Record &r : records) size[r.level[field]]++, granted[r.level[field]] += r.grant;
  double sum = 0;
  for (int v = 0; v < levels; v++)
    if (size[v]) sum += granted[v] * (size[v] - granted[v]) / double(size[v]);
  return sum;
}

static Tree learn(const Records &records, unsigned questions) {
  size_t granted = std::ranges::count(records, true, &Record::grant);
  Tree tree{2 * granted > records.size(), 0, {}};
  if (records.size() < 8 || !questions || granted == 0 || granted == records.size()) return tree;
  double least = INFINITY;
  for (int f = 0; f < fields; f++)
    if (questions >> f & 1)
      if (double left = impurity(records, f); left < least) least = left, tree.field = f;
  std::array<Records, levels> parts;
  for (const Record &r : records) parts[r.level[tree.field]].push_back(r);
  for (const Records &part : parts) tree.branches.push_back(learn(part, questions & ~(1u << tree.field)));
  return tree;
}

static bool decide(const Tree *tree, const Record &r) {
  while (!tree->branches.empty()) tree = &tree->branches[r.level[tree->field]];
  return tree->grant;
}

int main(int, char **argv) {
  int64_t trees = atoll(argv[1]), right = 0;
  Records records(400);
  for (int64_t t = 0; t < trees; t++) {
    std::ranges::generate(records, applicant);
    Tree tree = learn(records, (1u << fields) - 1);
    for (int i = 0; i < 100; i++) {
      Record r = applicant();
      right += decide(&tree, r) == r.grant;
    }
  }
  printf("%" PRId64 "\n", right);
}
