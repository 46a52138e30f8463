// Liang's hyphenation by a table of patterns. See hyphens.setl.
#include <algorithm>
#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <string>
#include <string_view>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr std::string_view vowels = "aeiou", consonants = "bcdglmnprst";
constexpr int longest = 5;
using Levels = std::array<char, longest>;
struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
};

static std::string invent(int size)
{
    std::string word(size, ' ');
    for (char &c : word)
        c = rnd(5) < 2 ? vowels[rnd(vowels.size())] : consonants[rnd(consonants.size())];
    return word;
}

int main(int, char **argv)
{
    int64_t words = atoll(argv[1]), breaks = 0, unbroken = 0, check = 0;
    boost::unordered_flat_map<std::string, Levels, Hash, std::equal_to<>> marks;
    for (int k = 0; k < 1200; k++) {
        std::string piece = invent(2 + rnd(longest - 1)), pattern, letters;
        if (rnd(8) == 0)
            piece[0] = '.';
        for (char c : piece) {
            pattern += c;
            if (rnd(3) == 0)
                pattern += char('1' + rnd(4));
        }
        Levels levels{};
        for (char c : pattern)
            if ('1' <= c && c <= '4')
                levels[letters.size() - 1] = c - '0';
            else
                letters += c;
        marks[letters] = levels;
    }
    std::string dotted, shown;
    for (int64_t w = 0; w < words; w++) {
        std::string word = invent(4 + rnd(10));
        dotted.assign(1, '.').append(word).push_back('.');
        int n = dotted.size(), size = word.size();
        char after[16] = {};
        for (int i = 0; i < n - 1; i++)
            for (int length = 2; length <= longest && i + length <= n; length++)
                if (auto at = marks.find(std::string_view(&dotted[i], length)); at != marks.end())
                    for (int k = 0; k < length; k++)
                        after[i + k] = std::max(after[i + k], at->second[k]);
        shown.clear();
        for (int i = 1; i <= size; i++) {
            shown += word[i - 1];
            if (i >= 2 && i <= size - 2 && after[i] % 2)
                shown += '-';
        }
        breaks += shown.size() - size;
        unbroken += shown == word;
        check *= 31;
        for (size_t i = 0; i < shown.size(); i++)
            check += (i + 1) * shown[i];
        check %= 1000000007;
    }
    printf("%zu %" PRId64 " %" PRId64 " %" PRId64 "\n", marks.size(), breaks, unbroken, check);
}
