// Bill telephone calls by the longest prefix in a trie of rates. See tariffs.setl.
#include <algorithm>
#include <bitset>
#include <boost/unordered/unordered_flat_map.hpp>
#include <charconv>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int prefixes = 3000, customers = 800, allowance = 60;

struct Node {
    int child[10] = {}, rate = 0;
}; // 0 where there is none
static std::vector<Node> trie{{{}, 99}};

struct Account {
    int free = allowance;
    int64_t owed = 0;
    std::bitset<100> areas;
};

static void enter(std::string_view prefix, int pence)
{
    int node = 0;
    for (char digit : prefix) {
        if (!trie[node].child[digit - '0']) {
            trie[node].child[digit - '0'] = trie.size();
            trie.emplace_back();
        }
        node = trie[node].child[digit - '0'];
    }
    trie[node].rate = pence;
}

static int rate_for(std::string_view number)
{
    int node = 0, pence = trie[0].rate;
    for (char digit : number) {
        if (!(node = trie[node].child[digit - '0']))
            break;
        if (trie[node].rate)
            pence = trie[node].rate;
    }
    return pence;
}

static std::string_view field(std::string_view &rest)
{
    std::string_view text = rest.substr(0, rest.find(','));
    rest.remove_prefix(std::min(text.size() + 1, rest.size()));
    return text;
}

static int value(std::string_view text)
{
    int n = 0;
    std::from_chars(text.data(), text.data() + text.size(), n);
    return n;
}

int main(int, char **argv)
{
    int64_t records = atoll(argv[1]), owed = 0, areas = 0;
    constexpr int bounds[] = {100, 1000, 10000, 100000};
    for (int k = 0; k < prefixes; k++) {
        std::string prefix = std::to_string(1 + rnd(bounds[rnd(4)]));
        enter(prefix, 1 + rnd(60));
    }
    boost::unordered_flat_map<std::string, Account> accounts;
    std::string line;
    for (int64_t k = 0; k < records; k++) {
        (line = 'C') += std::to_string(1000 + rnd(customers));
        (line += ',') += std::to_string(100000000 + rnd(900000000));
        (line += ',') += std::to_string(rnd(24));
        (line += ',') += std::to_string(1 + rnd(900));
        std::string_view rest = line, customer = field(rest), number = field(rest);
        int hour = value(field(rest)), minutes = (value(field(rest)) + 59) / 60;
        Account &account = accounts[std::string(customer)];
        int covered = std::min(minutes, account.free),
            charge = (minutes - covered) * rate_for(number);
        account.free -= covered;
        account.owed += hour >= 8 && hour <= 17 ? charge : charge / 2;
        account.areas.set(value(number.substr(0, 2)));
    }
    std::pair<int64_t, std::string> most;
    for (const auto &[customer, account] : accounts) {
        owed += account.owed;
        areas += account.areas.count();
        most = std::max(most, {account.owed, customer});
    }
    printf("%zu %" PRId64 " %" PRId64 " %s %" PRId64 "\n", trie.size() - 1, owed, areas,
           most.second.c_str(), most.first);
}
