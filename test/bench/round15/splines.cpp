// Road profiles by natural cubic splines. See splines.setl.
#include <algorithm>
#include <cinttypes>
#include <cmath>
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

constexpr int knots = 200, probes = 1000;
using Reals = std::vector<double>;

static Reals second_derivatives(const Reals &xs, const Reals &ys)
{
    int n = xs.size();
    Reals h(n - 1), slope(n - 1), upper(n), m(n);
    for (int i = 0; i < n - 1; i++) {
        h[i] = xs[i + 1] - xs[i];
        slope[i] = (ys[i + 1] - ys[i]) / h[i];
    }
    for (int i = 1; i < n - 1; i++) {
        double pivot = 2 * (h[i - 1] + h[i]) - h[i - 1] * upper[i - 1];
        upper[i] = h[i] / pivot;
        m[i] = (6 * (slope[i] - slope[i - 1]) - h[i - 1] * m[i - 1]) / pivot;
    }
    for (int i = n - 2; i > 0; i--)
        m[i] -= upper[i] * m[i + 1];
    return m;
}

static double spline(const Reals &xs, const Reals &ys, const Reals &m, double x)
{
    int lo = 0, hi = xs.size() - 1;
    while (hi - lo > 1) {
        int mid = (lo + hi) / 2;
        if (xs[mid] > x)
            hi = mid;
        else
            lo = mid;
    }
    double h = xs[hi] - xs[lo], a = (xs[hi] - x) / h, b = (x - xs[lo]) / h;
    return a * ys[lo] + b * ys[hi] +
           ((a * a * a - a) * m[lo] + (b * b * b - b) * m[hi]) * h * h / 6;
}

int main(int, char **argv)
{
    int64_t roads = atoll(argv[1]);
    double distance = 0, climb = 0, summit = 0;
    Reals xs(knots), ys(knots), heights(probes + 1);
    for (int64_t road = 0; road < roads; road++) {
        for (int i = 0; i < knots; i++)
            xs[i] = 10 * (i + 1) + rnd(60) / 10.0;
        for (double &y : ys)
            y = rnd(500) / 100.0;
        Reals bends = second_derivatives(xs, ys);
        double pace = (xs.back() - xs[0]) / probes;
        for (int k = 0; k <= probes; k++)
            heights[k] = spline(xs, ys, bends, xs[0] + k * pace);
        for (int k = 0; k < probes; k++) {
            double rise = heights[k + 1] - heights[k];
            distance += std::sqrt(pace * pace + rise * rise);
            if (rise > 0)
                climb += rise;
        }
        summit = std::max(summit, std::ranges::max(heights));
    }
    printf("%.3f %.3f %.3f\n", distance / roads, climb / roads, summit);
}
