// Reduction of terms of combinatory logic. See combinators.setl.
#include <algorithm>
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

struct Term {
    char letter; // 0 for an application
    int function, argument;
};

static std::vector<Term> arena{{'S', 0, 0}, {'S', 0, 0}, {'K', 0, 0},
                               {'I', 0, 0}, {'B', 0, 0}, {'C', 0, 0}};
static std::vector<int> spine; // one stack for all the calls
static long fuel, letters;

static int apply(int function, int argument)
{
    arena.push_back({0, function, argument});
    return arena.size() - 1;
}

static int pop()
{
    int t = spine.back();
    spine.pop_back();
    return t;
}

static int normalise(int t)
{
    size_t bottom = spine.size();
    for (;;) {
        for (; !arena[t].letter; t = arena[t].function)
            spine.push_back(arena[t].argument);
        if (!fuel) {
            spine.resize(bottom);
            return t;
        }
        char head = arena[t].letter;
        size_t arity = head == 'I' ? 1 : head == 'K' ? 2 : 3;
        if (spine.size() - bottom < arity)
            break;
        fuel--;
        int x = pop(), y = arity > 1 ? pop() : 0, z = arity > 2 ? pop() : 0;
        t = head == 'S'   ? apply(apply(x, z), apply(y, z))
            : head == 'B' ? apply(x, apply(y, z))
            : head == 'C' ? apply(apply(x, z), y)
                          : x;
    }
    letters++;
    while (spine.size() > bottom)
        t = apply(t, normalise(pop()));
    return t;
}

static int height(int t)
{
    return arena[t].letter ? 0 : 1 + std::max(height(arena[t].function), height(arena[t].argument));
}

static int random_term(int size)
{
    if (size == 1)
        return rnd(6);
    int left = 1 + rnd(size - 1), function = random_term(left);
    return apply(function, random_term(size - left));
}

int main(int, char **argv)
{
    long terms = atol(argv[1]), normal = 0, reductions = 0, check = 0;
    for (long trial = 0; trial < terms; trial++) {
        arena.resize(6);
        fuel = 40;
        int t = normalise(random_term(24));
        reductions += 40 - fuel;
        if (fuel > 0)
            normal++, check = (check * 31 + height(t)) % 1000000007;
    }
    printf("%ld %ld %ld %ld\n", normal, reductions, letters, check);
}
