// Put the spaces back into sentences by the cheapest division. See unspaced.setl.
#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cinttypes>
#include <cmath>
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

constexpr std::string_view consonants = "bdgklmnprst", vowels = "aeiou";
constexpr int longest = 9, stray = 2000;
using Words = std::vector<std::string_view>;
using Table = boost::unordered_flat_map<std::string_view, int>;
static std::vector<std::string> lexicon(2000);

static Words sentence()
{
    Words words(5 + rnd(10));
    for (auto &word : words)
        word = lexicon[rnd(1 + rnd(lexicon.size()))];
    return words;
}

static Words divide(std::string_view text, const Table &price)
{
    int n = text.size();
    std::vector<int> cost(n + 1), ending(n);
    for (int i = n - 1; i >= 0; i--) {
        cost[i] = stray + cost[i + 1], ending[i] = i + 1;
        for (int j = i + 2; j <= std::min(n, i + longest); j++) {
            auto at = price.find(text.substr(i, j - i));
            if (at != price.end() && at->second + cost[j] < cost[i])
                cost[i] = at->second + cost[j], ending[i] = j;
        }
    }
    Words words;
    for (int i = 0; i < n; i = ending[i])
        words.push_back(text.substr(i, ending[i] - i));
    return words;
}

int main(int, char **argv)
{
    int64_t n = atoll(argv[1]), tokens = 0, perfect = 0, pieces = 0, check = 0;
    for (std::string &word : lexicon)
        for (int k = rnd(3); k >= 0; k--) {
            word += consonants[rnd(consonants.size())];
            word += vowels[rnd(vowels.size())];
            if (rnd(4) == 0)
                word += 'n';
        }
    Table frequency, price;
    for (int64_t i = 0; i < n; i++)
        for (auto word : sentence())
            frequency[word]++, tokens++;
    for (auto [word, f] : frequency)
        price[word] = std::lround(100 * std::log(double(tokens) / f));
    std::string text;
    for (int64_t i = 0; i < n; i++) {
        Words words = sentence();
        text.clear();
        for (auto word : words)
            text += word;
        Words guess = divide(text, price);
        perfect += guess == words;
        pieces += guess.size();
        check *= 31;
        for (size_t k = 0; k < guess.size(); k++)
            check += (k + 1) * guess[k].size();
        check %= 1000000007;
    }
    printf("%zu %" PRId64 " %" PRId64 " %" PRId64 "\n", price.size(), perfect, pieces, check);
}
