// The twin of polynomials.setl.
#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <utility>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr long prime = 1000003;
using Polynomial = boost::unordered_flat_map<std::pair<int, int>, long>;

static Polynomial product(const Polynomial &p, const Polynomial &q)
{
    Polynomial r;
    for (auto &[s, a] : p)
        for (auto &[t, b] : q) {
            long &c = r[{s.first + t.first, s.second + t.second}];
            c = (c + a * b) % prime;
        }
    return r;
}

int main(int, char **argv)
{
    long terms = 0, check = 0;
    for (long trial = 0; trial < atol(argv[1]); trial++) {
        Polynomial q;
        for (int k = 0; k < 8; k++) {
            int i = rnd(10), j = rnd(10);
            q[{i, j}] = 1 + rnd(100);
        }
        for (int k = 0; k < 3; k++)
            q = product(q, q);
        terms += q.size();
        for (auto &[s, c] : q)
            check += c * (s.first + 2 * s.second);
        check %= prime;
    }
    printf("%ld %ld\n", terms, check);
}
