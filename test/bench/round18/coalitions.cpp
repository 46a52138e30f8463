// Shapley and Shubik's index of voting power. See coalitions.setl.
#include <algorithm>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int parties = 10;

// Row k of the table counts the coalitions of k parties by their seats.
static std::vector<int> losing(const std::vector<int> &seats, int quota)
{
    int n = seats.size();
    std::vector<int> ways((n + 1) * quota);
    ways[0] = 1;
    for (int p = 0; p < n; p++) {
        int own = seats[p];
        for (int k = p; k >= 0; k--) {
            const int *without = &ways[k * quota];
            int *with = &ways[(k + 1) * quota];
            for (int s = 0; s < quota - own; s++)
                with[s + own] += without[s];
        }
    }
    return ways;
}

int main(int, char **argv)
{
    int64_t parliaments = atoll(argv[1]), favoured = 0, check = 0, factorial[parties + 1] = {1};
    for (int k = 1; k <= parties; k++)
        factorial[k] = k * factorial[k - 1];
    double distortion = 0;
    std::vector<int> seats(parties), others;
    for (int64_t parliament = 0; parliament < parliaments; parliament++) {
        for (int &s : seats) {
            int a = rnd(6);
            s = 1 + a * rnd(12);
        }
        int house = std::accumulate(seats.begin(), seats.end(), 0), quota = house / 2 + 1;
        for (int p = 0; p < parties; p++) {
            int own = seats[p];
            others = seats;
            others.erase(others.begin() + p);
            std::vector<int> ways = losing(others, quota);
            int64_t pivots = 0;
            for (int k = 0; k < parties; k++) {
                const int *row = &ways[k * quota];
                int swings = std::accumulate(row + std::max(quota - own, 0), row + quota, 0);
                pivots += swings * factorial[k] * factorial[parties - 1 - k];
            }
            distortion += std::abs(double(pivots) / factorial[parties] - double(own) / house);
            favoured += pivots * house > own * factorial[parties];
            check = (check * 31 + pivots) % 1000000007;
        }
    }
    printf("%.6f %" PRId64 " %" PRId64 "\n", distortion, favoured, check);
}
