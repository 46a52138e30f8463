// Mazes with keys and doors, breadth first. See dungeon.setl.
#include <bit>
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

constexpr int n = 30, keys = 5, directions[4][2] = {{0, 1}, {1, 0}, {0, -1}, {-1, 0}};
struct State {
    int r, c;
    unsigned held;
};

static char square(int r, int c)
{
    if (r == 0 || r == n - 1 || c == 0 || c == n - 1)
        return '#';
    int luck = rnd(100);
    return luck < 22 ? '#' : luck < 32 ? 'A' + luck % 5 : '.';
}

int main(int, char **argv)
{
    long mazes = atol(argv[1]), states = 0, solved = 0, steps = 0;
    for (long trial = 0; trial < mazes; trial++) {
        char maze[n][n];
        for (int r = 0; r < n; r++)
            for (int c = 0; c < n; c++)
                maze[r][c] = square(r, c);
        for (int k = 0; k < 2 * keys; k++) {
            int r = 1 + rnd(n - 2), c = 1 + rnd(n - 2);
            maze[r][c] = 'a' + k % keys;
        }
        bool seen[n][n][1 << keys] = {};
        seen[n / 2 - 1][n / 2 - 1][0] = true;
        std::vector<State> layer{{n / 2 - 1, n / 2 - 1, 0}}, next;
        int shortest = -1;
        for (int depth = 0; !layer.empty(); depth++) {
            states += layer.size();
            next.clear();
            for (auto [r, c, held] : layer) {
                if (std::popcount(held) == keys && shortest < 0)
                    shortest = depth;
                for (auto [dr, dc] : directions) {
                    char there = maze[r + dr][c + dc];
                    if (there == '#' ||
                        (there >= 'A' && there <= 'E' && !(held >> (there - 'A') & 1)))
                        continue;
                    State s{r + dr, c + dc, there >= 'a' ? held | 1u << (there - 'a') : held};
                    if (bool &known = seen[s.r][s.c][s.held]; !known)
                        known = true, next.push_back(s);
                }
            }
            layer.swap(next);
        }
        if (shortest >= 0)
            solved++, steps += shortest;
    }
    printf("%ld %ld %ld\n", states, solved, steps);
}
