// Aliquot sequences and their cycles. See aliquot.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <set>
#include <vector>

int main(int, char **argv) {
  int limit = atoi(argv[1]);
  std::vector<int> divisor_sum(limit + 1), path;
  for (int d = 1; d <= limit / 2; d++)
    for (int multiple = 2 * d; multiple <= limit; multiple += d) divisor_sum[multiple] += d;

  std::set<std::vector<int>> cycles;
  int64_t died = 0, escaped = 0, amicable = 0;
  size_t longest = 0;
  for (int start = 1; start <= limit; start++) {
    path.clear();
    int n = start;
    for (; n > 0 && n <= limit && std::ranges::find(path, n) == path.end(); n = divisor_sum[n]) path.push_back(n);
    longest = std::max(longest, path.size());
    if (n == 0) {
      died++;
    } else if (n > limit) {
      escaped++;
    } else if (n == start) {
      std::ranges::sort(path);
      cycles.insert(path);
    }
  }
  for (const auto &c : cycles)
    if (c.size() == 2) amicable += c[0] + c[1];
  printf("%" PRId64 " %" PRId64 " %zu %zu %" PRId64 "\n", died, escaped, longest, cycles.size(), amicable);
}
