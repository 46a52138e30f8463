// The twin of determinise.setl.
#include <bit>
#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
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

constexpr int n = 24;

int main(int, char **argv)
{
    long states = 0, accepting = 0;
    for (long trial = 0; trial < atol(argv[1]); trial++) {
        uint32_t moves[n][2] = {};
        for (auto &row : moves)
            for (auto &to : row)
                for (int k = 1; k <= 2; k++)
                    if (k == 1 || rnd(3) == 0)
                        to |= 1u << rnd(n);
        boost::unordered_flat_map<uint64_t, uint32_t> table;
        boost::unordered_flat_set<uint32_t> seen{1};
        std::vector<uint32_t> work{1};
        while (!work.empty()) {
            uint32_t s = work.back();
            work.pop_back();
            for (int c = 0; c < 2; c++) {
                uint32_t t = 0;
                for (uint32_t left = s; left; left &= left - 1)
                    t |= moves[std::countr_zero(left)][c];
                table[2ul * s + c] = t;
                if (seen.insert(t).second)
                    work.push_back(t);
            }
        }
        boost::unordered_flat_set<uint32_t> subsets;
        for (auto &entry : table)
            subsets.insert(entry.first / 2);
        states += subsets.size();
        for (uint32_t s : subsets)
            accepting += s >> (n - 1);
    }
    printf("%ld %ld\n", states, accepting);
}
