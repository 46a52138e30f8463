// A spreadsheet that recalculates on demand, with a table from names to cells. See spreadsheet.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <optional>
#include <string>
#include <vector>
#include <boost/unordered/unordered_flat_map.hpp>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int columns = 8, rows = 60;
enum Function { Sum, Max, Min, Average, Number };
using Name = std::string;
struct Entry {
  Function function;
  int number;
  std::vector<Name> sources;
};
struct Cell {
  Entry entry;
  std::vector<Name> readers;
  std::optional<int> known;
};
static boost::unordered_flat_map<Name, Cell> sheet;
static int64_t evaluations = 0;

static Name name(int column, int row) { return char('A' + column) + std::to_string(row + 1); }

static Entry invented(int c) {
  if (c == 0 || rnd(5) == 0) return {Number, int(rnd(1000))};
  Entry entry{Function(rnd(4))};
  entry.sources.resize(2 + rnd(3));
  for (Name &source : entry.sources) source = name(c - 1, rnd(rows));
  return entry;
}

static void forget(Cell &cell) {
  if (!cell.known) return;
  cell.known.reset();
  for (const Name &reader : cell.readers) forget(sheet.at(reader));
}

static void enter(const Name &where, Entry entry) {
  Cell &cell = sheet[where];
  for (const Name &source : cell.entry.sources) std::erase(sheet.at(source).readers, where);
  cell.entry = std::move(entry);
  for (const Name &source : cell.entry.sources)
    if (auto &readers = sheet.at(source).readers; std::ranges::find(readers, where) == readers.end())
      readers.push_back(where);
  forget(cell);
}

static int value_of(const Name &where);

static int evaluated(const Entry &entry) {
  evaluations++;
  if (entry.function == Number) return entry.number;
  int result = value_of(entry.sources[0]), n = entry.sources.size();
  for (int i = 1; i < n; i++) {
    int x = value_of(entry.sources[i]);
    result = entry.function == Max ? std::max(result, x) : entry.function == Min ? std::min(result, x) : result + x;
  }
  return entry.function == Average ? result / n : result;
}

static int value_of(const Name &where) {
  Cell &cell = sheet.at(where);
  if (!cell.known) cell.known = evaluated(cell.entry);
  return *cell.known;
}

int main(int, char **argv) {
  int64_t edits = atoll(argv[1]), check = 0;
  for (int c = 0; c < columns; c++)
    for (int r = 0; r < rows; r++) enter(name(c, r), invented(c));
  for (int64_t e = 0; e < edits; e++) {
    int c = rnd(columns);
    Name cell = name(c, rnd(rows));
    enter(cell, invented(c));
    check *= 31;
    for (int r = 0; r < 20; r++) check += value_of(name(columns - 1, r));
    check %= 1000000007;
  }
  printf("%" PRId64 " %" PRId64 "\n", evaluations, check);
}
