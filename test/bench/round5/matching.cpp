// The twin of matching.setl.
#include <algorithm>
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

constexpr int n = 400;
static std::vector<std::vector<int>> able;
static std::vector<int> holder;
static std::vector<bool> tried;

static bool placed(int w)
{
    for (int job : able[w]) {
        if (tried[job])
            continue;
        tried[job] = true;
        if (holder[job] < 0 || placed(holder[job])) {
            holder[job] = w;
            return true;
        }
    }
    return false;
}

int main(int, char **argv)
{
    long matched = 0;
    for (long graph = 0; graph < atol(argv[1]); graph++) {
        able.assign(n, {});
        for (auto &jobs : able) {
            for (int k = 0; k < 3; k++)
                jobs.push_back(rnd(n));
            std::sort(jobs.begin(), jobs.end());
        }
        holder.assign(n, -1);
        for (int w = 0; w < n; w++) {
            tried.assign(n, false);
            matched += placed(w);
        }
    }
    printf("%ld\n", matched);
}
