// Stations that share a channel by exponential backoff, with a ring of masks. See backoff.setl.
#include <algorithm>
#include <array>
#include <bit>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <utility>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int stations = 40, capacity = 8, most_tries = 9;
constexpr int horizon = 2 << most_tries; // longer than any wait

int main(int, char **argv)
{
    int64_t slots = atoll(argv[1]), sent = 0, collisions = 0, lost = 0, delay = 0, slowest = 0;
    std::array<std::deque<int64_t>, stations> queue;
    std::array<int, stations> tries{};
    std::array<uint64_t, horizon> due{};
    for (int64_t now = 1; now <= slots; now++) {
        int load = now % 5000 < 1000 ? 18 : 8;
        for (int chance = 0; chance < 3; chance++) {
            if (rnd(100) >= load)
                continue;
            int s = rnd(stations);
            if (queue[s].size() == capacity) {
                lost++;
            } else {
                if (queue[s].empty())
                    due[now % horizon] |= uint64_t{1} << s;
                queue[s].push_back(now);
            }
        }
        uint64_t senders = std::exchange(due[now % horizon], 0);
        int count = std::popcount(senders);
        collisions += count > 1;
        for (; senders; senders &= senders - 1) {
            int s = std::countr_zero(senders);
            tries[s]++;
            if (count == 1 || tries[s] == most_tries) {
                int64_t waited = now - queue[s].front();
                queue[s].pop_front();
                tries[s] = 0;
                if (count == 1)
                    sent++, delay += waited, slowest = std::max(slowest, waited);
                else
                    lost++;
            }
            if (!queue[s].empty())
                due[(now + 1 + rnd(2 << tries[s])) % horizon] |= uint64_t{1} << s;
        }
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 "\n", sent, collisions, lost,
           delay, slowest);
}
