// Perfect play at Yacht, with tables indexed by a hand's counts read in base 6. See yacht.setl.
#include <algorithm>
#include <array>
#include <bit>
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

constexpr int unit[6] = {1, 6, 36, 216, 1296, 7776}, codes = 46656;

struct Hand {
    std::array<int, 6> count;
    int code;
};
static std::vector<Hand> hands[6]; // by the number of dice

static void average(std::vector<double> &worth)
{
    for (int k = 4; k >= 0; k--)
        for (const Hand &h : hands[k]) {
            double sum = 0;
            for (int u : unit)
                sum += worth[h.code + u];
            worth[h.code] = sum / 6;
        }
}

static int score(int box, const Hand &hand)
{
    auto has = [&](int n) { return std::ranges::find(hand.count, n) != hand.count.end(); };
    int pips = 0;
    for (int f = 0; f < 6; f++)
        pips += (f + 1) * hand.count[f];
    switch (box) {
    case 7:
        return has(2) && has(3) ? pips : 0;
    case 8:
        return std::ranges::max(hand.count) == 1 && (!hand.count[0] || !hand.count[5]) ? 30 : 0;
    case 9:
        return has(5) ? 50 : 0;
    case 10:
        return pips;
    default:
        return box * hand.count[box - 1];
    }
}

int main(int, char **argv)
{
    int64_t cards = atoll(argv[1]);
    std::vector<bool> known(codes);
    hands[0].push_back({});
    for (int k = 1; k <= 5; k++)
        for (const Hand &smaller : hands[k - 1])
            for (int f = 0; f < 6; f++) {
                Hand h = smaller;
                h.count[f]++, h.code += unit[f];
                if (!known[h.code])
                    known[h.code] = true, hands[k].push_back(h);
            }
    const std::vector<Hand> &rolls = hands[5];
    std::vector<std::vector<int>> keeps(rolls.size());
    for (size_t r = 0; r < rolls.size(); r++)
        for (const auto &level : hands)
            for (const Hand &h : level)
                if (std::ranges::equal(h.count, rolls[r].count, std::less_equal()))
                    keeps[r].push_back(h.code);

    double total = 0, best = 0;
    std::vector<double> worth(codes), next(codes), future(1 << 11);
    for (int64_t card = 0; card < cards; card++) {
        unsigned boxes = 0;
        for (int i = 0; i < 4; i++)
            boxes |= 1u << (1 + rnd(10));
        for (unsigned free = 0; (free = (free - boxes) & boxes);) { // each after its own subsets
            for (const Hand &r : rolls) {
                double most = 0;
                for (unsigned rest = free; rest; rest &= rest - 1) {
                    int b = std::countr_zero(rest);
                    most = std::max(most, score(b, r) + future[free ^ 1u << b]);
                }
                worth[r.code] = most;
            }
            for (int again = 0; again < 2; again++) {
                average(worth);
                for (size_t r = 0; r < rolls.size(); r++) {
                    double most = 0;
                    for (int h : keeps[r])
                        most = std::max(most, worth[h]);
                    next[rolls[r].code] = most;
                }
                worth.swap(next);
            }
            average(worth);
            future[free] = worth[0];
        }
        total += future[boxes];
        best = std::max(best, future[boxes]);
    }
    printf("%.4f %.4f\n", total / cards, best);
}
