// Orders of permutation groups by Schreier and Sims's method. See stabilisers.setl.
#include <array>
#include <bit>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int n = 14;
using Permutation = std::array<uint8_t, n>;
static std::vector<Permutation> generators[n];
static Permutation identity, cosets[n][n];
static unsigned orbit[n]; // which of a level's cosets are known

static Permutation product(const Permutation &p, const Permutation &q)
{
    Permutation r;
    for (int x = 0; x < n; x++)
        r[x] = q[p[x]];
    return r;
}

static Permutation inverse(const Permutation &p)
{
    Permutation q;
    for (int x = 0; x < n; x++)
        q[p[x]] = x;
    return q;
}

static Permutation shuffle(int swaps)
{
    Permutation p = identity;
    while (swaps--) {
        int i = rnd(n), j = rnd(n);
        std::swap(p[i], p[j]);
    }
    return p;
}

static bool belongs(int level, Permutation p)
{
    for (int k = level; k > 0; k--) {
        if (p[k] == k)
            continue;
        if (!(orbit[k] >> p[k] & 1))
            return false;
        p = product(p, inverse(cosets[k][p[k]]));
    }
    return true;
}

static void spread(int k, const Permutation &p);

static void adjoin(int k, const Permutation &p)
{
    if (belongs(k, p))
        return;
    generators[k].push_back(p);
    for (unsigned rest = orbit[k]; rest; rest &= rest - 1)
        spread(k, product(cosets[k][std::countr_zero(rest)], p));
}

static void spread(int k, const Permutation &p)
{
    if (orbit[k] >> p[k] & 1)
        return adjoin(k - 1, product(p, inverse(cosets[k][p[k]])));
    orbit[k] |= 1u << p[k];
    cosets[k][p[k]] = p;
    for (const Permutation &q : generators[k])
        spread(k, product(p, q));
}

int main(int, char **argv)
{
    int64_t groups = atoll(argv[1]), strong = 0, members = 0, check = 0;
    std::iota(identity.begin(), identity.end(), 0);
    boost::unordered_flat_set<int64_t> orders;
    for (int64_t g = 0; g < groups; g++) {
        for (int k = 0; k < n; k++)
            generators[k].clear(), cosets[k][k] = identity, orbit[k] = 1u << k;
        for (int s = 0; s < 3; s++)
            adjoin(n - 1, shuffle(2 + rnd(5)));
        int64_t order = 1;
        for (int k = 0; k < n; k++)
            order *= std::popcount(orbit[k]), strong += generators[k].size();
        orders.insert(order);
        for (int t = 0; t < 10; t++)
            members += belongs(n - 1, shuffle(2));
        check = (check * 31 + order) % 1000000007;
    }
    printf("%zu %" PRId64 " %" PRId64 " %" PRId64 "\n", orders.size(), strong, members, check);
}
