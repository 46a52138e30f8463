// Sums on Church's numerals, with terms in a pool that is emptied after each sum. See church.setl.
#include <array>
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

using Term = int; // a variable's index if not negative, else the complement of a place in the pool

struct Node {
    bool is_fun;
    Term left, right;
};
static std::vector<Node> pool;
static int64_t reductions;

static Term make(Node node)
{
    pool.push_back(node);
    return ~int(pool.size() - 1);
}

static Term fun(Term body)
{
    return make({true, body, 0});
}

static Term app(Term f, Term x)
{
    return make({false, f, x});
}

static Term formula(int depth, const std::array<Term, 3> &signs)
{
    if (depth == 0) {
        Term t = 0;
        for (int i = 1 + rnd(3); i--;)
            t = app(1, t);
        return fun(fun(t));
    }
    Term sign = signs[rnd(3)], a = formula(depth - 1, signs), b = formula(depth - 1, signs);
    return app(app(sign, a), b);
}

static Term shift(Term t, int n, int binders)
{
    if (t >= 0)
        return t >= binders ? t + n : t;
    Node node = pool[~t];
    if (node.is_fun)
        return fun(shift(node.left, n, binders + 1));
    return app(shift(node.left, n, binders), shift(node.right, n, binders));
}

static Term substitute(Term t, int v, Term x)
{
    if (t >= 0)
        return t == v ? shift(x, v, 0) : t > v ? t - 1 : t;
    Node node = pool[~t];
    if (node.is_fun)
        return fun(substitute(node.left, v + 1, x));
    return app(substitute(node.left, v, x), substitute(node.right, v, x));
}

static Term normal(Term t)
{
    if (t >= 0)
        return t;
    Node node = pool[~t];
    if (node.is_fun)
        return fun(normal(node.left));
    Term f = normal(node.left), x = normal(node.right);
    if (f >= 0 || !pool[~f].is_fun)
        return app(f, x);
    reductions++;
    return normal(substitute(pool[~f].left, 0, x));
}

int main(int, char **argv)
{
    int64_t sums = atoll(argv[1]), total = 0;
    Term add = fun(fun(fun(fun(app(app(3, 1), app(app(2, 1), 0))))));
    Term multiply = fun(fun(fun(app(2, app(1, 0)))));
    size_t lasting = pool.size();
    for (int64_t k = 0; k < sums; k++) {
        Term answer = normal(formula(3, {add, add, multiply}));
        for (Term t = pool[~pool[~answer].left].left; t < 0; t = pool[~t].right)
            total++;
        pool.resize(lasting);
    }
    printf("%" PRId64 " %" PRId64 "\n", total, reductions);
}
