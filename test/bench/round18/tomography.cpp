// Kaczmarz's method on sparse rows. See tomography.setl.
#include <algorithm>
#include <array>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int n = 24, angles = 18;
constexpr double pi = 3.141592653589793, relaxation = 0.4;
using Ray = std::vector<std::pair<int, double>>;
struct Scan {
    Ray ray;
    double shadow, weight;
};

static Ray crossing(double angle, double offset)
{
    std::map<int, double> ray;
    for (int k = -3 * n; k <= 3 * n; k++) {
        int i = std::ceil(n / 2.0 + offset * std::cos(angle) - k / 4.0 * std::sin(angle));
        int j = std::ceil(n / 2.0 + offset * std::sin(angle) + k / 4.0 * std::cos(angle));
        if (1 <= i && i <= n && 1 <= j && j <= n)
            ray[(i - 1) * n + j - 1] += 0.25;
    }
    return {ray.begin(), ray.end()};
}

static double along(const Ray &ray, const std::vector<double> &picture)
{
    double sum = 0;
    for (auto [pixel, w] : ray)
        sum += w * picture[pixel];
    return sum;
}

int main(int, char **argv)
{
    int64_t passes = atoll(argv[1]);
    std::array<int64_t, 3> organs[7];
    for (auto &organ : organs)
        organ = {6 + rnd(n - 11), 6 + rnd(n - 11), 2 + rnd(4)};
    std::vector<double> truth(n * n), picture(n * n);
    for (int i = 1; i <= n; i++)
        for (int j = 1; j <= n; j++)
            for (auto [x, y, r] : organs)
                if ((i - x) * (i - x) + (j - y) * (j - y) <= r * r)
                    truth[(i - 1) * n + j - 1] += 0.25;
    std::vector<Scan> scans;
    for (int a = 0; a < angles; a++)
        for (int offset = 1; offset <= n; offset++) {
            Ray ray = crossing(pi * (a + 0.3) / angles, offset - (n + 1) / 2.0);
            double shadow = along(ray, truth) + (rnd(201) - 100) / 5000.0, weight = 0;
            for (auto [pixel, w] : ray)
                weight += w * w;
            scans.push_back({std::move(ray), shadow, weight});
        }
    double misfit = 0, blur = 0, mass = 0;
    for (int64_t turn = 0; turn < passes; turn++)
        for (const auto &[ray, shadow, weight] : scans) {
            double gap = shadow - along(ray, picture), correction = relaxation * gap / weight;
            misfit += gap * gap;
            for (auto [pixel, w] : ray)
                picture[pixel] = std::max(picture[pixel] + correction * w, 0.0);
        }
    for (int p = 0; p < n * n; p++)
        blur += (picture[p] - truth[p]) * (picture[p] - truth[p]), mass += picture[p];
    printf("%.5f %.6f %.5f\n", misfit, std::sqrt(blur), mass);
}
