// Prime implicants by Quine and McCluskey, with a product as a mask of literals. See
// implicants.setl.
#include <algorithm>
#include <bit>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int inputs = 7;
using Product = unsigned; // bit 2v asserts input v, and bit 2v + 1 denies it
using Products = boost::unordered_flat_set<Product>;

static std::vector<Product> prime_implicants(Products products)
{
    std::vector<Product> primes;
    while (!products.empty()) {
        Products shorter;
        for (Product p : products) {
            bool merged = false;
            for (Product rest = p; rest; rest &= rest - 1) {
                int x = std::countr_zero(rest);
                Product without = p ^ 1u << x;
                if (products.contains(without | 1u << (x ^ 1)))
                    shorter.insert(without), merged = true;
            }
            if (!merged)
                primes.push_back(p);
        }
        products = std::move(shorter);
    }
    return primes;
}

int main(int, char **argv)
{
    int64_t functions = atoll(argv[1]), found = 0, needed = 0, literals = 0, uncovered = 0;
    std::vector<Product> rows(1 << inputs);
    for (int r = 0; r < 1 << inputs; r++)
        for (int v = 0; v < inputs; v++)
            rows[r] |= 1u << (2 * v + !(r >> v & 1));
    for (int64_t f = 0; f < functions; f++) {
        Products ones, essential;
        for (Product row : rows)
            if (rnd(5) < 3)
                ones.insert(row);
        std::vector<Product> primes = prime_implicants(ones), covering;
        for (Product row : ones) {
            covering.clear();
            for (Product p : primes)
                if (!(p & ~row))
                    covering.push_back(p);
            if (covering.size() == 1)
                essential.insert(covering[0]);
        }
        found += primes.size();
        needed += essential.size();
        for (Product p : primes)
            literals += std::popcount(p);
        for (Product row : ones)
            uncovered += std::ranges::none_of(essential, [&](Product p) { return !(p & ~row); });
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 "\n", found, needed, literals, uncovered);
}
