// Fit saturation curves by the downhill simplex of Nelder and Mead. See amoeba.setl.
#include <algorithm>
#include <array>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int doses = 16;
constexpr double tolerance = 1e-10;
using Point = std::array<double, 3>;

struct Reading {
    double x, y;
};
static std::array<Reading, doses> readings;

struct Corner {
    double error;
    Point at;
    bool operator<(const Corner &other) const
    {
        return error < other.error;
    }
};

static double curve(const Point &p, double x)
{
    return p[0] + p[1] * x / (p[2] + x);
}

static Corner rated(const Point &p)
{
    double sum = 0;
    for (auto [x, y] : readings) {
        double miss = curve(p, x) - y;
        sum += miss * miss;
    }
    return {sum, p};
}

static Point toward(Point p, const Point &q, double t)
{
    for (int i = 0; i < 3; i++)
        p[i] += t * (q[i] - p[i]);
    return p;
}

static Corner descend(std::array<Corner, 4> corners)
{
    for (;;) {
        auto [lowest, highest] = std::minmax_element(corners.begin(), corners.end());
        Corner best = *lowest, worst = *highest;
        if (worst.error - best.error < tolerance)
            return best;
        std::copy(highest + 1, corners.end(), highest);
        corners[3] = worst;
        Point centre;
        for (int i = 0; i < 3; i++)
            centre[i] = (corners[0].at[i] + corners[1].at[i] + corners[2].at[i]) / 3;
        Corner trial = rated(toward(centre, worst.at, -1));
        if (trial < best)
            trial = std::min(trial, rated(toward(centre, worst.at, -2)));
        else if (!(trial < *std::max_element(corners.begin(), corners.end() - 1)))
            trial = rated(toward(centre, worst.at, 0.5));
        if (trial < worst)
            corners[3] = trial;
        else
            for (Corner &c : corners)
                c = rated(toward(best.at, c.at, 0.5));
    }
}

int main(int, char **argv)
{
    int64_t assays = atoll(argv[1]);
    double residue = 0, halfway = 0;
    for (int64_t assay = 0; assay < assays; assay++) {
        Point truth{rnd(100) / 100.0, 5 + rnd(500) / 100.0, 1 + rnd(300) / 100.0};
        for (int x = 0; x < doses; x++)
            readings[x] = {double(x), curve(truth, x) + (rnd(101) - 50) / 500.0};
        Corner best = descend(
            {rated({0.5, 7, 2}), rated({1, 7, 2}), rated({0.5, 8, 2}), rated({0.5, 7, 2.5})});
        residue += best.error;
        halfway += best.at[2];
    }
    printf("%.5f %.3f\n", residue / assays, halfway / assays);
}
