// The sandpile of Bak, Tang and Wiesenfeld. See sandpile.setl.
#include <algorithm>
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

constexpr int n = 50, directions[4][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
static int pile[n][n];

int main(int, char **argv)
{
    long grains = atol(argv[1]), topplings = 0, worst = 0, lost = 0, check = 0;
    for (auto &row : pile)
        for (int &h : row)
            h = 1 + rnd(3);
    std::vector<std::pair<int, int>> unstable;
    for (long grain = 0; grain < grains; grain++) {
        int i = rnd(n), j = rnd(n);
        if (++pile[i][j] == 4)
            unstable.emplace_back(i, j);
        long avalanche = 0;
        while (!unstable.empty()) {
            auto [x, y] = unstable.back();
            unstable.pop_back();
            avalanche++;
            if ((pile[x][y] -= 4) >= 4)
                unstable.emplace_back(x, y);
            for (auto [dx, dy] : directions) {
                int u = x + dx, v = y + dy;
                if (u < 0 || u >= n || v < 0 || v >= n)
                    lost++;
                else if (++pile[u][v] == 4)
                    unstable.emplace_back(u, v);
            }
        }
        topplings += avalanche;
        worst = std::max(worst, avalanche);
    }
    for (int x = 0; x < n; x++)
        for (int h : pile[x])
            check += (x + 1) * h;
    printf("%ld %ld %ld %ld\n", topplings, worst, lost, check);
}
