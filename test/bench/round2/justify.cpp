// Lines with the least raggedness, padded to the margin. See justify.setl.
#include <cstdint>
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

constexpr int margin = 60;
using Words = std::vector<std::string_view>;

static Words split(std::string_view text)
{
    Words words;
    size_t start = 0;
    for (size_t i = 0; i <= text.size(); i++)
        if (i == text.size() || text[i] == ' ')
            words.push_back(text.substr(start, i - start)), start = i + 1;
    return words;
}

static std::string spread(const Words &words, int first, int last)
{
    int blanks = margin;
    for (int k = first; k <= last; k++)
        blanks -= words[k].size();
    std::string line;
    line.reserve(margin);
    line += words[first];
    for (int k = first + 1; k <= last; k++) {
        int gap = blanks / (last - k + 1);
        line.append(gap, ' ').append(words[k]);
        blanks -= gap;
    }
    return line;
}

static std::vector<std::string> typeset(const Words &words)
{
    int n = words.size();
    std::vector<int> badness(n + 1), last(n);
    for (int i = n; i--;)
        for (int j = i, width = -1; j < n; j++) {
            width += words[j].size() + 1;
            if (width > margin)
                break;
            int cost = (margin - width) * (margin - width) + badness[j + 1];
            if (j == i || cost < badness[i])
                badness[i] = cost, last[i] = j;
        }
    std::vector<std::string> page;
    for (int i = 0; i < n; i = last[i] + 1)
        page.push_back(spread(words, i, last[i]));
    return page;
}

int main(int, char **argv)
{
    long paragraphs = atol(argv[1]), lines = 0, check = 0;
    std::vector<std::string> lexicon(500);
    for (int i = 1; i <= 500; i++)
        for (int j = 0; j <= i % 9; j++)
            lexicon[i - 1] += char('a' + rnd(26));
    for (long paragraph = 0; paragraph < paragraphs; paragraph++) {
        std::string text = lexicon[rnd(500)];
        for (int i = 1; i < 400; i++)
            text += ' ', text += lexicon[rnd(500)];
        for (const std::string &line : typeset(split(text))) {
            lines++;
            check *= 31;
            for (size_t i = 0; i < line.size(); i++)
                check += (i + 1) * line[i];
            check %= 1000000007;
        }
    }
    printf("%ld %ld\n", lines, check);
}
