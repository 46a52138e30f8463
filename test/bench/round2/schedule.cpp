// The critical path method. See schedule.setl.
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

constexpr int n = 2000;
using Relation = std::vector<std::vector<int>>;

static std::vector<int> topological(const Relation &precedes, const Relation &follows)
{
    std::vector<int> awaited(n), ready, order;
    for (int t = 0; t < n; t++)
        if (!(awaited[t] = follows[t].size()))
            ready.push_back(t);
    while (!ready.empty()) {
        int t = ready.back();
        ready.pop_back();
        order.push_back(t);
        for (int s : precedes[t])
            if (!--awaited[s])
                ready.push_back(s);
    }
    return order;
}

int main(int, char **argv)
{
    long projects = atol(argv[1]), days = 0, critical = 0, slack = 0;
    Relation precedes(n), follows(n);
    for (long project = 0; project < projects; project++) {
        std::vector<int> duration(n), earliest(n), latest(n);
        for (int t = 0; t < n; t++)
            duration[t] = 1 + rnd(20), precedes[t].clear(), follows[t].clear();
        for (int t = 0; t < n - 1; t++)
            for (int i = 0; i < 3; i++) {
                int s = t + 1 + rnd(std::min(100, n - 1 - t));
                auto &after = precedes[t];
                if (std::find(after.begin(), after.end(), s) == after.end())
                    after.push_back(s), follows[s].push_back(t);
            }
        std::vector<int> order = topological(precedes, follows);
        for (int t : order)
            for (int p : follows[t])
                earliest[t] = std::max(earliest[t], earliest[p] + duration[p]);
        int finish = 0;
        for (int t = 0; t < n; t++)
            finish = std::max(finish, earliest[t] + duration[t]);
        for (int i = n; i--;) {
            int t = order[i], due = finish;
            for (int s : precedes[t])
                due = std::min(due, latest[s]);
            latest[t] = due - duration[t];
        }
        days += finish;
        for (int t = 0; t < n; t++)
            critical += earliest[t] == latest[t], slack += latest[t] - earliest[t];
    }
    printf("%ld %ld %ld\n", days, critical, slack);
}
