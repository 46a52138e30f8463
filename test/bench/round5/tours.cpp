// The twin of tours.setl.
#include <algorithm>
#include <cmath>
#include <cstdint>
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

constexpr int n = 8;
using Tour = std::vector<int>;
struct Town {
    double x, y;
};

static std::vector<Tour> permutations(const Tour &t)
{
    if (t.size() <= 1)
        return {t};
    std::vector<Tour> all;
    for (size_t i = 0; i < t.size(); i++) {
        Tour rest = t;
        rest.erase(rest.begin() + i);
        for (Tour &p : permutations(rest)) {
            p.insert(p.begin(), t[i]);
            all.push_back(std::move(p));
        }
    }
    return all;
}

static double between(Town a, Town b)
{
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

int main(int, char **argv)
{
    double total = 0;
    for (long trial = 0; trial < atol(argv[1]); trial++) {
        Town towns[n];
        for (Town &town : towns)
            town = {rnd(1000) / 10.0, rnd(1000) / 10.0};
        Tour others(n - 1);
        std::iota(others.begin(), others.end(), 1);
        double least = 1e300;
        for (const Tour &p : permutations(others)) {
            double sum = 0;
            int at = 0;
            for (int next : p)
                sum += between(towns[at], towns[next]), at = next;
            least = std::min(least, sum + between(towns[at], towns[0]));
        }
        total += least;
    }
    printf("%.4f\n", total);
}
