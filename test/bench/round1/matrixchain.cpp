// The cheapest bracketing of a product of matrices. See matrixchain.setl.
#include <algorithm>
#include <array>
#include <cstdint>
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

constexpr int n = 100;
using Table = std::vector<std::array<int, n>>;

static int nesting(const Table &cut, int i, int j)
{
    if (i == j)
        return 0;
    int k = cut[i][j];
    return 1 + std::max(nesting(cut, i, k), nesting(cut, k + 1, j));
}

int main(int, char **argv)
{
    long products = atol(argv[1]), total = 0, check = 0;
    for (long product = 0; product < products; product++) {
        int dims[n + 1];
        for (int &d : dims)
            d = 5 + rnd(95);
        Table cost(n), cut(n);
        for (int width = 2; width <= n; width++)
            for (int i = 0; i + width <= n; i++) {
                int j = i + width - 1, best = INT32_MAX, at = 0;
                for (int k = i; k < j; k++) {
                    int c = cost[i][k] + cost[k + 1][j] + dims[i] * dims[k + 1] * dims[j + 1];
                    if (c < best)
                        best = c, at = k;
                }
                cost[i][j] = best, cut[i][j] = at;
            }
        total += cost[0][n - 1];
        check = (check * 31 + nesting(cut, 0, n - 1)) % 1000000007;
    }
    printf("%ld %ld\n", total, check);
}
