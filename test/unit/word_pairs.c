/* The loops of runtime/arch on pairs of words, against plain ones. A sanitized build takes their
 * portable twins. */
#include <assert.h>

#include "runtime/arch/pair_loops.h"

enum { MOST = 40, ROUNDS = 20000 };

static uint64_t state = 1;

static int64_t below(uint64_t bound)
{
    state = state * 6364136223846793005 + 1442695040888963407;
    return (int64_t)((state >> 20) % bound);
}

/* Pairs of odd words that rise by one side, but for a word or two. */
static size_t some_pairs(int64_t pairs[MOST][2])
{
    size_t count = 1 + (size_t)below(MOST), side = (size_t)below(2);
    int64_t major = 2 * below(9) - 9, minor = 1;
    for (size_t i = 0; i < count; i++) {
        bool steps = !below(3);
        pairs[i][side] = major += steps ? 2 : 0;
        pairs[i][!side] = minor = steps ? 2 * below(9) - 9 : minor + 2;
    }
    for (int64_t flaws = below(3); flaws; flaws--)
        pairs[below(count)][below(2)] -= below(5);
    return count;
}

static bool rise_by(int64_t pairs[MOST][2], size_t count, int side)
{
    for (size_t i = 1; i < count; i++) {
        int deciding = pairs[i - 1][side] == pairs[i][side] ? !side : side;
        if (pairs[i - 1][deciding] >= pairs[i][deciding])
            return false;
    }
    return true;
}

static void check_survey(void)
{
    int64_t pairs[MOST][2];
    size_t count = some_pairs(pairs);
    PairSurvey survey = setl_pairs_survey((const uint64_t *)pairs, count);
    assert(survey.rise == (rise_by(pairs, count, 0) || rise_by(pairs, count, 1)));
    for (int side = 0; side < 2; side++) {
        int64_t low = INT64_MAX, high = INT64_MIN, common = 1;
        for (size_t i = 0; i < count; i++) {
            low = pairs[i][side] < low ? pairs[i][side] : low;
            high = pairs[i][side] > high ? pairs[i][side] : high;
            common &= pairs[i][side];
        }
        assert(survey.bounds[side].low == low && survey.bounds[side].high == high);
        assert(survey.are_odd[side] == common);
    }
}

/* The pairs end near the end of a page, where vectors are placed otherwise. */
static void check_writing(void)
{
    enum { PAGE_WORDS = 512, UNTOUCHED = 99, FIRST = 77 };
    static _Alignas(PAGE_WORDS * sizeof(uint64_t)) uint64_t pages[2 * PAGE_WORDS];
    uint64_t words[MOST];
    size_t count = 1 + (size_t)below(MOST);
    uint64_t *out = pages + PAGE_WORDS - 2 * count - below(12);
    for (size_t i = 0; i < count; i++)
        words[i] = (uint64_t)below(50);
    out[-1] = out[2 * count] = UNTOUCHED;
    setl_pairs_write(out, FIRST, words, count);
    for (size_t i = 0; i < count; i++)
        assert(out[2 * i] == FIRST && out[2 * i + 1] == words[i]);
    assert(out[-1] == UNTOUCHED && out[2 * count] == UNTOUCHED);
}

int main(void)
{
    for (int round = 0; round < ROUNDS; round++) {
        check_survey();
        check_writing();
    }
    return 0;
}
