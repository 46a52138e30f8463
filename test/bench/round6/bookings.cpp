// Weighted interval scheduling. See bookings.setl.
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <algorithm>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound) {
  seed = seed * 48271 % 2147483647;
  return seed % bound;
}

constexpr int days = 1000;

struct Request {
  int first, last, fee;
};
using Requests = std::vector<Request>;

static Request request(int last) {
  int length = 1 + rnd(std::min(30, last));
  return {last - length + 1, last, length * int(50 + rnd(50))};
}

static size_t ended_before(const Requests &requests, int day) {
  return std::ranges::lower_bound(requests, day, {}, &Request::last) - requests.begin();
}

static Requests best_choice(const Requests &requests) {
  std::vector<int> best(requests.size() + 1);
  for (size_t i = 0; i < requests.size(); i++)
    best[i + 1] = std::max(best[i], requests[i].fee + best[ended_before(requests, requests[i].first)]);
  Requests chosen;
  for (size_t i = requests.size(); i > 0;) {
    if (best[i] == best[i - 1]) {
      i--;
    } else {
      chosen.push_back(requests[i - 1]);
      i = ended_before(requests, requests[i - 1].first);
    }
  }
  return chosen;
}

int main(int, char **argv) {
  int64_t seasons = atoll(argv[1]), income = 0, granted = 0, busy = 0;
  Requests requests;
  for (int64_t season = 0; season < seasons; season++) {
    requests.clear();
    for (int day = 1; day <= days; day++)
      for (int k = rnd(5); k > 0; k--) requests.push_back(request(day));
    for (Request r : best_choice(requests)) income += r.fee, granted++, busy += r.last - r.first + 1;
  }
  printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", income, granted, busy);
}
