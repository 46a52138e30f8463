// The twin of pagerank.setl.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int n = 5000;
constexpr double damping = 0.85;

int main(int, char **argv)
{
    std::vector<std::vector<int>> links(n);
    for (int p = 0; p < n; p++)
        for (int k = 0; k <= (p + 1) % 7; k++) {
            int q = rnd(n);
            if (std::find(links[p].begin(), links[p].end(), q) == links[p].end())
                links[p].push_back(q);
        }
    std::vector<double> rank(n, 1.0 / n);
    double change = 0;
    for (long i = 0; i < atol(argv[1]); i++) {
        std::vector<double> next(n, (1 - damping) / n);
        for (int p = 0; p < n; p++) {
            double share = damping * rank[p] / links[p].size();
            for (int q : links[p])
                next[q] += share;
        }
        change = 0;
        for (int p = 0; p < n; p++)
            change += fabs(next[p] - rank[p]);
        rank.swap(next);
        asm volatile("" : : "x"(change)); // each iteration's change is worked out, as in SETL
    }
    printf("%.6f %s\n", 1000 * *std::max_element(rank.begin(), rank.end()),
           change < 1e-6 ? "#T" : "#F");
}
