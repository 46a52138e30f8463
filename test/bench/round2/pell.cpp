// Continued fractions of square roots, and Pell's equation. See pell.setl.
#include <algorithm>
#include <cmath>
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

constexpr long p = 1000000007;

static void period(int n, int a0, std::vector<int> &terms)
{
    int m = 0, d = 1, a = a0;
    terms.clear();
    do {
        m = d * a - m;
        d = (n - m * m) / d;
        a = (a0 + m) / d;
        terms.push_back(a);
    } while (a != 2 * a0);
}

int main(int, char **argv)
{
    long roots = atol(argv[1]), longest = 0, negative = 0, solved = 0, check = 0;
    std::vector<int> terms;
    for (long trial = 0; trial < roots; trial++) {
        int n = 2 + rnd(1000000), a0 = std::sqrt(n);
        if (a0 * a0 == n)
            continue;
        period(n, a0, terms);
        long length = terms.size(), x = a0, x_before = 1, y = 1, y_before = 0;
        longest = std::max(longest, length);
        for (long i = 0; i < length - 1; i++) {
            long u = (terms[i] * x + x_before) % p, v = (terms[i] * y + y_before) % p;
            x_before = x, x = u, y_before = y, y = v;
        }
        negative += length % 2;
        solved += ((x * x - y * y % p * n) % p + p) % p == (length % 2 ? p - 1 : 1);
        check = (check * 31 + x + y) % p;
    }
    printf("%ld %ld %ld %ld\n", longest, negative, solved, check);
}
