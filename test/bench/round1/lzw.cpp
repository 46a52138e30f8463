// Compression by Lempel, Ziv and Welch, with phrases as keys. See lzw.setl.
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

constexpr std::string_view letters = "etaoinshrdlu ";

static std::vector<int> compress(std::string_view text)
{
    boost::unordered_flat_map<std::string_view, int> code;
    for (size_t i = 0; i < letters.size(); i++)
        code[letters.substr(i, 1)] = i + 1;
    std::vector<int> codes;
    size_t start = 0;
    int known = 0; // the code of the phrase from start to i
    for (size_t i = 0; i < text.size(); i++) {
        auto [at, fresh] = code.try_emplace(text.substr(start, i + 1 - start), code.size() + 1);
        if (!fresh) {
            known = at->second;
            continue;
        }
        codes.push_back(known);
        start = i;
        known = code[text.substr(i, 1)];
    }
    codes.push_back(known);
    return codes;
}

static std::string expand(const std::vector<int> &codes)
{
    std::vector<std::string> phrases;
    for (char c : letters)
        phrases.emplace_back(1, c);
    std::string previous = phrases[codes[0] - 1], text = previous;
    for (size_t i = 1; i < codes.size(); i++) {
        size_t k = codes[i] - 1;
        std::string phrase = k < phrases.size() ? phrases[k] : previous + previous[0];
        text += phrase;
        phrases.push_back(std::move(previous) + phrase[0]);
        previous = std::move(phrase);
    }
    return text;
}

int main(int, char **argv)
{
    long texts = atol(argv[1]), emitted = 0, restored = 0, check = 0;
    std::vector<std::string> vocabulary(200);
    for (int i = 1; i <= 200; i++)
        for (int j = 0; j < 2 + i % 7; j++)
            vocabulary[i - 1] += letters[rnd(12)];
    for (long t = 0; t < texts; t++) {
        std::string text;
        for (int i = 0; i < 4000; i++)
            text += vocabulary[rnd(200)], text += ' ';
        std::vector<int> codes = compress(text);
        emitted += codes.size();
        check *= 31;
        for (int k : codes)
            check += k;
        check %= 1000000007;
        restored += expand(codes) == text;
    }
    printf("%ld %ld %ld\n", emitted, restored, check);
}
