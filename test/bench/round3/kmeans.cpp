// Clusters by Lloyd's method. See kmeans.setl.
#include <array>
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

constexpr int n = 1000, k = 8, dimensions = 4;
using Point = std::array<double, dimensions>;

static double squared_distance(const Point &p, const Point &q)
{
    double sum = 0;
    for (int d = 0; d < dimensions; d++)
        sum += (p[d] - q[d]) * (p[d] - q[d]);
    return sum;
}

static int nearest(const Point &p, const std::vector<Point> &centres)
{
    int best = 0;
    double least = 1e30;
    for (int c = 0; c < k; c++)
        if (double d = squared_distance(p, centres[c]); d < least)
            best = c, least = d;
    return best;
}

int main(int, char **argv)
{
    long samples = atol(argv[1]), rounds = 0;
    double scatter = 0;
    for (long sample = 0; sample < samples; sample++) {
        std::vector<Point> points(n);
        for (Point &p : points)
            for (double &x : p)
                x = rnd(10000) / 100.0;
        std::vector<Point> centres(points.begin(), points.begin() + k);
        std::vector<int> owner(n, -1), before(n);
        do {
            before.swap(owner);
            for (int i = 0; i < n; i++)
                owner[i] = nearest(points[i], centres);
            for (int c = 0; c < k; c++) {
                Point sum{};
                int count = 0;
                for (int i = 0; i < n; i++)
                    if (owner[i] == c) {
                        count++;
                        for (int d = 0; d < dimensions; d++)
                            sum[d] += points[i][d];
                    }
                if (count)
                    for (int d = 0; d < dimensions; d++)
                        centres[c][d] = sum[d] / count;
            }
            rounds++;
        } while (owner != before);
        double sum = 0;
        for (int i = 0; i < n; i++)
            sum += squared_distance(points[i], centres[owner[i]]);
        scatter += sum;
    }
    printf("%ld %.3f\n", rounds, scatter);
}
