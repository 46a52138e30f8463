// The twin of ladders.setl.
#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cstdint>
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

int main(int, char **argv)
{
    const std::string letters = "abcdefgh";
    boost::unordered_flat_set<std::string> words;
    while (words.size() < 6000) {
        std::string word;
        for (int i = 0; i < 5; i++)
            word += letters[rnd(letters.size())];
        words.insert(word);
    }
    std::vector<std::string> listed(words.begin(), words.end());
    std::sort(listed.begin(), listed.end());
    long found = 0, steps = 0;
    for (long search = 0; search < atol(argv[1]); search++) {
        std::vector<std::string> queue{listed[rnd(listed.size())]};
        boost::unordered_flat_map<std::string, int> depth{{queue[0], 0}};
        int deepest = 0;
        for (size_t at = 0; at < queue.size(); at++) {
            std::string word = queue[at];
            deepest = depth[word];
            for (char &place : word) {
                char own = place;
                for (char c : letters) {
                    place = c;
                    if (words.contains(word) && depth.try_emplace(word, deepest + 1).second)
                        queue.push_back(word);
                }
                place = own;
            }
        }
        found += depth.size(), steps += deepest;
    }
    printf("%ld %ld\n", found, steps);
}
