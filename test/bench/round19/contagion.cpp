// Cascades of failure among banks. See contagion.setl.
#include <algorithm>
#include <array>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int banks = 150, markets = 12;
using Entries = std::vector<std::pair<int, int>>;
struct Bank {
    int capital;
    Entries holdings, creditors;
};

int main(int, char **argv)
{
    int64_t tests = atoll(argv[1]), failures = 0, waves = 0, collapses = 0, written_off = 0;
    std::vector<Bank> sheet;
    for (int b = 0; b < banks; b++) {
        int capital = 700 + rnd(2200);
        std::map<int, int> holdings, creditors;
        for (int k = 0; k < 4; k++) {
            int amount = 10 + rnd(60);
            holdings[rnd(markets)] = amount;
        }
        for (int k = 2 + rnd(7); k > 0; k--)
            if (int lender = rnd(banks); lender != b)
                creditors[lender] = 200 + rnd(1500);
        sheet.push_back(
            {capital, {holdings.begin(), holdings.end()}, {creditors.begin(), creditors.end()}});
    }
    std::vector<int> blame(banks), failing, standing;
    for (int64_t test = 0; test < tests; test++) {
        std::array<int, markets> fall;
        for (int &f : fall)
            f = rnd(30);
        std::array<int, banks> bad_debts{};
        std::array<bool, banks> struck{};
        for (int k = 0; k < 3; k++)
            struck[rnd(banks)] = true;
        standing.clear();
        for (int b = 0; b < banks; b++)
            (struck[b] ? failing : standing).push_back(b);
        while (!failing.empty()) {
            waves++;
            for (int b : failing) {
                for (auto [lender, loan] : sheet[b].creditors)
                    bad_debts[lender] += loan * 3 / 5;
                for (auto [m, amount] : sheet[b].holdings)
                    fall[m] += amount / 8;
            }
            failing.clear();
            size_t kept = 0;
            for (int b : standing) {
                int loss = 0;
                for (auto [m, amount] : sheet[b].holdings)
                    loss += amount * fall[m];
                if (bad_debts[b] + loss / 10 > sheet[b].capital)
                    failing.push_back(b), blame[b]++;
                else
                    standing[kept++] = b;
            }
            standing.resize(kept);
        }
        failures += banks - standing.size();
        written_off += std::accumulate(bad_debts.begin(), bad_debts.end(), 0);
        collapses += standing.size() < banks / 2;
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 " %d\n", failures, waves, collapses,
           written_off, std::ranges::max(blame));
}
