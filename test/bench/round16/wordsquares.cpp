// Word squares by backtracking, with a table of the words that have each prefix. See
// wordsquares.setl.
#include <boost/unordered/unordered_flat_map.hpp>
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

constexpr size_t side = 5, entries = 400;
constexpr std::string_view letters = "eeeaaiioostnrldm", vowel_letters = "aeiou";
using Rows = std::vector<std::string_view>;

static boost::unordered_flat_map<std::string, Rows> starting;
static int64_t tried;

static std::string column(const Rows &rows, size_t j)
{
    std::string text;
    for (std::string_view row : rows)
        text += row[j];
    return text;
}

static void complete(Rows &rows, std::vector<Rows> &squares)
{
    if (rows.size() == side)
        return squares.push_back(rows);
    for (std::string_view word : starting.at(column(rows, rows.size()))) {
        tried++;
        rows.push_back(word);
        size_t j = rows.size();
        while (j < side && starting.contains(column(rows, j)))
            j++;
        if (j == side)
            complete(rows, squares);
        rows.pop_back();
    }
}

int main(int, char **argv)
{
    int64_t dictionaries = atoll(argv[1]), found = 0, vowels = 0;
    for (int64_t d = 0; d < dictionaries; d++) {
        boost::unordered_flat_set<std::string> words;
        for (size_t w = 0; w < entries; w++) {
            std::string word(side, ' ');
            for (char &c : word)
                c = letters[rnd(letters.size())];
            words.insert(word);
        }
        starting.clear();
        for (const std::string &word : words)
            for (size_t k = 0; k < side; k++)
                starting[word.substr(0, k)].push_back(word);
        Rows rows;
        std::vector<Rows> squares;
        complete(rows, squares);
        found += squares.size();
        for (const Rows &square : squares)
            for (std::string_view row : square)
                for (char c : row)
                    vowels += vowel_letters.find(c) != vowel_letters.npos;
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", found, vowels, tried);
}
