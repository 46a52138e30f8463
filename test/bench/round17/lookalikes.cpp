// Classes of graphs by colour refinement, with bags as sorted vectors. See lookalikes.setl.
#include <algorithm>
#include <bit>
#include <boost/unordered/unordered_flat_map.hpp>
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

constexpr int order = 9, passes = 3;
using Colours = std::vector<int>;

int main(int, char **argv)
{
    int64_t graphs = atoll(argv[1]), largest = 0, pairs = 0;
    boost::unordered_flat_map<Colours, int> palette, classes;
    Colours colour(order), next(order), surroundings;
    for (int64_t g = 0; g < graphs; g++) {
        unsigned adjacent[order] = {};
        auto attach = [&](int v) {
            int w = rnd(v);
            adjacent[v] |= 1u << w, adjacent[w] |= 1u << v;
        };
        for (int v = 1; v < order; v++)
            attach(v);
        for (int v = 1; v < order; v++)
            if (rnd(4) == 0)
                attach(v);
        for (int v = 0; v < order; v++)
            colour[v] = std::popcount(adjacent[v]);
        for (int i = 0; i < passes; i++) {
            for (int v = 0; v < order; v++) {
                surroundings.clear();
                for (unsigned rest = adjacent[v]; rest; rest &= rest - 1)
                    surroundings.push_back(colour[std::countr_zero(rest)]);
                std::ranges::sort(surroundings);
                surroundings.push_back(colour[v]);
                next[v] = palette.try_emplace(surroundings, order + palette.size()).first->second;
            }
            colour.swap(next);
        }
        std::ranges::sort(colour);
        classes[colour]++;
    }
    for (const auto &[bag, n] : classes) {
        largest = std::max<int64_t>(largest, n);
        pairs += int64_t{n} * (n - 1) / 2;
    }
    printf("%zu %zu %" PRId64 " %" PRId64 "\n", palette.size(), classes.size(), largest, pairs);
}
