// The twin of ledger.setl.
#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <string>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int customers = 500;
struct Account {
    long balance, limit;
    std::vector<int> history;
};
static boost::unordered_flat_map<std::string, Account> accounts;

static void book(const std::string &who, int amount)
{
    Account &account = accounts[who];
    account.balance += amount;
    account.history.push_back(amount);
    if (account.history.size() > 20)
        account.history.erase(account.history.begin(), account.history.begin() + 10);
}

int main(int, char **argv)
{
    enum { DEPOSIT, WITHDRAW, TRANSFER };
    std::vector<std::string> names;
    for (int i = 1; i <= customers; i++)
        accounts[names.emplace_back("acct" + std::to_string(i))] = {1000, 100 * (i % 5), {}};
    long refused = 0, balances = 0, recent = 0;
    for (long i = atol(argv[1]); i--;) {
        const std::string &who = names[rnd(customers)];
        int amount = 1 + rnd(300), kind = rnd(3);
        const std::string *other = kind == TRANSFER ? &names[rnd(customers)] : nullptr;
        if (kind != DEPOSIT) {
            Account &account = accounts[who];
            if (account.balance + account.limit < amount) {
                refused++;
                continue;
            }
        }
        book(who, kind == DEPOSIT ? amount : -amount);
        if (other)
            book(*other, amount);
    }
    for (auto &[name, account] : accounts) {
        balances += account.balance;
        recent += std::accumulate(account.history.begin(), account.history.end(), 0L);
    }
    printf("%ld %ld %ld\n", refused, balances, recent);
}
