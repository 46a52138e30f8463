// Find copied essays by their sets of three-word phrases. See shingles.setl.
#include <bit>
#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cinttypes>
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

constexpr int pupils = 30, sentences = 12;
constexpr std::string_view letters = "etaoinshrdlu";
using Texts = std::vector<std::string>;
using Phrases = boost::unordered_flat_set<std::string>;

static std::string sentence(const Texts &vocabulary)
{
    std::string text;
    for (int i = 5 + rnd(8); i--;)
        (text += vocabulary[rnd(1 + rnd(vocabulary.size()))]) += ' ';
    text[0] += 'A' - 'a';
    text.back() = '.';
    return text;
}

static Phrases shingles(std::string text)
{
    for (char &c : text)
        if (c >= 'A' && c <= 'Z')
            c += 'a' - 'A';
    std::vector<std::string_view> words;
    for (size_t i = 0, start = 0; i < text.size(); i++)
        if (text[i] == ' ' || text[i] == '.') {
            if (i > start)
                words.emplace_back(&text[start], i - start);
            start = i + 1;
        }
    Phrases phrases;
    std::string phrase;
    for (size_t i = 0; i + 2 < words.size(); i++) {
        phrase = words[i];
        (phrase += ' ') += words[i + 1];
        (phrase += ' ') += words[i + 2];
        phrases.insert(phrase);
    }
    return phrases;
}

int main(int, char **argv)
{
    int64_t classes = atoll(argv[1]), phrases = 0, suspects = 0, percent = 0;
    Texts vocabulary(500);
    for (std::string &word : vocabulary)
        for (int i = 2 + rnd(6); i--;)
            word += letters[rnd(letters.size())];
    for (int64_t c = 0; c < classes; c++) {
        std::vector<Texts> essays(pupils);
        std::vector<Phrases> prints;
        for (int p = 0; p < pupils; p++) {
            const Texts *source = p > 0 && rnd(4) == 0 ? &essays[rnd(p)] : nullptr;
            std::string text;
            for (int s = 0; s < sentences; s++) {
                essays[p].push_back(source && rnd(3) > 0 ? (*source)[s] : sentence(vocabulary));
                (text += essays[p].back()) += ' ';
            }
            prints.push_back(shingles(std::move(text)));
        }
        boost::unordered_flat_map<std::string_view, unsigned> users; // a mask of pupils
        for (int p = 0; p < pupils; p++)
            for (const std::string &phrase : prints[p])
                users[phrase] |= 1u << p;
        phrases += users.size();
        unsigned partners[pupils] = {};
        for (auto [phrase, group] : users)
            for (unsigned rest = group; rest; rest &= rest - 1)
                partners[std::countr_zero(rest)] |= group;
        for (int p = 0; p < pupils; p++)
            for (int q = p + 1; q < pupils; q++) {
                if (!(partners[p] >> q & 1))
                    continue;
                int common = 0;
                for (const std::string &phrase : prints[p])
                    common += prints[q].contains(phrase);
                int likeness = 100 * common / (prints[p].size() + prints[q].size() - common);
                if (likeness >= 20)
                    suspects++, percent += likeness;
            }
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", phrases, suspects, percent);
}
