// Holt and Winters's smoothing, with a search for its rates. See seasonal.setl.
#include <algorithm>
#include <array>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <numeric>
#include <span>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int period = 12, months = 96;
constexpr double rates[] = {0.05, 0.2, 0.4, 0.6, 0.8};
using Choice = std::array<double, 3>;
using Year = std::array<double, period>;
struct Fit {
    double squares;
    Year forecast;
};

static Fit smooth(std::span<const double> sales, Choice choice)
{
    auto [alpha, beta, gamma] = choice;
    auto mean = [&](int from) {
        return std::accumulate(&sales[from], &sales[from + period], 0.0) / period;
    };
    double level = mean(0), trend = (mean(period) - level) / period;
    Year season;
    for (int m = 0; m < period; m++)
        season[m] = sales[m] / level;
    Fit fit{};
    for (size_t t = period; t < sales.size(); t++) {
        double &s = season[t % period], surprise = sales[t] - (level + trend) * s, previous = level;
        fit.squares += surprise * surprise;
        level = alpha * sales[t] / s + (1 - alpha) * (level + trend);
        trend = beta * (level - previous) + (1 - beta) * trend;
        s = gamma * sales[t] / level + (1 - gamma) * s;
    }
    for (int h = 0; h < period; h++)
        fit.forecast[h] = (level + (h + 1) * trend) * season[(sales.size() + h) % period];
    return fit;
}

static double deviation(std::span<const double> forecast, std::span<const double> actual)
{
    double sum = 0;
    for (size_t h = 0; h < actual.size(); h++)
        sum += std::abs(forecast[h] - actual[h]) / actual[h];
    return 100 * sum / actual.size();
}

int main(int, char **argv)
{
    int64_t products = atoll(argv[1]), beaten = 0;
    double missed = 0, naive = 0;
    std::map<Choice, int> chosen;
    for (int64_t product = 0; product < products; product++) {
        Year shape;
        for (double &s : shape)
            s = 0.7 + rnd(60) / 100.0;
        double demand = 400.0 + rnd(400), growth = rnd(50) / 10.0, sales[months + period];
        for (int t = 0; t < months + period; t++) {
            demand += growth + (rnd(41) - 20) / 2.0;
            sales[t] = demand * shape[t % period] + rnd(31) - 15;
        }
        std::span<const double> past(sales, months), future(sales + months, period);
        double least = INFINITY;
        Choice choice{};
        for (double a : rates)
            for (double b : rates)
                for (double c : rates)
                    if (double squares = smooth(past, {a, b, c}).squares; squares < least)
                        least = squares, choice = {a, b, c};
        chosen[choice]++;
        double ours = deviation(smooth(past, choice).forecast, future),
               last_year = deviation(past.last(period), future);
        missed += ours;
        naive += last_year;
        beaten += ours < last_year;
    }
    int most = 0;
    for (const auto &entry : chosen)
        most = std::max(most, entry.second);
    printf("%.6f %.6f %" PRId64 " %zu %d\n", missed / products, naive / products, beaten,
           chosen.size(), most);
}
