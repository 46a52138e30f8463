// The algebra of relations on a parish register, with a row of bits for each person. See kinship.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <array>
#include <bitset>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int generations = 6, size = 60, people = generations * size;
using Row = std::bitset<people>;
using Relation = std::array<Row, people>;

template <class F> static void each_pair(const Relation &r, F f) {
  for (int x = 0; x < people; x++)
    for (size_t y = r[x]._Find_first(); y < people; y = r[x]._Find_next(y)) f(x, y);
}

static Relation compose(const Relation &r, const Relation &s) {
  Relation result;
  each_pair(r, [&](int x, int y) { result[x] |= s[y]; });
  return result;
}

static Relation converse(const Relation &r) {
  Relation result;
  each_pair(r, [&](int x, int y) { result[y][x] = true; });
  return result;
}

static Relation operator+(Relation r, const Relation &s) {
  for (int x = 0; x < people; x++) r[x] |= s[x];
  return r;
}

static Relation operator-(Relation r, const Relation &s) {
  for (int x = 0; x < people; x++) r[x] &= ~s[x];
  return r;
}

static Relation operator*(Relation r, const Relation &s) {
  for (int x = 0; x < people; x++) r[x] &= s[x];
  return r;
}

static size_t count(const Relation &r) {
  size_t n = 0;
  for (const Row &row : r) n += row.count();
  return n;
}

int main(int, char **argv) {
  int64_t parishes = atoll(argv[1]);
  size_t totals[5] = {};
  for (int64_t parish = 0; parish < parishes; parish++) {
    Relation parent, spouse, same;
    for (int g = 1; g < generations; g++) {
      int elders = (g - 1) * size, husband[size / 2];
      for (int i = 0; i < size / 2; i++) {
        husband[i] = elders + size / 2 + rnd(size / 2);
        spouse[elders + i][husband[i]] = true;
      }
      for (int child = g * size; child < (g + 1) * size; child++) {
        int i = rnd(size / 2);
        parent[child][elders + i] = parent[child][husband[i]] = true;
      }
    }
    spouse = spouse + converse(spouse);

    for (int x = 0; x < people; x++) same[x][x] = true;
    Relation sibling = compose(parent, converse(parent)) - same;
    Relation uncle = compose(parent, sibling);
    Relation cousin = compose(uncle, converse(parent)) - sibling - same;
    Relation in_law = compose(spouse, sibling) + compose(sibling, spouse);
    totals[0] += count(sibling), totals[1] += count(uncle), totals[2] += count(cousin);
    totals[3] += count(in_law), totals[4] += count(cousin * spouse);
  }
  printf("[%zu %zu %zu %zu %zu]\n", totals[0], totals[1], totals[2], totals[3], totals[4]);
}
