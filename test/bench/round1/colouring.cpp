// Four-colourings of graphs by backtracking, with masks. See colouring.setl.
#include <array>
#include <bit>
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

constexpr int n = 24;
using Allowed = std::array<uint8_t, n>;
static std::array<unsigned, n> neighbours;
static long nodes;

static long colourings(unsigned blank, const Allowed &allowed)
{
    nodes++;
    if (!blank)
        return 1;
    int fewest = 5, v = 0;
    for (unsigned us = blank; us; us &= us - 1) {
        int u = std::countr_zero(us), left = std::popcount(allowed[u]);
        if (left < fewest)
            fewest = left, v = u;
    }
    long ways = 0;
    for (unsigned cs = allowed[v]; cs; cs &= cs - 1) {
        Allowed narrowed = allowed;
        for (unsigned ws = neighbours[v] & blank; ws; ws &= ws - 1)
            narrowed[std::countr_zero(ws)] &= ~(cs & -cs);
        ways += colourings(blank ^ 1u << v, narrowed);
    }
    return ways;
}

int main(int, char **argv)
{
    long graphs = atol(argv[1]), colourable = 0, total = 0;
    for (long graph = 0; graph < graphs; graph++) {
        neighbours = {};
        for (int v = 0; v < n; v++)
            for (int w = v + 1; w < n; w++)
                if (rnd(100) < 33)
                    neighbours[v] |= 1u << w, neighbours[w] |= 1u << v;
        Allowed allowed;
        allowed.fill(15);
        allowed[0] = 1;
        long ways = colourings((1u << n) - 1, allowed);
        colourable += ways > 0;
        total += ways;
    }
    printf("%ld %ld %ld\n", colourable, total, nodes);
}
