// A gene that represses itself, by Gillespie's method. See reactions.setl.
#include <array>
#include <cinttypes>
#include <cmath>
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

enum Species { gene, rna, protein, dimer, blocked, species };
using Stock = std::array<int64_t, species>;

struct Reaction {
    double rate;
    std::vector<Species> used, made;
};

static const std::vector<Reaction> reactions{{0.5, {gene}, {gene, rna}},
                                             {0.4, {rna}, {rna, protein}},
                                             {0.01, {protein, protein}, {dimer}},
                                             {0.3, {dimer}, {protein, protein}},
                                             {0.05, {gene, dimer}, {blocked}},
                                             {0.4, {blocked}, {gene, dimer}},
                                             {0.1, {rna}, {}},
                                             {0.06, {protein}, {}}};

static int64_t ways(const std::vector<Species> &used, const Stock &stock)
{
    if (used.size() == 2 && used[0] == used[1])
        return stock[used[0]] * (stock[used[0]] - 1) / 2;
    int64_t product = 1;
    for (Species s : used)
        product *= stock[s];
    return product;
}

static double uniform()
{
    return (1 + rnd(999999)) / 1e6;
}

int main(int, char **argv)
{
    int64_t events = atoll(argv[1]);
    Stock stock{};
    stock[gene] = 5;
    std::vector<int64_t> fired(reactions.size());
    std::vector<double> chances(reactions.size());
    double now = 0, exposure = 0;
    for (int64_t event = 0; event < events; event++) {
        double total = 0;
        for (size_t r = 0; r < reactions.size(); r++)
            total += chances[r] = reactions[r].rate * ways(reactions[r].used, stock);
        double pause = -std::log(uniform()) / total;
        now += pause;
        exposure += pause * stock[protein];
        double target = total * uniform();
        size_t r = 0;
        while (target > chances[r])
            target -= chances[r++];
        for (Species s : reactions[r].used)
            stock[s]--;
        for (Species s : reactions[r].made)
            stock[s]++;
        fired[r]++;
    }
    for (size_t r = 0; r < fired.size(); r++)
        printf("%c%" PRId64, r ? ' ' : '[', fired[r]);
    printf("] %.1f %.3f\n", now, exposure / now);
}
