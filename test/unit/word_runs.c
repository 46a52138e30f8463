/* The loops of runtime/arch on runs of words and bits, against plain ones. A sanitized build takes
 * their portable twins. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/arch/bit_loops.h"
#include "runtime/arch/mask_loops.h"
#include "runtime/arch/short_runs.h"
#include "runtime/arch/sort_loops.h"
#include "runtime/arch/spelling.h"

enum { MOST = 2000, ROUNDS = 4000, BIT_WORDS = 40 };

static uint64_t bias, state = 1;

static uint64_t below(uint64_t bound)
{
    state = state * 6364136223846793005 + 1442695040888963407;
    return (state >> 20) % bound;
}

static int order_words(const void *a, const void *b)
{
    uint64_t x = *(const uint64_t *)a ^ bias, y = *(const uint64_t *)b ^ bias;
    return (x > y) - (x < y);
}

/* They lie around 0 or the bias, where signed and unsigned orders part. */
static size_t some_words(uint64_t *words, uint64_t middle, uint64_t span)
{
    size_t count = 1 + below(below(8) ? 70 : MOST);
    for (size_t i = 0; i < count; i++)
        words[i] = middle + below(span) - span / 2;
    return count;
}

static size_t sort_distinct(uint64_t *words, size_t count)
{
    qsort(words, count, sizeof *words, order_words);
    size_t distinct = 1;
    for (size_t i = 1; i < count; i++)
        if (words[i] != words[distinct - 1])
            words[distinct++] = words[i];
    return distinct;
}

static bool same_words(const uint64_t *a, const uint64_t *b, size_t count)
{
    return memcmp(a, b, count * sizeof *a) == 0;
}

static void check_sorting(uint64_t middle, uint64_t span)
{
    uint64_t given[MOST], expected[MOST], words[MOST], spare[MOST];
    size_t count = some_words(given, middle, span);
    qsort(memcpy(expected, given, sizeof given), count, sizeof *given, order_words);
    setl_words_sort(memcpy(words, given, sizeof given), count, bias, spare);
    assert(same_words(words, expected, count));
    WordBounds bounds = setl_words_bounds(given, count);
    assert(!bias || bounds.low == (int64_t)words[0]);
    assert(!bias || bounds.high == (int64_t)words[count - 1]);
    if (count > SORTED_AT_ONCE)
        return;
    size_t distinct = sort_distinct(expected, count);
    assert(setl_words_sort_distinct(given, count, bias, given) == distinct);
    assert(same_words(given, expected, distinct));
}

static void check_runs(uint64_t middle, uint64_t span)
{
    uint64_t left[MOST], right[MOST], expected[2 * MOST], out[2 * MOST];
    WordRun a = {left, sort_distinct(left, some_words(left, middle, span))};
    WordRun b = {right, sort_distinct(right, some_words(right, middle, span))};
    memcpy(expected, left, sizeof left);
    memcpy(expected + a.count, right, sizeof right);
    size_t count = sort_distinct(expected, a.count + b.count), common = a.count + b.count - count;
    assert(setl_runs_unite(a, b, bias, out) == count && same_words(out, expected, count));
    assert(setl_runs_count_common(a, b, bias, SIZE_MAX) == common);
    assert(!setl_runs_count_common(a, b, bias, 1) == !common);

    bool wanted = below(2);
    count = 0;
    for (size_t i = 0; i < a.count; i++)
        if ((bsearch(&left[i], right, b.count, sizeof *right, order_words) != NULL) == wanted)
            expected[count++] = left[i];
    assert((wanted ? setl_runs_common : setl_runs_apart)(a, b, bias, left) == count);
    assert(same_words(left, expected, count));
}

/* Words that end at or near the end of a page. */
static void check_page_end(void)
{
    enum { PAGE_WORDS = 512 };
    static _Alignas(PAGE_WORDS * sizeof(uint64_t)) uint64_t pages[2 * PAGE_WORDS];
    uint64_t expected[SORTED_AT_ONCE];
    size_t count = 1 + below(20);
    uint64_t *words = pages + PAGE_WORDS - count - below(8);
    for (size_t i = 0; i < count; i++)
        expected[i] = words[i] = below(30);
    words[-1] = words[count] = 99;
    size_t distinct = sort_distinct(expected, count);
    assert(setl_words_sort_distinct(words, count, bias, words) == distinct);
    assert(same_words(words, expected, distinct) && words[-1] == 99 && words[count] == 99);
}

static void check_bits(void)
{
    const Spelling odd = {.step = 2, .place_factor = UINT64_C(1) << (PLACE_SHIFT - 1)};
    uint64_t words[MOST], out[MOST + 1], bits[BIT_WORDS] = {0}, block[BLOCK_WORDS];
    size_t size = 1 + below(BIT_WORDS), count = 1 + below(below(2) ? 20 : MOST);
    uint64_t first = 2 * below(1000) - 999, spread = 0;
    for (size_t i = 0; i < count; i++) {
        words[i] = first + 2 * below(64 * size);
        spread |= words[i] - first;
    }
    assert(words_spread(words, count, first) == spread);
    setl_bits_mark_halves(first, words, count, bits, size);
    bias = UINT64_C(1) << 63;
    size_t distinct = sort_distinct(words, count), wanted = 1 + below(distinct);
    assert(setl_bits_common(bits, bits, size, SIZE_MAX) == distinct);
    out[wanted] = 0;
    setl_bits_spell(&odd, first, bits, size, out, wanted);
    assert(same_words(out, words, wanted) && out[wanted] == 0);
    if (size <= BLOCK_WORDS)
        assert(setl_bits_mark(&odd, first, words, distinct, block) == distinct &&
               same_words(block, bits, BLOCK_WORDS));
}

/* The run starts anywhere in a page. */
static void check_few(uint64_t middle, uint64_t span)
{
    static uint64_t room[2 * MOST];
    uint64_t few[MOST], expected[MOST + FEW_WORDS_MAX], *words = room + below(MOST / 2);
    size_t count = sort_distinct(words, some_words(words, middle, span));
    size_t few_count = sort_distinct(few, 1 + (some_words(few, middle, span) - 1) % FEW_WORDS_MAX);
    unsigned absent = setl_few_absent((WordRun){few, few_count}, (WordRun){words, count}, bias);
    memcpy(expected, words, count * sizeof *words);
    memcpy(expected + count, few, few_count * sizeof *few);
    size_t united = sort_distinct(expected, count + few_count);
    assert(united == count + (size_t)__builtin_popcount(absent));
    words[united] = 0;
    setl_few_insert(few, absent, words, count, bias);
    assert(same_words(words, expected, united) && words[united] == 0);
}

static void check_mask_keys(void)
{
    uint64_t masks[70], words[70];
    size_t count = 1 + below(70);
    unsigned shift = 4 + (unsigned)below(3), tag = below(2) ? 4 : 8;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = below(UINT64_C(1) << below(31)) << below(29) << shift;
        masks[i] = words[i] = bits ? bits | tag : EMPTY_MASK;
    }
    setl_masks_to_keys(words, count, shift);
    for (size_t i = 0; i < count; i++)
        assert(words[i] == mask_key(masks[i], shift));
    setl_keys_to_masks(words, count, shift, tag);
    assert(same_words(words, masks, count));
}

int main(void)
{
    for (int round = 0; round < ROUNDS; round++) {
        bias = below(2) << 63;
        uint64_t middle = below(2) << 63, span = 1 + below(UINT64_C(2) << below(14));
        check_sorting(middle, span);
        check_runs(middle, span);
        check_few(middle, span);
        check_mask_keys();
        check_page_end();
        check_bits();
    }
    return 0;
}
