// All the roots of polynomials by the Durand-Kerner iteration. See allroots.setl.
// g++ 12 fuses the complex product as it vectorises it, in spite of -ffp-contract=off.
#pragma GCC optimize("no-tree-slp-vectorize")
#include <algorithm>
#include <array>
#include <cinttypes>
#include <cmath>
#include <cstdio>
#include <cstdlib>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int degree = 12;
struct Complex {
    double x, y;
    double norm() const
    {
        return x * x + y * y;
    }
    Complex operator-(Complex w) const
    {
        return {x - w.x, y - w.y};
    }
    Complex operator*(Complex w) const
    {
        return {x * w.x - y * w.y, x * w.y + y * w.x};
    }
    Complex operator/(Complex w) const
    {
        Complex p = *this * Complex{w.x, -w.y};
        return {p.x / w.norm(), p.y / w.norm()};
    }
};
constexpr Complex one{1, 0};

static Complex horner(const std::array<double, degree> &coefficients, Complex z)
{
    Complex total = one;
    for (double c : coefficients)
        total = total * z, total.x += c;
    return total;
}

int main(int, char **argv)
{
    int64_t count = atoll(argv[1]), sweeps = 0, on_axis = 0, stable = 0;
    double radii = 0;
    for (int64_t trial = 0; trial < count; trial++) {
        std::array<double, degree> coefficients;
        for (double &c : coefficients)
            c = (rnd(2001) - 1000) / 250.0;
        std::array<Complex, degree> roots{one};
        for (int i = 1; i < degree; i++)
            roots[i] = roots[i - 1] * Complex{0.4, 0.9};
        for (int sweep = 0; sweep < 200; sweep++) {
            sweeps++;
            double moved = 0;
            for (int i = 0; i < degree; i++) {
                Complex z = roots[i], product = one;
                for (int j = 0; j < degree; j++)
                    if (j != i)
                        product = product * (z - roots[j]);
                Complex shift = horner(coefficients, z) / product;
                roots[i] = z - shift;
                moved = std::max(moved, shift.norm());
            }
            if (moved < 1e-20)
                break;
        }
        double widest = 0;
        for (Complex z : roots)
            on_axis += std::abs(z.y) < 1e-8, stable += z.norm() < 1,
                widest = std::max(widest, z.norm());
        radii += std::sqrt(widest);
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 " %.6f\n", sweeps, on_axis, stable, radii);
}
