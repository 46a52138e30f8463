// Retention reports from order books. See cohorts.setl.
#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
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

constexpr int months = 24, customers = 1500;
enum Channel { Search, Friend, Advert, Market, Channels };
struct Order {
    int account, month;
    Channel channel;
    int amount;
};
struct Origin {
    int month;
    Channel channel;
};
using Accounts = boost::unordered_flat_set<int>;

int main(int, char **argv)
{
    int64_t shops = atoll(argv[1]), returned = 0, loyal = 0, check = 0, revenue[Channels] = {};
    std::vector<Order> orders;
    boost::unordered_flat_map<int, Origin> origin;
    std::vector<std::array<Accounts, months>> active(months + 1); // by cohort, then age
    Accounts late;
    for (int64_t shop = 0; shop < shops; shop++) {
        orders.clear(), origin.clear(), late.clear();
        for (auto &cohort : active)
            for (Accounts &group : cohort)
                group.clear();
        for (int c = 0; c < customers; c++) {
            int account = 100000 + rnd(900000), month = 1 + rnd(months);
            do {
                orders.push_back({account, month, Channel(rnd(4)), int(5 + rnd(200))});
                month += rnd(4);
            } while (month <= months && rnd(5) != 0);
        }
        for (const Order &o : orders) {
            auto [at, fresh] = origin.try_emplace(o.account, Origin{o.month, o.channel});
            if (!fresh && o.month < at->second.month)
                at->second = {o.month, o.channel};
        }
        for (const Order &o : orders) {
            auto [cohort, channel] = origin.find(o.account)->second;
            active[cohort][o.month - cohort].insert(o.account);
            revenue[channel] += o.amount;
        }
        check *= 31;
        for (int cohort = 1; cohort <= months; cohort++) {
            const auto &groups = active[cohort];
            for (int age = 0; age < months; age++) {
                if (groups[age].empty())
                    continue;
                check += 1000 * groups[age].size() / groups[0].size() * (cohort + 2 * age);
                if (age >= 6)
                    late.insert(groups[age].begin(), groups[age].end());
            }
            for (int account : groups[1])
                loyal += groups[2].contains(account) && groups[3].contains(account);
        }
        check %= 1000000007;
        returned += late.size();
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 "\n", returned, loyal, check,
           revenue[Search], revenue[Friend]);
}
