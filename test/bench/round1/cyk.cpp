// Recognition by Cocke, Younger and Kasami, with masks of nonterminals. See cyk.setl.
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

constexpr int n = 30, nonterminals = 8, terminals = 3;

int main(int, char **argv)
{
    long grammars = atol(argv[1]), accepted = 0, entries = 0;
    for (long grammar = 0; grammar < grammars; grammar++) {
        unsigned leaves[terminals] = {}, rules[nonterminals][nonterminals] = {}, derives[n][n] = {};
        for (unsigned &l : leaves)
            for (int i = 0; i < 2; i++)
                l |= 1u << rnd(nonterminals);
        for (int i = 0; i < 14; i++) {
            int b = rnd(nonterminals), c = rnd(nonterminals);
            rules[b][c] |= 1u << rnd(nonterminals);
        }
        for (int i = 0; i < n; i++)
            derives[i][i] = leaves[rnd(terminals)];
        for (int width = 2; width <= n; width++)
            for (int i = 0; i + width <= n; i++) {
                int j = i + width - 1;
                unsigned found = 0;
                for (int k = i; k < j; k++)
                    for (unsigned bs = derives[i][k]; bs; bs &= bs - 1)
                        for (unsigned cs = derives[k + 1][j]; cs; cs &= cs - 1)
                            found |= rules[std::countr_zero(bs)][std::countr_zero(cs)];
                derives[i][j] = found;
            }
        accepted += derives[0][n - 1] & 1;
        for (int i = 0; i < n; i++)
            for (int j = i; j < n; j++)
                entries += std::popcount(derives[i][j]);
    }
    printf("%ld %ld\n", accepted, entries);
}
