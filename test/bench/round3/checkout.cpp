// The queues of a supermarket, second by second. See checkout.setl.
#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <deque>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int open_tills = 8;
struct Shopper {
    long arrival, items;
};
struct Till {
    std::deque<Shopper> queue;
    long pace = 0, free_at = 0, takings = 0;
};

int main(int, char **argv)
{
    long seconds = atol(argv[1]), served = 0, waited = 0, worst = 0, balked = 0, check = 0;
    std::array<Till, open_tills> tills;
    for (int i = 0; i < open_tills; i++)
        tills[i].pace = 1 + (i + 1) % 3;
    for (long now = 1; now <= seconds; now++) {
        if (rnd(100) < 22) {
            Shopper shopper{now, 1 + rnd(30)};
            size_t shortest = 6;
            Till *best = nullptr;
            for (Till &t : tills)
                if (t.queue.size() < shortest)
                    shortest = t.queue.size(), best = &t;
            if (best)
                best->queue.push_back(shopper);
            else
                balked++;
        }
        for (Till &t : tills)
            if (t.free_at <= now && !t.queue.empty()) {
                Shopper shopper = t.queue.front();
                t.queue.pop_front();
                t.free_at = now + 10 + shopper.items * t.pace;
                t.takings += shopper.items;
                served++;
                waited += now - shopper.arrival;
                worst = std::max(worst, now - shopper.arrival);
            }
    }
    for (int i = 0; i < open_tills; i++)
        check += (i + 1) * tills[i].takings;
    printf("%ld %ld %ld %ld %ld\n", served, waited, worst, balked, check);
}
