#include "runtime/set/direct_keys.h"

#include "runtime/set/density.h"
#include "runtime/set/key_survey.h"
#include "runtime/value/string.h"

enum {
    SMALLEST_DIRECT_SIZE = 8,
    /* A direct table that has filled its first size grows by at least this, if the fund allows. */
    FIRST_LEAP = 48,
};

KeyField setl_direct_keys_around(Value key)
{
    if (!setl_is_small(key) && key != setl_character((unsigned char)(key >> 56)))
        return (KeyField){0};
    KeyField keys = {key, 1, setl_is_small(key) ? 1 : 56};
    /* Neighbours may come on either side, but small ranges mostly start at a round number. The
     * letters of one case get a table for all of them, and so do the least integers. */
    bool is_common = !setl_is_small(key) || key < setl_small(DIRECT_ALLOWANCE);
    uint64_t span = is_common ? DIRECT_ALLOWANCE : SMALLEST_DIRECT_SIZE;
    uint64_t below = (key >> keys.shift) & (span - 1);
    return setl_field_extend(keys, below, span - 1 - below);
}

/* Adds the keys to the survey, but may stop once they span more than `limit`. */
static ALWAYS_INLINE KeyField field_of_keys(const Table *table, WordSurvey survey, uint64_t limit)
{
    enum { FIRST_LOOK = 16 };
    if (!table->tags) {
        word_survey_add(&survey, direct_key(table, direct_first(table)));
        word_survey_add(&survey, direct_key(table, direct_last(table)));
        survey.differences |= UINT64_C(1) << table->shift;
        return setl_field_for(&survey);
    }
    size_t seen = 0;
    for (Cursor at = {0}; table_next(table, &at);) {
        word_survey_add(&survey, at.key);
        if (++seen == FIRST_LOOK && setl_field_for(&survey).span - 1 >= limit)
            break;
    }
    return setl_field_for(&survey);
}

bool setl_table_bounds(const Table *table, int64_t *low, int64_t *high)
{
    Cursor first = {0};
    if (!table_next(table, &first) || !setl_is_small(first.key))
        return false;
    KeyField keys = field_of_keys(table, word_survey(first.key), UINT64_MAX);
    *low = setl_small_value(keys.low);
    *high = (int64_t)((uint64_t)*low + keys.span - 1);
    return keys.span > 0;
}

/* The rows that have any of these codes. Some of those may be no key's, but not all. */
static ALWAYS_INLINE KeyField whole_rows(KeyField codes, const KeyDigit *first)
{
    int64_t row = (int64_t)first->weight, all = row * (int64_t)first->field.span;
    int64_t low = setl_small_value(codes.low), high = low + (int64_t)(codes.span - 1);
    low = low < 0 ? 0 : low - low % row;
    high = high < all ? high - high % row + row : all;
    return (KeyField){setl_small(low), (uint64_t)(high - low), 1};
}

/* Keys that begin with a mask tend to run through all the subsets of some members, and no further.
 * Gives how many of those lie beyond `keys`, or UINT64_MAX for other keys. */
static ALWAYS_INLINE uint64_t subsets_beyond(KeyField keys, const KeyLayout *layout)
{
    KeyField first = layout ? layout->digits[0].field : keys;
    if (!setl_is_mask(first.low))
        return UINT64_MAX;
    uint64_t row = layout ? layout->digits[0].weight : 1;
    uint64_t last = (layout ? (uint64_t)setl_small_value(keys.low) : 0) + keys.span - 1;
    uint64_t bits = (first.low >> first.shift) + last / row, beyond;
    uint64_t all = UINT64_MAX >> __builtin_clzll(bits | 1);
    return __builtin_mul_overflow(all - bits, row, &beyond) ? UINT64_MAX : beyond;
}

/* A few names are hardly ever dense. */
static bool is_like_a_record(const Table *table, Value key)
{
    return table->tags && table->size < GROUP_SLOTS && setl_is_short_string(key) &&
           key != setl_character((unsigned char)(key >> 56));
}

KeyField setl_direct_keys_with(const Table *table, Value key, const KeyLayout *layout)
{
    WordSurvey survey = word_survey(key);
    if (table->width != MAP_WIDTH || is_like_a_record(table, key) || !table->used ||
        !setl_field_for(&survey).span)
        return (KeyField){0};
    uint64_t limit = setl_table_direct_limit(table->used, !table->tags);
    KeyField keys = field_of_keys(table, survey, limit);
    if (!keys.span || (layout ? whole_rows(keys, layout->digits) : keys).span > limit)
        return (KeyField){0};
    /* Most of the slack goes where the keys are heading, and some on the other side. */
    bool is_modest = table->tags || keys.span > BEYOND_CACHE_SIZE;
    uint64_t behind = keys.span / 8, ahead = keys.span / (is_modest ? 2 : 1) - behind + 2;
    if (table->used >= SMALLEST_DIRECT_SIZE - 1 && keys.span + FIRST_LEAP <= limit / 4 &&
        ahead < FIRST_LEAP)
        ahead = FIRST_LEAP;
    if (keys.span > HUGE_SPAN) {
        behind /= 4;
        ahead /= 2;
    }
    if (key != keys.low && subsets_beyond(keys, layout) <= keys.span)
        ahead = subsets_beyond(keys, layout);
    keys = key == keys.low ? setl_field_extend(keys, ahead, behind)
                           : setl_field_extend(keys, behind, ahead);
    return layout ? whole_rows(keys, layout->digits) : keys;
}
