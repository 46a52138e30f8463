// The twin of quicksort.setl.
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

constexpr int n = 5000;

static void sort(int *first, int *end)
{
    if (end - first <= 1)
        return;
    int pivot = first[(end - first) / 2 - 1];
    int *equal = std::partition(first, end, [=](int x) { return x < pivot; });
    int *greater = std::partition(equal, end, [=](int x) { return x == pivot; });
    sort(first, equal);
    sort(greater, end);
}

int main(int, char **argv)
{
    long hits = 0, check = 0;
    for (long trial = 0; trial < atol(argv[1]); trial++) {
        std::vector<int> t(n);
        for (int &x : t)
            x = rnd(20000);
        sort(t.data(), t.data() + n);
        check = (check * 31 + t[n / 3 - 1]) % 1000000007;
        for (int k = 0; k < 500; k++)
            hits += std::binary_search(t.begin(), t.end(), rnd(20000));
    }
    printf("%ld %ld\n", hits, check);
}
