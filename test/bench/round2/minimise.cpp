// Minimal automata by Moore's method. See minimise.setl.
#include <boost/unordered/unordered_flat_map.hpp>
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

constexpr int n = 1500, letters = 2;
static int delta[n][letters];

static int refine(const std::vector<int> &states, std::vector<int> &block)
{
    boost::unordered_flat_map<uint64_t, int> number(states.size());
    std::vector<int> finer(n);
    for (int q : states) {
        uint64_t signature = block[q];
        for (int r : delta[q])
            signature = signature << 16 | block[r];
        finer[q] = number.try_emplace(signature, number.size() + 1).first->second;
    }
    block.swap(finer);
    return number.size();
}

int main(int, char **argv)
{
    long automata = atol(argv[1]), reachable = 0, minimal = 0, rounds = 0;
    for (long automaton = 0; automaton < automata; automaton++) {
        for (auto &row : delta)
            for (int &r : row)
                r = rnd(n);
        std::vector<int> block(n), states{0};
        for (int &b : block)
            b = rnd(20) == 0 ? 1 : 2;
        std::vector<char> seen(n);
        seen[0] = 1;
        for (size_t i = 0; i < states.size(); i++)
            for (int r : delta[states[i]])
                if (!seen[r])
                    seen[r] = 1, states.push_back(r);
        int blocks = 0, before;
        do {
            before = blocks;
            blocks = refine(states, block);
            rounds++;
        } while (blocks != before);
        reachable += states.size();
        minimal += blocks;
    }
    printf("%ld %ld %ld\n", reachable, minimal, rounds);
}
