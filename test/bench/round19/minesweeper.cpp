// Play Minesweeper by reasoning from clues, with bitsets. See minesweeper.setl.
#include <algorithm>
#include <bitset>
#include <cinttypes>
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

constexpr int rows = 10, columns = 12, charges = 17, area = rows * columns;
using Cells = std::bitset<area>;
struct Clue {
    Cells cells;
    size_t k;
};

template <class F> static void each(const Cells &s, F f)
{
    for (size_t cell = s._Find_first(); cell < area; cell = s._Find_next(cell))
        f(cell);
}

int main(int, char **argv)
{
    int64_t games = atoll(argv[1]), wins = 0, guesses = 0, comparisons = 0, cleared = 0;
    Cells around[area];
    for (int a = 0; a < area; a++)
        for (int b = 0; b < area; b++)
            around[a][b] = a != b && std::abs(a / columns - b / columns) <= 1 &&
                           std::abs(a % columns - b % columns) <= 1;
    std::vector<Clue> clues, derived;
    for (int64_t game = 0; game < games; game++) {
        Cells mines, hidden = ~Cells{}, flagged, opened, safe = 1;
        while (mines.count() < charges) {
            int r = rnd(rows), c = rnd(columns);
            if (r > 1 || c > 1)
                mines[r * columns + c] = true;
        }
        int shown[area];
        while ((safe & mines).none()) {
            hidden &= ~safe;
            opened |= safe;
            each(safe, [&](int cell) { shown[cell] = (around[cell] & mines).count(); });
            if (opened.count() == area - charges) {
                wins++;
                break;
            }
            clues.clear();
            each(opened, [&](int cell) {
                if (Cells cells = around[cell] & hidden; cells.any())
                    clues.push_back({cells, shown[cell] - (around[cell] & flagged).count()});
            });
            if (std::ranges::none_of(
                    clues, [](const Clue &c) { return c.k == 0 || c.k == c.cells.count(); })) {
                derived.clear();
                for (const auto &[a, ka] : clues)
                    for (const auto &[b, kb] : clues)
                        if (a != b && (a & ~b).none())
                            derived.push_back({b & ~a, kb - ka});
                clues.swap(derived);
                comparisons++;
            }
            Cells deadly;
            safe.reset();
            for (const auto &[cells, k] : clues) {
                if (k == 0)
                    safe |= cells;
                if (k == cells.count())
                    deadly |= cells;
            }
            flagged |= deadly;
            hidden &= ~deadly;
            if (safe.none() && deadly.none())
                safe[hidden._Find_first()] = true, guesses++;
        }
        cleared += opened.count();
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 "\n", wins, guesses, comparisons,
           cleared);
}
