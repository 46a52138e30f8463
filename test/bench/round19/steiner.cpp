// Dreyfus and Wagner's recurrence for Steiner trees, indexed by masks. See steiner.setl.
#include <algorithm>
#include <array>
#include <cinttypes>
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

constexpr int posts = 24, pins = 8, everyone = (1 << (pins - 1)) - 1;
using Row = std::array<int, posts>;

int main(int, char **argv)
{
    int64_t boards = atoll(argv[1]), wire = 0, saved = 0, check = 0;
    std::vector<Row> gap(posts), best(everyone + 1);
    for (int64_t board = 0; board < boards; board++) {
        Row x, y;
        for (int v = 0; v < posts; v++)
            x[v] = rnd(100), y[v] = rnd(100);
        for (int v = 0; v < posts; v++)
            for (int u = 0; u < posts; u++)
                gap[v][u] = std::abs(x[v] - x[u]) + std::abs(y[v] - y[u]);
        for (int p = 0; p < pins - 1; p++)
            best[1 << p] = gap[p];
        for (int group = 1; group <= everyone; group++) {
            int rest = group & (group - 1);
            if (!rest)
                continue;
            Row branching;
            branching.fill(1000000);
            for (int part = rest; part; part = (part - 1) & rest) {
                const Row &left = best[part], &right = best[group - part];
                for (int v = 0; v < posts; v++)
                    branching[v] = std::min(branching[v], left[v] + right[v]);
            }
            for (int v = 0; v < posts; v++) {
                int least = 1000000;
                for (int u = 0; u < posts; u++)
                    least = std::min(least, branching[u] + gap[v][u]);
                best[group][v] = least;
            }
        }
        int least = best[everyone][pins - 1], plain = 0;
        for (int others = everyone; others;) {
            std::pair<int, int> nearest{1000000, 0};
            for (int p = 0; p < pins; p++)
                if (others >> p & 1)
                    for (int q = 0; q < pins; q++)
                        if (!(others >> q & 1))
                            nearest = std::min(nearest, {gap[p][q], p});
            plain += nearest.first;
            others -= 1 << nearest.second;
        }
        wire += least;
        saved += plain - least;
        check = (check * 31 + least) % 1000000007;
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", wire, saved, check);
}
