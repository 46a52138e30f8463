// Count multiples of their own digit sums, with a table of states. See harshad.setl.
#include <algorithm>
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

static int64_t with_sum(const std::vector<int> &digits, int s)
{
    std::vector<int64_t> ways((s + 1) * s), longer(ways.size()); // at sum * s + remainder
    int own_sum = 0, own_rest = 0, remaining = digits.size();
    for (int top : digits) {
        int least = s - 9 * --remaining;
        std::ranges::fill(longer, 0);
        for (int sum = std::max(0, least - 9); sum <= s; sum++)
            for (int rest = 0; rest < s; rest++) {
                int64_t count = ways[sum * s + rest];
                if (!count)
                    continue;
                for (int d = std::max(0, least - sum); d <= std::min(9, s - sum); d++)
                    longer[(sum + d) * s + (10 * rest + d) % s] += count;
            }
        for (int d = std::max(0, least - own_sum); d <= std::min(top - 1, s - own_sum); d++)
            longer[(own_sum + d) * s + (10 * own_rest + d) % s]++;
        ways.swap(longer);
        own_sum += top;
        own_rest = (10 * own_rest + top) % s;
    }
    return ways[s * s];
}

int main(int, char **argv)
{
    int64_t limits = atoll(argv[1]), total = 0, check = 0;
    for (int64_t i = 1; i <= limits; i++) {
        std::vector<int> digits{int(1 + rnd(9))};
        for (int k = 0; k <= i % 12; k++)
            digits.push_back(rnd(10));
        check *= 31;
        for (int s = 1; s <= 9 * int(digits.size()); s++) {
            int64_t count = with_sum(digits, s);
            total += count;
            check += s * count;
        }
        check %= 1000000007;
    }
    printf("%" PRId64 " %" PRId64 "\n", total, check);
}
