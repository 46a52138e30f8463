// Factors by Miller and Rabin's test and Pollard's rho. See factorise.setl.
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

constexpr long witnesses[] = {2, 3, 5, 7};

static bool passes(long n, long a)
{
    long d = n - 1, s = 0, x = 1;
    while (d % 2 == 0)
        d /= 2, s++;
    for (; d > 0; d /= 2) {
        if (d & 1)
            x = x * a % n;
        a = a * a % n;
    }
    if (x == 1)
        return true;
    for (; s; s--) {
        if (x == n - 1)
            return true;
        x = x * x % n;
    }
    return false;
}

static unsigned euclid(unsigned a, unsigned b)
{
    return b ? euclid(b, a % b) : a;
}

static long divisor(long n)
{
    for (long c = 1;; c++) {
        long slow = 2, fast = 2, d;
        do {
            slow = (slow * slow + c) % n;
            fast = (fast * fast + c) % n;
            fast = (fast * fast + c) % n;
            d = euclid(labs(slow - fast), n);
        } while (d == 1);
        if (d < n)
            return d;
    }
}

static void factors(long n, std::vector<long> &ps)
{
    if (n == 1)
        return;
    for (long p : witnesses)
        if (n % p == 0) {
            ps.push_back(p);
            return factors(n / p, ps);
        }
    bool prime = true;
    for (long a : witnesses)
        prime = prime && passes(n, a);
    if (prime)
        return ps.push_back(n);
    long d = divisor(n);
    factors(d, ps);
    factors(n / d, ps);
}

int main(int, char **argv)
{
    long numbers = atol(argv[1]), primes = 0, count = 0, check = 0;
    std::vector<long> ps;
    for (long i = 0; i < numbers; i++) {
        ps.clear();
        factors(2 + rnd(2000000000), ps);
        primes += ps.size() == 1;
        count += ps.size();
        check *= 31;
        for (long p : ps)
            check += p;
        check %= 1000000007;
    }
    printf("%ld %ld %ld\n", primes, count, check);
}
