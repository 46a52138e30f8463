// Path consistency in Allen's algebra of intervals, with masks. See alibis.setl.
#include <bit>
#include <bitset>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <vector>

static int64_t seed = 1;

// Pseudo-random integer in 0..bound-1.
static int64_t rnd(int64_t bound)
{
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

constexpr int events = 9, relations = 13;
// In alphabetical order, which is the order in which a witness considers them.
enum Relation {
    After,
    Before,
    Contains,
    During,
    Equals,
    FinishedBy,
    Finishes,
    Meets,
    MetBy,
    OverlappedBy,
    Overlaps,
    StartedBy,
    Starts
};
struct Interval {
    int start, end;
};
using Options = unsigned;
static Options composed[relations][relations], converse[relations];

static Relation relation(Interval x, Interval y)
{
    auto [a, b] = x;
    auto [c, d] = y;
    if (b < c)
        return Before;
    if (d < a)
        return After;
    if (b == c)
        return Meets;
    if (d == a)
        return MetBy;
    if (a == c)
        return b == d ? Equals : b < d ? Starts : StartedBy;
    if (b == d)
        return a > c ? Finishes : FinishedBy;
    if (a < c)
        return b < d ? Overlaps : Contains;
    return b < d ? During : OverlappedBy;
}

static Options image(const Options *table, Options options)
{
    Options result = 0;
    for (; options; options &= options - 1)
        result |= table[std::countr_zero(options)];
    return result;
}

int main(int, char **argv)
{
    int64_t inquiries = atoll(argv[1]), entries = 0, exposed = 0, settled = 0, doubt = 0;
    std::vector<Interval> examples;
    for (int a = 1; a <= 6; a++)
        for (int b = a + 1; b <= 6; b++)
            examples.push_back({a, b});
    for (Interval x : examples)
        for (Interval y : examples) {
            converse[relation(x, y)] = 1 << relation(y, x);
            for (Interval z : examples)
                composed[relation(x, y)][relation(y, z)] |= 1 << relation(x, z);
        }
    for (auto &row : composed)
        for (Options options : row)
            entries += std::popcount(options);
    for (int64_t inquiry = 0; inquiry < inquiries; inquiry++) {
        Interval truth[events];
        for (auto &[start, end] : truth)
            start = rnd(20), end = start + 1 + rnd(8);
        Options possible[events][events];
        for (auto &row : possible)
            for (Options &options : row)
                options = (1 << relations) - 1;
        std::bitset<events * events> agenda;
        auto learn = [&](int i, int j, Options options) {
            possible[i][j] = options;
            possible[j][i] = image(converse, options);
            agenda[i * events + j] = agenda[j * events + i] = true;
        };
        for (int i = 0; i < events; i++)
            for (int j = i + 1; j < events; j++) {
                if (rnd(2) != 0)
                    continue;
                Options said = 0;
                for (int r = 0; r < relations; r++)
                    said |= Options(rnd(5) == 0) << r;
                if (!said || rnd(12) > 0)
                    said |= 1 << relation(truth[i], truth[j]);
                learn(i, j, said);
            }
        bool consistent = true;
        while (consistent && agenda.any()) {
            int pair = agenda._Find_first(), i = pair / events, j = pair % events;
            agenda[pair] = false;
            for (int k = 0; k < events && consistent; k++) {
                if (k == i || k == j)
                    continue;
                Options narrowed = 0;
                for (Options r = possible[i][j]; r; r &= r - 1)
                    narrowed |= image(composed[std::countr_zero(r)], possible[j][k]);
                narrowed &= possible[i][k];
                if (!narrowed)
                    consistent = false;
                else if (narrowed != possible[i][k])
                    learn(i, k, narrowed);
            }
        }
        exposed += !consistent;
        for (int i = 0; i < events && consistent; i++)
            for (int j = 0; j < events; j++)
                if (i != j)
                    settled += std::has_single_bit(possible[i][j]),
                        doubt += std::popcount(possible[i][j]);
    }
    printf("%" PRId64 " %" PRId64 " %" PRId64 " %" PRId64 "\n", entries, exposed, settled, doubt);
}
