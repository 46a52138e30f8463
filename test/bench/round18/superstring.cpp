// Greedy shortest common superstring, with sorted vectors. See superstring.setl.
#include <algorithm>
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

constexpr std::string_view syllables[] = {"ka",  "lo", "mi", "ren", "su", "ta",
                                          "vor", "ne", "e",  " ",   " ",  "dil"};

static bool within(std::string_view part, std::string_view text)
{
    return text.find(part) != text.npos;
}

static int overlap(std::string_view a, std::string_view b)
{
    for (int k = std::min(a.size(), b.size()) - 1; k > 0; k--)
        if (a[a.size() - k] == b[0] && a.ends_with(b.substr(0, k)))
            return k;
    return 0;
}

int main(int, char **argv)
{
    int64_t messages = atoll(argv[1]), letters = 0, faithful = 0, check = 0;
    for (int64_t m = 0; m < messages; m++) {
        std::string message;
        for (int i = 0; i < 110; i++)
            message += syllables[rnd(std::size(syllables))];
        std::vector<std::string_view> torn;
        for (int k = 0; k < 60; k++) {
            int size = 12 + rnd(10), start = rnd(message.size() - size + 1);
            torn.push_back(std::string_view(message).substr(start, size));
        }
        std::ranges::sort(torn);
        torn.erase(std::unique(torn.begin(), torn.end()), torn.end());
        std::vector<std::string> scraps;
        for (std::string_view s : torn)
            if (std::ranges::none_of(torn,
                                     [&](std::string_view t) { return t != s && within(s, t); }))
                scraps.emplace_back(s);
        while (scraps.size() > 1) {
            int best = -1;
            size_t left = 0, right = 0;
            for (size_t a = 0; a < scraps.size(); a++)
                for (size_t b = 0; b < scraps.size(); b++)
                    if (a != b)
                        if (int k = overlap(scraps[a], scraps[b]); k > best)
                            best = k, left = a, right = b;
            std::string joined = scraps[left];
            joined.append(scraps[right], best);
            std::erase_if(scraps, [&](const std::string &s) { return within(s, joined); });
            auto place = std::ranges::lower_bound(scraps, joined);
            scraps.insert(place, std::move(joined));
        }
        const std::string &text = scraps[0];
        letters += text.size();
        faithful += within(text, message);
        check *= 31;
        for (size_t i = 0; i < text.size(); i++)
            check += (i + 1) * text[i];
        check %= 1000000007;
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 "\n", letters, faithful, check);
}
