// Who wins at Chomp, with a table of the bars already judged. See chomp.setl.
#include <algorithm>
#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int rows = 6;
using Bar = std::array<uint8_t, 8>; // padded to a word, which is its key
static boost::unordered_flat_map<uint64_t, bool> known;

static Bar bite(Bar bar, int r, int c)
{
    for (int i = r; i < rows; i++)
        bar[i] = std::min<int>(bar[i], c);
    return bar;
}

static bool wins(Bar bar)
{
    auto key = __builtin_bit_cast(uint64_t, bar);
    if (auto at = known.find(key); at != known.end())
        return at->second;
    for (int r = 0; r < rows; r++)
        for (int c = r == 0; c < bar[r]; c++)
            if (!wins(bite(bar, r, c)))
                return known[key] = true;
    return known[key] = false;
}

int main(int, char **argv)
{
    long bars = atol(argv[1]), openings = 0, judged = 0, losing = 0;
    for (long game = 0; game < bars; game++) {
        Bar bar{};
        bar[0] = 8 + rnd(4);
        for (int r = 1; r < rows; r++)
            bar[r] = std::max<int>(1, bar[r - 1] - rnd(3));
        known.clear();
        for (int r = 0; r < rows; r++)
            for (int c = r == 0; c < bar[r]; c++)
                openings += !wins(bite(bar, r, c));
        judged += known.size();
        for (auto [b, won] : known)
            losing += !won;
    }
    printf("%ld %ld %ld\n", openings, judged, losing);
}
