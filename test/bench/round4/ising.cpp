// Ising's magnet by the Metropolis rule. See ising.setl.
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

constexpr int n = 48, chance[] = {0, 175673, 30861}; // by a quarter of the rise
static int spin[n][n];

static int after(int i)
{
    return i == n - 1 ? 0 : i + 1;
}
static int before(int i)
{
    return i == 0 ? n - 1 : i - 1;
}

int main(int, char **argv)
{
    long sweeps = atol(argv[1]), flips = 0, magnetism = 0, energy = 0;
    for (auto &row : spin)
        for (int &s : row)
            s = 2 * rnd(2) - 1;
    for (long sweep = 0; sweep < sweeps; sweep++) {
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) {
                int around =
                    spin[after(i)][j] + spin[before(i)][j] + spin[i][after(j)] + spin[i][before(j)];
                int rise = 2 * spin[i][j] * around;
                if (rise <= 0 || rnd(1000000) < chance[rise / 4])
                    spin[i][j] = -spin[i][j], flips++;
            }
        int sum = 0;
        for (auto &row : spin)
            for (int s : row)
                sum += s;
        magnetism += abs(sum);
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                energy -= spin[i][j] * (spin[after(i)][j] + spin[i][after(j)]);
    }
    printf("%ld %ld %ld\n", flips, magnetism, energy);
}
