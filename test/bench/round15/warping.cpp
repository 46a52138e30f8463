// Recognise gestures by dynamic time warping. See warping.setl.
#include <algorithm>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int kinds = 10, samples = 60;
constexpr double far = 1e30;
using Signal = std::vector<double>;

static Signal wander()
{
    Signal heights;
    double height = 0;
    for (int i = 0; i < samples; i++)
        heights.push_back(height += (rnd(201) - 100) / 100.0);
    return heights;
}

static Signal perform(const Signal &model)
{
    Signal signal;
    for (double x : model)
        for (int copies = (2 + rnd(5)) / 3; copies--;)
            signal.push_back(x + (rnd(401) - 200) / 100.0);
    return signal;
}

static double distance(const Signal &a, const Signal &b)
{
    size_t width = b.size() + 1;
    std::vector<double> cost((a.size() + 1) * width, far);
    cost[0] = 0;
    for (size_t i = 0; i < a.size(); i++) {
        double *above = &cost[i * width], *row = above + width;
        for (size_t j = 0; j < b.size(); j++)
            row[j + 1] = std::min(std::min(above[j], above[j + 1]), row[j]) + std::abs(a[i] - b[j]);
    }
    return cost.back();
}

int main(int, char **argv)
{
    int64_t trials = atoll(argv[1]), right = 0;
    std::vector<Signal> models;
    for (int k = 0; k < kinds; k++)
        models.push_back(wander());
    double total = 0;
    for (int64_t trial = 0; trial < trials; trial++) {
        int meant = rnd(kinds);
        Signal signal = perform(models[meant]);
        std::pair best{far, 0};
        for (int k = 0; k < kinds; k++)
            best = std::min(best, {distance(signal, models[k]), k});
        total += best.first;
        right += best.second == meant;
    }
    printf("%" PRId64 " %.4f\n", right, total / trials);
}
