// The differences between revisions of a file, by Myers's method. See revisions.setl.
#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

using Lines = std::vector<std::string>;

static std::string any_line()
{
    static const char *verbs[] = {"load", "store", "add", "compare", "jump", "call"};
    std::string line = verbs[rnd(6)];
    (line += " r") += std::to_string(rnd(8));
    (line += ", ") += std::to_string(rnd(20));
    return line;
}

static Lines differences(const Lines &a, const Lines &b)
{
    std::vector<int> table; // a triangle, in which row d has the diagonals -d, 2 - d..d
    auto reach = [&](int d, int k) { return d < 0 ? 0 : table[d * (d + 1) / 2 + (k + d) / 2]; };
    auto inserts = [&](int d, int k) {
        return k == -d || (k != d && reach(d - 1, k - 1) < reach(d - 1, k + 1));
    };
    int n = a.size(), m = b.size(), d = 0, k = 0;
    for (;;) {
        int x = inserts(d, k) ? reach(d - 1, k + 1) : reach(d - 1, k - 1) + 1;
        while (x < n && x - k < m && a[x] == b[x - k])
            x++;
        table.push_back(x);
        if (x >= n && x - k >= m)
            break;
        k = k < d ? k + 2 : -++d;
    }
    Lines script;
    for (; d > 0; d--)
        if (inserts(d, k)) {
            k++;
            int y = reach(d - 1, k) - k;
            script.push_back(std::to_string(y + 1) + "> " + b[y]);
        } else {
            int x = reach(d - 1, --k);
            script.push_back(std::to_string(x + 1) + "< " + a[x]);
        }
    std::ranges::reverse(script);
    return script;
}

int main(int, char **argv)
{
    int64_t revisions = atoll(argv[1]), changes = 0, bytes = 0;
    Lines old(300), fresh;
    for (std::string &line : old)
        line = any_line();
    for (int64_t revision = 0; revision < revisions; revision++) {
        fresh = old;
        for (int edit = 0; edit < 12; edit++) {
            auto at = fresh.begin() + rnd(fresh.size() - 3);
            fresh.erase(at, at + 2);
            at = fresh.begin() + rnd(fresh.size());
            fresh.insert(at, {any_line(), any_line()});
        }
        std::string text;
        for (const std::string &line : differences(old, fresh)) {
            if (!text.empty())
                text += '\n';
            text += line;
            changes++;
        }
        bytes += text.size();
        old.swap(fresh);
    }
    printf("%" PRId64 " %" PRId64 "\n", changes, bytes);
}
