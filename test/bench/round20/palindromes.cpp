// Manacher's method, and cutting lines into palindromes. See palindromes.setl.
#include <algorithm>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr std::string_view alphabet = "aaeennrst";

static std::vector<int> radii(const std::string &line)
{
    int n = 2 * line.size() + 1;
    std::string text(n, '|');
    for (size_t i = 0; i < line.size(); i++)
        text[2 * i + 1] = line[i];
    std::vector<int> radius(n);
    for (int i = 0, centre = -1, edge = -1; i < n; i++) {
        int r = i < edge ? std::min(radius[2 * centre - i], edge - i) : 0;
        while (i - r > 0 && i + r < n - 1 && text[i - r - 1] == text[i + r + 1])
            r++;
        radius[i] = r;
        if (i + r > edge)
            centre = i, edge = i + r;
    }
    return radius;
}

int main(int, char **argv)
{
    int64_t lines = atoll(argv[1]), occurrences = 0, pieces = 0;
    boost::unordered_flat_set<std::string> collection;
    std::string line;
    std::vector<std::vector<int>> starts(128);
    std::vector<int> fewest;
    for (int64_t l = 0; l < lines; l++) {
        line.clear();
        while (line.size() < 120)
            if (int size = line.size(); size >= 8 && rnd(12) == 0)
                for (int k = 1, count = 2 + rnd(7); k <= count; k++)
                    line += line[size - k];
            else
                line += alphabet[rnd(alphabet.size())];
        for (auto &s : starts)
            s.clear();
        std::vector<int> radius = radii(line);
        for (int centre = 0; centre < int(radius.size()); centre++) {
            int r = radius[centre], first = (centre - r) / 2, last = first + r - 1;
            if (r >= 7)
                collection.insert(line.substr(first, r));
            for (int k = 0; 2 * k < r; k++)
                starts[last - k].push_back(first + k);
        }
        fewest.assign(1, 0);
        for (size_t j = 0; j < line.size(); j++) {
            occurrences += starts[j].size();
            int least = j;
            for (int i : starts[j])
                least = std::min(least, fewest[i]);
            fewest.push_back(1 + least);
        }
        pieces += fewest.back();
    }
    size_t longest = 0;
    for (const std::string &p : collection)
        longest = std::max(longest, p.size());
    printf("%" PRId64 " %" PRId64 " %zu %zu\n", occurrences, pieces, collection.size(), longest);
}
