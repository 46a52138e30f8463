// Communities by label propagation. See communities.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <numeric>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int village = 40;

int main(int, char **argv) {
  int people = atoi(argv[1]);
  std::vector<std::vector<int>> friends(people);
  auto befriend = [&](int p, int q) {
    if (std::ranges::find(friends[p], q) == friends[p].end()) friends[p].push_back(q);
  };
  for (int p = 0; p < people; p++)
    for (int k = 0; k < 5; k++) {
      int q = rnd(8) == 0 ? rnd(people) : std::min<int>(people - 1, p / village * village + rnd(village));
      if (q != p) befriend(p, q), befriend(q, p);
    }

  std::vector<int> label(people), votes(people), tied;
  std::iota(label.begin(), label.end(), 0);
  int64_t moves = 0;
  for (int sweep = 0; sweep < 20; sweep++) {
    int64_t before = moves;
    for (int p = 0; p < people; p++) {
      int most = 0;
      for (int q : friends[p]) most = std::max(most, ++votes[label[q]]);
      bool content = votes[label[p]] == most;
      tied.clear();
      for (int q : friends[p]) {
        if (!content && votes[label[q]] == most) tied.push_back(label[q]);
        votes[label[q]] = 0;
      }
      if (content) continue;
      std::ranges::sort(tied);
      label[p] = tied[rnd(tied.size())];
      moves++;
    }
    if (moves == before) break;
  }
  int64_t labels = 0, within = 0, ends = 0;
  std::vector<bool> used(people);
  for (int p = 0; p < people; p++) {
    labels += !used[label[p]];
    used[label[p]] = true;
    ends += friends[p].size();
    for (int q : friends[p]) within += p < q && label[p] == label[q];
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 "\n", labels, moves, within, ends / 2);
}
