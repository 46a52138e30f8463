// Edit distances between random strands of DNA, in two reused rows. See editdist.setl.
#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <string>
#include <vector>
#include <boost/unordered/unordered_flat_map.hpp>

int main(int, char **argv) {
  int64_t pairs = atoll(argv[1]), seed = 1, total = 0, commonest = 0;
  boost::unordered_flat_map<int64_t, int64_t> tally;
  std::string strands[2];
  std::vector<int64_t> above, row;
  for (int64_t p = 1; p <= pairs; p++) {
    for (int k = 1; k <= 2; k++) {
      strands[k - 1].resize(200 + p * k % 50);
      for (char &base : strands[k - 1]) {
        seed = seed * 48271 % 2147483647;
        base = "ACGT"[seed % 4];
      }
    }
    const auto &[a, b] = strands;
    above.resize(b.size() + 1);
    row.resize(b.size() + 1);
    std::iota(above.begin(), above.end(), 0);
    for (size_t i = 0; i < a.size(); i++) {
      int64_t left = row[0] = i + 1;
      for (size_t j = 0; j < b.size(); j++) {
        int64_t best = std::min(above[j] + (a[i] != b[j]), above[j + 1] + 1);
        row[j + 1] = left = std::min(best, left + 1);
      }
      above.swap(row);
    }
    total += above.back();
    commonest = std::max(commonest, ++tally[above.back()]);
  }
  printf("%" PRId64 " %zu %" PRId64 "\n", total, tally.size(), commonest);
}
