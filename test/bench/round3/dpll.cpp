// Satisfiability by Davis, Putnam, Logemann and Loveland, with masks. See dpll.setl.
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

constexpr int variables = 30, clauses = 128;
using Clause = uint64_t;
static long assignments;

static Clause bit(int literal)
{
    return Clause(1) << (32 + literal);
}

static int assume(const Clause *formula, int count, int literal, Clause *rest)
{
    assignments++;
    int kept = 0;
    for (int i = 0; i < count; i++)
        rest[kept] = formula[i] & ~bit(-literal), kept += !(formula[i] & bit(literal));
    return kept;
}

static bool satisfiable(const Clause *formula, int count)
{
    if (!count)
        return true;
    int shortest = 4;
    Clause clause = 0, rest[clauses];
    for (int i = 0; i < count; i++)
        if (int size = std::popcount(formula[i]); size < shortest)
            shortest = size, clause = formula[i];
    if (!shortest)
        return false;
    int literal = 31 - std::countl_zero(clause);
    return satisfiable(rest, assume(formula, count, literal, rest)) ||
           (shortest > 1 && satisfiable(rest, assume(formula, count, -literal, rest)));
}

int main(int, char **argv)
{
    long formulas = atol(argv[1]), satisfied = 0;
    for (long trial = 0; trial < formulas; trial++) {
        Clause formula[clauses] = {};
        for (Clause &c : formula)
            while (std::popcount(c) < 3)
                if (int v = 1 + rnd(variables); !(c & (bit(v) | bit(-v))))
                    c |= bit(rnd(2) == 0 ? v : -v);
        satisfied += satisfiable(formula, clauses);
    }
    printf("%ld %ld\n", satisfied, assignments);
}
