// Pooling adjacent violators, judged by the bootstrap. See calibration.setl.
#include <algorithm>
#include <array>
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

constexpr int n = 1000, top = 200;
struct Loan {
    int score, outcome;
};
struct Pool {
    int highest, good, total;
};

static double chance(const std::vector<Pool> &pools, int score)
{
    auto at = std::find_if(pools.begin(), pools.end() - 1,
                           [&](const Pool &p) { return p.highest >= score; });
    return double(at->good) / at->total;
}

int main(int, char **argv)
{
    int64_t samples = atoll(argv[1]), stairs = 0;
    std::vector<Loan> loans(n);
    for (auto &[score, outcome] : loans) {
        score = 1 + rnd(top / 2);
        score += rnd(top / 2 + 1);
        outcome = rnd(top * top) < score * (2 * top - score);
    }
    std::vector<double> briers;
    std::vector<Pool> pools;
    for (int64_t s = 0; s < samples; s++) {
        std::array<bool, n> drawn{};
        std::array<int, top + 1> made{}, repaid{};
        for (int k = 0; k < n; k++) {
            int i = rnd(n);
            drawn[i] = true;
            made[loans[i].score]++;
            repaid[loans[i].score] += loans[i].outcome;
        }
        pools.clear();
        for (int score = 1; score <= top; score++) {
            int good = repaid[score], total = made[score];
            if (!total)
                continue;
            for (; !pools.empty() && pools.back().good * total >= good * pools.back().total;
                 pools.pop_back())
                good += pools.back().good, total += pools.back().total;
            pools.push_back({score, good, total});
        }
        stairs += pools.size();
        double squares = 0;
        int left_out = 0;
        for (int i = 0; i < n; i++) {
            if (drawn[i])
                continue;
            double miss = loans[i].outcome - chance(pools, loans[i].score);
            squares += miss * miss;
            left_out++;
        }
        briers.push_back(squares / left_out);
    }
    double mean = std::accumulate(briers.begin(), briers.end(), 0.0) / samples, squares = 0;
    for (double b : briers)
        squares += (b - mean) * (b - mean);
    printf("%" PRId64 " %.8f %.8f %.8f\n", stairs, mean, std::sqrt(squares / samples),
           std::ranges::max(briers));
}
