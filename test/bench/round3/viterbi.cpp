// The likeliest path through a hidden Markov model. See viterbi.setl.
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

constexpr int states = 16, signals = 6, length = 300;
static double transition[states][states], emission[states][signals];

static double decode(const std::vector<int> &observed, std::vector<int> &path)
{
    std::array<double, states> cost, next;
    std::vector<std::array<int, states>> trail(length);
    for (int s = 0; s < states; s++)
        cost[s] = emission[s][observed[0]];
    for (int i = 1; i < length; i++) {
        for (int t = 0; t < states; t++) {
            double best = cost[0] + transition[0][t];
            int source = 0;
            for (int s = 1; s < states; s++)
                if (double c = cost[s] + transition[s][t]; c < best)
                    best = c, source = s;
            next[t] = best + emission[t][observed[i]];
            trail[i][t] = source;
        }
        cost = next;
    }
    int last = 0;
    for (int s = 1; s < states; s++)
        if (cost[s] < cost[last])
            last = s;
    for (int i = length, s = last; i--; s = trail[i][s])
        path[i] = s;
    return cost[last];
}

int main(int, char **argv)
{
    long sequences = atol(argv[1]), check = 0;
    for (auto &row : transition)
        for (double &c : row)
            c = rnd(4000) / 1000.0;
    for (auto &row : emission)
        for (double &c : row)
            c = rnd(4000) / 1000.0;
    double total = 0;
    std::vector<int> observed(length), path(length);
    for (long sequence = 0; sequence < sequences; sequence++) {
        for (int &o : observed)
            o = rnd(signals);
        total += decode(observed, path);
        check *= 31;
        for (int i = 0; i < length; i++)
            check += (i + 1) * (path[i] + 1);
        check %= 1000000007;
    }
    printf("%.3f %ld\n", total, check);
}
