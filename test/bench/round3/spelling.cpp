// A spelling corrector that tries every single edit. See spelling.setl.
#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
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

template <class Visit> static void edits(const std::string &w, Visit visit)
{
    std::string e;
    for (size_t i = 0; i <= w.size(); i++) {
        if (i < w.size()) {
            e = w;
            visit(e.erase(i, 1));
            e = w;
            for (e[i] = 'a'; e[i] <= 'z'; e[i]++)
                visit(e);
        }
        if (i + 1 < w.size()) {
            e = w;
            std::swap(e[i], e[i + 1]);
            visit(e);
        }
        e = w;
        for (e.insert(i, 1, 'a'); e[i] <= 'z'; e[i]++)
            visit(e);
    }
}

int main(int, char **argv)
{
    long queries = atol(argv[1]), candidates = 0, restored = 0, check = 0;
    std::vector<std::string> words(4000);
    for (int i = 1; i <= 4000; i++)
        for (int j = 0; j < 3 + i % 7; j++)
            words[i - 1] += char('a' + rnd(1 + rnd(26)));
    boost::unordered_flat_map<std::string, int> frequency;
    for (auto &w : words)
        frequency[w] = 1 + rnd(1000);
    std::vector<std::pair<int, std::string_view>> known;
    for (long query = 1; query <= queries; query++) {
        const std::string &meant = words[rnd(words.size())];
        std::string typed = meant;
        size_t place = rnd(typed.size());
        if (query % 3 == 0)
            typed.erase(place, 1);
        else if (query % 3 == 1)
            typed[place] = 'a' + rnd(26);
        else
            typed.insert(place, 1, typed[place]);
        known.clear();
        edits(typed, [&](const std::string &w) {
            if (auto at = frequency.find(w); at != frequency.end())
                known.emplace_back(at->second, at->first);
        });
        std::sort(known.begin(), known.end());
        auto [score, choice] = known.back();
        candidates += std::unique(known.begin(), known.end()) - known.begin();
        restored += choice == meant;
        check = (check * 31 + score + choice.size()) % 1000000007;
    }
    printf("%ld %ld %ld\n", candidates, restored, check);
}
