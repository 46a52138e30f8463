// Knuth and Bendix's completion, for words. See completion.setl.
#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <deque>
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

constexpr int patience = 30;

struct Rule {
    std::string left, right;
};
using Rules = std::vector<Rule>;
using Equations = std::deque<Rule>;

static std::string word(int n)
{
    std::string w(n, ' ');
    for (char &c : w)
        c = 'a' + rnd(3);
    return w;
}

static std::string normal(std::string w, const Rules &rules)
{
    for (size_t i = 0; i < rules.size();) {
        size_t at = w.find(rules[i].left);
        if (at == w.npos) {
            i++;
            continue;
        }
        w.replace(at, rules[i].left.size(), rules[i].right);
        i = 0;
    }
    return w;
}

static void add_overlaps(const Rule &a, const Rule &b, Equations &pending)
{
    const std::string &u = a.left, &l = b.left;
    for (size_t k = 1; k < std::min(u.size(), l.size()); k++)
        if (u.ends_with(std::string_view(l).substr(0, k)))
            pending.push_back({a.right + l.substr(k), u.substr(0, u.size() - k) + b.right});
}

static Rules complete(Equations &pending)
{
    Rules rules;
    for (int made = 0; !pending.empty() && made < patience;) {
        std::string u = normal(std::move(pending[0].left), rules),
                    v = normal(std::move(pending[0].right), rules);
        pending.pop_front();
        if (u == v)
            continue;
        if (u.size() != v.size() ? u.size() < v.size() : u < v)
            u.swap(v);
        std::erase_if(rules, [&](const Rule &rule) {
            if (rule.left.find(u) == u.npos)
                return false;
            pending.push_back(rule);
            return true;
        });
        rules.push_back({u, v});
        for (const Rule &rule : rules) {
            add_overlaps(rules.back(), rule, pending);
            add_overlaps(rule, rules.back(), pending);
        }
        made++;
    }
    return rules;
}

int main(int, char **argv)
{
    int64_t monoids = atoll(argv[1]), completed = 0, count = 0, letters = 0;
    for (int64_t monoid = 0; monoid < monoids; monoid++) {
        Equations pending;
        for (int i = 0; i < 3; i++)
            pending.push_back({word(3 + rnd(2)), word(rnd(3))});
        Rules rules = complete(pending);
        count += rules.size();
        if (!pending.empty())
            continue;
        completed++;
        for (int i = 0; i < 10; i++)
            letters += normal(word(20), rules).size();
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", completed, count, letters);
}
