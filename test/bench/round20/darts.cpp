// Where to aim at darts, by recursion with a memo. See darts.setl.
#include <array>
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

constexpr int board[] = {20, 1, 18, 4, 13, 6, 10, 15, 2, 17, 3, 19, 7, 16, 8, 11, 14, 9, 12, 5},
              opening = 101;
struct Hit {
    int number, ring;
    double chance;
};
struct Plan {
    double expected;
    int number, ring; // 0 until it is known
};
static std::vector<Hit> spread[21][4];
static std::array<Plan, opening + 1> memo;

static Plan choose(int score);

static const Plan &plan(int score)
{
    if (!memo[score].number)
        memo[score] = choose(score);
    return memo[score];
}

static Plan choose(int score)
{
    Plan best{1e9, 0, 0};
    for (int target = 1; target <= 20; target++)
        for (int aimed = 1; aimed <= 3; aimed++) {
            double cost = 1, useful = 0;
            for (auto [number, ring, chance] : spread[target][aimed]) {
                if (ring == 0)
                    continue;
                int left = score - number * ring;
                if (left >= 2)
                    cost += chance * plan(left).expected, useful += chance;
                else if (left == 0 && ring == 2)
                    useful += chance;
            }
            if (useful > 0 && cost / useful < best.expected)
                best = {cost / useful, target, aimed};
        }
    return best;
}

int main(int, char **argv)
{
    int64_t players = atoll(argv[1]), trebles = 0, check = 0;
    double throws = 0;
    for (int64_t player = 0; player < players; player++) {
        double stray = (5 + rnd(200)) / 1000.0, steady = (150 + rnd(500)) / 1000.0;
        const std::vector<std::pair<int, double>> rings[] = {
            {{1, 0.9}, {2, 0.04}, {3, 0.06}},
            {{0, (1 - steady) / 2}, {1, (1 - steady) / 2}, {2, steady}},
            {{1, 1 - steady}, {3, steady}}};
        const std::pair<int, double> sectors[] = {{-1, stray}, {0, 1 - 2 * stray}, {1, stray}};
        for (int s = 0; s < 20; s++)
            for (int aimed = 1; aimed <= 3; aimed++) {
                auto &hits = spread[board[s]][aimed];
                hits.clear();
                for (auto [turn, p] : sectors)
                    for (auto [ring, q] : rings[aimed - 1])
                        hits.push_back({board[(s + turn + 20) % 20], ring, p * q});
            }
        memo = {};
        throws += plan(opening).expected;
        for (const Plan &p : memo)
            if (p.number)
                check = (check * 31 + p.number * p.ring) % 1000000007, trebles += p.ring == 3;
    }
    printf("%.8f %" PRId64 " %" PRId64 "\n", throws / players, trebles, check);
}
