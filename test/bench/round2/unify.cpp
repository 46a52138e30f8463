// Robinson's unification with the occurs check. See unify.setl.
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <utility>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int pool_size = 100, variables = 8;
struct Term {
    char functor; // 0 for a variable
    int variable, arity;
    const Term *arguments[2];
};

using Binding = std::array<const Term *, variables>;
static std::deque<Term> arena;

static const Term *make(Term t)
{
    return &arena.emplace_back(t);
}

static const Term *random_term(int depth)
{
    int kind = rnd(depth ? 10 : 4);
    if (kind < 3)
        return make({0, int(rnd(variables)), 0, {}});
    if (kind == 3)
        return make({'a', 0, 0, {}});
    if (kind == 4)
        return make({'g', 0, 1, {random_term(depth - 1)}});
    return make({'f', 0, 2, {random_term(depth - 1), random_term(depth - 1)}});
}

static const Term *resolve(const Term *t, const Binding &binding)
{
    while (!t->functor && binding[t->variable])
        t = binding[t->variable];
    return t;
}

static bool occurs(int v, const Term *t, const Binding &binding)
{
    t = resolve(t, binding);
    if (!t->functor)
        return t->variable == v;
    for (int i = 0; i < t->arity; i++)
        if (occurs(v, t->arguments[i], binding))
            return true;
    return false;
}

static long size(const Term *t, const Binding &binding)
{
    t = resolve(t, binding);
    long sum = 1;
    for (int i = 0; i < t->arity; i++)
        sum += size(t->arguments[i], binding);
    return sum;
}

static bool unify(const Term *s, const Term *t, Binding &binding)
{
    s = resolve(s, binding), t = resolve(t, binding);
    if (!t->functor)
        std::swap(s, t);
    if (!s->functor) {
        if (!t->functor && s->variable == t->variable)
            return true;
        if (occurs(s->variable, t, binding))
            return false;
        binding[s->variable] = t;
        return true;
    }
    if (s->functor != t->functor)
        return false;
    for (int i = 0; i < s->arity; i++)
        if (!unify(s->arguments[i], t->arguments[i], binding))
            return false;
    return true;
}

int main(int, char **argv)
{
    long pools = atol(argv[1]), unified = 0, bound = 0, symbols = 0;
    for (long round = 0; round < pools; round++) {
        arena.clear();
        const Term *pool[pool_size];
        for (auto &t : pool)
            t = make({'f', 0, 2, {random_term(3), random_term(3)}});
        for (auto s : pool)
            for (auto t : pool)
                if (Binding binding{}; unify(s, t, binding)) {
                    unified++;
                    for (auto b : binding)
                        bound += b != nullptr;
                    symbols += size(s, binding);
                }
    }
    printf("%ld %ld %ld\n", unified, bound, symbols);
}
