// Share a circuit between two boards by passes of exchanges. See twoboards.setl.
#include <array>
#include <bitset>
#include <cinttypes>
#include <climits>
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

constexpr int parts = 80;
using Parts = std::bitset<parts + 1>;

struct Wires {
    std::array<std::array<bool, parts + 1>, parts + 1> joined{};
    std::array<std::vector<int>, parts + 1> from;
    void add(int v, int w)
    {
        if (!joined[v][w])
            joined[v][w] = true, from[v].push_back(w);
    }
};

static Parts worth_moving(const Wires &wires, const Parts &left)
{
    std::array<int, parts + 1> gain{};
    std::vector<int> free_left, free_right;
    for (int v = 1; v <= parts; v++) {
        for (int w : wires.from[v])
            gain[v] += left[v] == left[w] ? -1 : 1;
        (left[v] ? free_left : free_right).push_back(v);
    }
    Parts tried, kept;
    int saved = 0, most_saved = 0;
    while (!free_left.empty()) {
        int best = INT_MIN, x = 0, y = 0;
        for (int a : free_left)
            for (int b : free_right) {
                int g = gain[a] + gain[b] - 2 * wires.joined[a][b];
                if (g > best)
                    best = g, x = a, y = b;
            }
        std::erase(free_left, x);
        std::erase(free_right, y);
        for (int v : {x, y})
            for (int w : wires.from[v])
                gain[w] += left[v] == left[w] ? 2 : -2;
        tried[x] = tried[y] = true;
        saved += best;
        if (saved > most_saved)
            kept = tried, most_saved = saved;
    }
    return kept;
}

int main(int, char **argv)
{
    int64_t circuits = atoll(argv[1]), passes = 0, crossing = 0, check = 0;
    for (int64_t c = 0; c < circuits; c++) {
        Wires wires;
        for (int v = 1; v <= parts; v++)
            for (int k = 0; k < 3; k++) {
                int w = 1 + (rnd(5) == 0 ? rnd(parts) : (v + 7 * rnd(5)) % parts);
                if (w != v)
                    wires.add(v, w), wires.add(w, v);
            }
        Parts left, moved;
        for (int v = 1; v <= parts / 2; v++)
            left[v] = true;
        do {
            moved = worth_moving(wires, left);
            left ^= moved;
            passes++;
        } while (moved.any());
        check *= 31;
        for (int v = 1; v <= parts; v++) {
            if (!left[v])
                continue;
            for (int w : wires.from[v])
                crossing += !left[w];
            check += v;
        }
        check %= 1000000007;
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", passes, crossing, check);
}
