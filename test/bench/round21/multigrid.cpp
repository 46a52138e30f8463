// The potential of random charges by V-cycles. See multigrid.setl.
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

constexpr int side = 32, cycles = 4;

struct Grid {
    int n;
    std::vector<double> cells;
    explicit Grid(int n) : n(n), cells(n * n)
    {
    }
    double *operator[](int i)
    {
        return &cells[i * n];
    }
    const double *operator[](int i) const
    {
        return &cells[i * n];
    }
};

static void smooth(Grid &u, const Grid &f)
{
    for (int colour : {0, 1})
        for (int i = 1; i < u.n - 1; i++)
            for (int j = 1 + (i + 1 + colour) % 2; j < u.n - 1; j += 2)
                u[i][j] = (f[i][j] + u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1]) / 4;
}

static Grid residual(const Grid &u, const Grid &f)
{
    Grid r(u.n);
    for (int i = 1; i < u.n - 1; i++)
        for (int j = 1; j < u.n - 1; j++)
            r[i][j] = f[i][j] + u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1] - 4 * u[i][j];
    return r;
}

static void v_cycle(Grid &u, const Grid &f)
{
    int n = u.n, m = (n + 1) / 2;
    smooth(u, f);
    if (n == 3)
        return;
    Grid r = residual(u, f), coarse(m), e(m);
    for (int a = 1; a < m - 1; a++)
        for (int b = 1; b < m - 1; b++) {
            int i = 2 * a, j = 2 * b;
            coarse[a][b] =
                2 * r[i][j] + (r[i - 1][j] + r[i + 1][j] + r[i][j - 1] + r[i][j + 1]) / 2;
        }
    v_cycle(e, coarse);
    for (int i = 1; i < n - 1; i++)
        for (int j = 1; j < n - 1; j++) {
            int up = i / 2, down = (i + 1) / 2, left = j / 2, right = (j + 1) / 2;
            u[i][j] += (e[up][left] + e[up][right] + e[down][left] + e[down][right]) / 4;
        }
    smooth(u, f);
}

int main(int, char **argv)
{
    int64_t squares = atoll(argv[1]);
    double centre = 0, worst = 0;
    for (int64_t s = 0; s < squares; s++) {
        Grid charge(side + 1), u(side + 1);
        for (int k = 0; k < 40; k++) {
            int i = 1 + rnd(side - 1), j = 1 + rnd(side - 1);
            charge[i][j] += rnd(200) - 80;
        }
        for (int c = 0; c < cycles; c++)
            v_cycle(u, charge);
        centre += u[side / 2][side / 2];
        Grid r = residual(u, charge);
        for (double x : r.cells)
            worst = std::max(worst, std::abs(x));
    }
    printf("%.6f %.9f\n", centre, worst);
}
