// Ways to lay dominoes, by profiles as masks. See dominoes.setl.
#include <cstdint>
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

constexpr int rows = 12, columns = 8, p = 1000000007;

// The counts by profile, and a list of the profiles that have one.
struct Ways {
    std::vector<int> count = std::vector<int>(1 << columns, -1);
    std::vector<unsigned> profiles;
    void add(unsigned profile, int more)
    {
        int &k = count[profile];
        if (k < 0)
            k = 0, profiles.push_back(profile);
        k = (k + more) % p;
    }
    void clear()
    {
        for (unsigned profile : profiles)
            count[profile] = -1;
        profiles.clear();
    }
};

int main(int, char **argv)
{
    long floors = atol(argv[1]), profiles = 0, check = 0;
    Ways ways, next;
    for (long trial = 0; trial < floors; trial++) {
        bool vacant[rows + 1][columns + 1] = {};
        for (int r = 0; r < rows; r++)
            for (int c = 0; c < columns; c++)
                vacant[r][c] = rnd(10) > 0;
        ways.clear();
        ways.add(0, 1);
        for (int r = 0; r < rows; r++)
            for (int c = 0; c < columns; c++) {
                if (!vacant[r][c])
                    continue;
                next.clear();
                unsigned here = 1u << c, right = here << 1;
                for (unsigned covered : ways.profiles) {
                    int count = ways.count[covered];
                    next.add(covered & ~here, count);
                    if (covered & here)
                        continue;
                    if (vacant[r + 1][c])
                        next.add(covered | here, count);
                    if (vacant[r][c + 1] && !(covered & right))
                        next.add(covered | right, count);
                }
                std::swap(ways, next);
                profiles += ways.profiles.size();
            }
        check = (check * 31 + ways.count[0]) % p;
    }
    printf("%ld %ld\n", profiles, check);
}
