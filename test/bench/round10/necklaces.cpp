// Polya's count under random permutation groups. See necklaces.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <array>
#include <cstring>
#include <numeric>
#include <vector>
#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int n = 7, colours = 3;
using Row = std::array<uint8_t, n>;  // a permutation, or the number of cycles of each length
struct Hash {
  size_t operator()(const Row &row) const {
    uint64_t bits = 0;
    memcpy(&bits, row.data(), n);
    return bits;
  }
};

static Row identity() {
  Row p;
  std::iota(p.begin(), p.end(), 0);
  return p;
}

static Row permutation() {
  Row p = identity();
  for (int k = 0; k < 5; k++) {
    int i = rnd(n), j = rnd(n);
    std::swap(p[i], p[j]);
  }
  return p;
}

static std::vector<Row> generated(const std::array<Row, 2> &generators) {
  std::vector<Row> group{identity()};
  boost::unordered_flat_set<Row, Hash> seen{identity()};
  for (size_t next = 0; next < group.size(); next++)
    for (const Row &p : generators) {
      Row product;
      for (int i = 0; i < n; i++) product[i] = p[group[next][i]];
      if (seen.insert(product).second) group.push_back(product);
    }
  return group;
}

static Row cycle_type(const Row &p) {
  Row kind{};
  unsigned seen = 0;
  for (int start = 0; start < n; start++) {
    int length = 0;
    for (int i = start; !(seen >> i & 1); i = p[i]) seen |= 1u << i, length++;
    if (length) kind[length - 1]++;
  }
  return kind;
}

int main(int, char **argv) {
  int64_t groups = atoll(argv[1]), members = 0, kinds = 0, patterns = 0;
  for (int64_t g = 0; g < groups; g++) {
    std::vector<Row> group = generated({permutation(), permutation()});
    boost::unordered_flat_map<Row, int64_t, Hash> census;
    for (const Row &p : group) census[cycle_type(p)]++;
    int64_t fixed = 0;
    for (auto [kind, count] : census) {
      int64_t ways = count;
      for (int cycles = std::accumulate(kind.begin(), kind.end(), 0); cycles > 0; cycles--) ways *= colours;
      fixed += ways;
    }
    members += group.size(), kinds += census.size(), patterns += fixed / group.size();
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", members, kinds, patterns);
}
