// Candidate keys by Lucchesi and Osborn, with masks. See candidatekeys.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <bit>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

using Columns = uint32_t;
constexpr int width = 18;
constexpr Columns columns = (1 << width) - 1;
struct Dependency {
  Columns left, right;
  auto operator<=>(const Dependency &) const = default;
};
using Dependencies = std::vector<Dependency>;

static bool within(Columns a, Columns b) { return !(a & ~b); }

static Columns closure(Columns known, const Dependencies &dependencies) {
  for (;;) {
    Columns before = known;
    for (auto [left, right] : dependencies)
      if (within(left, known)) known |= right;
    if (known == before) return known;
  }
}

static Columns minimal(Columns superkey, const Dependencies &dependencies) {
  for (Columns m = superkey; m; m &= m - 1)
    if (Columns fewer = superkey & ~(m & -m); closure(fewer, dependencies) == columns) superkey = fewer;
  return superkey;
}

static Columns some_columns(int n) {
  Columns some = 0;
  while (n--) some |= 1 << rnd(width);
  return some;
}

int main(int, char **argv) {
  int64_t tables = atoll(argv[1]), key_count = 0, prime_count = 0, breaches = 0;
  Dependencies dependencies;
  std::vector<Columns> keys;
  for (int64_t t = 0; t < tables; t++) {
    dependencies.clear();
    for (int i = 0; i < 22; i++) {
      Dependency d{some_columns(1 + rnd(3)), some_columns(2)};
      if (std::ranges::find(dependencies, d) == dependencies.end()) dependencies.push_back(d);
    }
    keys = {minimal(columns, dependencies)};
    Columns prime = 0;
    for (size_t next = 0; next < keys.size(); next++) {
      Columns key = keys[next];
      prime |= key;
      for (auto [left, right] : dependencies) {
        Columns superkey = left | (key & ~right);
        if (std::ranges::none_of(keys, [&](Columns k) { return within(k, superkey); }))
          keys.push_back(minimal(superkey, dependencies));
      }
    }
    key_count += keys.size();
    prime_count += std::popcount(prime);
    for (auto [left, right] : dependencies)
      breaches += !within(right, left | prime) && closure(left, dependencies) != columns;
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", key_count, prime_count, breaches);
}
