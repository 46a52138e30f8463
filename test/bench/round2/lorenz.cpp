// Lorenz's equations by the classical Runge-Kutta method. See lorenz.setl.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr double sigma = 10, rho = 28, beta = 8.0 / 3, h = 0.005;
constexpr int steps = 2000;
struct Vec {
    double x, y, z;
};

static Vec operator+(Vec u, Vec v)
{
    return {u.x + v.x, u.y + v.y, u.z + v.z};
}
static Vec operator*(double c, Vec v)
{
    return {c * v.x, c * v.y, c * v.z};
}
static Vec slope(Vec s)
{
    return {sigma * (s.y - s.x), s.x * (rho - s.z) - s.y, s.x * s.y - beta * s.z};
}

static Vec advance(Vec s)
{
    Vec k1 = slope(s), k2 = slope(s + h / 2 * k1), k3 = slope(s + h / 2 * k2),
        k4 = slope(s + h * k3);
    return s + h / 6 * (k1 + 2 * (k2 + k3) + k4);
}

int main(int, char **argv)
{
    long orbits = atol(argv[1]), crossings = 0;
    double height = 0, farthest = 0;
    for (long orbit = 0; orbit < orbits; orbit++) {
        Vec s{rnd(2000) / 100.0 - 10, rnd(2000) / 100.0 - 10, rnd(2000) / 100.0 - 10};
        for (int i = 0; i < steps; i++) {
            Vec next = advance(s);
            crossings += next.x * s.x < 0;
            s = next;
            height += s.z;
            farthest = std::max(farthest, s.x * s.x + s.y * s.y + s.z * s.z);
        }
    }
    printf("%ld %.6f %.6f\n", crossings, height / (orbits * steps), std::sqrt(farthest));
}
