/* The ways in which two sets can be read side by side: as masks, as runs of bits, or by merging. */
#ifndef SETL_SET_ALGEBRA_H
#define SETL_SET_ALGEBRA_H

#include "runtime/arch/bit_loops.h"
#include "runtime/arch/run_loops.h"
#include "runtime/set/wide.h"

/* The combination of two masks, or 0 if it is not a mask or needs a walk. */
static ALWAYS_INLINE Value combine_masks(Keep keep, Value a, Value b)
{
    if (mask_tag(a) == mask_tag(b))
        return mask_from_bits(mask_tag(a), COMBINE_BITS(keep, mask_bits(a), mask_bits(b)));
    if (setl_is_mask(a) && setl_is_mask(b))
        return mask_from_window(COMBINE_BITS(keep, mask_window(a), mask_window(b)));
    return 0;
}

/* The words of a bitset, or of any mask of integers, valid while this struct stays where it is. */
typedef struct {
    const uint64_t *words;
    int64_t first, end; /* word numbers, as a Bitset's base is */
    uint64_t window[2];
} BitView;

static inline bool has_bits(Value set)
{
    return setl_is_mask(set) || has_form(set, FORM_BITSET) || is_wide_of_integers(set);
}

static ALWAYS_INLINE void view_bits(Value set, BitView *view)
{
    if (has_form(set, FORM_WIDE)) {
        view->words = as_wide(set)->words;
        view->first = as_wide(set)->base;
        view->end = view->first + WIDE_WORDS;
    } else if (setl_is_object(set)) {
        const Bitset *bits = &as_set(set)->bits;
        size_t skip = bits->size > SHORT_BITSET_WORDS ? bits->skip : 0;
        view->words = bits->words + skip;
        view->first = bits->base + (int64_t)skip;
        view->end = bits->base + bits->size;
    } else {
        Window window = mask_window(set);
        *view = (BitView){view->window, -1, 1, {(uint64_t)window, (uint64_t)(window >> 64)}};
        if (!(set & MASK_SIGNED)) {
            view->words++;
            view->first++;
        }
    }
}

/* Leaves out the empty words at both ends of a set that is not empty. */
static inline void trim_view(BitView *view)
{
    for (; !view->words[0]; view->words++)
        view->first++;
    while (!view->words[view->end - view->first - 1])
        view->end--;
}

/* Merging beats searching until one operand is this many times the size of the other. */
enum { WORD_MERGE_RATIO = 12, MERGE_RATIO = 4 };

static inline bool merges(Value a, Value b)
{
    if (!setl_is_object(a | b) || !is_array(as_set(a)) || !is_array(as_set(b)))
        return false;
    size_t a_count = as_set(a)->head.count, b_count = as_set(b)->head.count;
    size_t ratio = has_form(a, FORM_WORDS) ? WORD_MERGE_RATIO : MERGE_RATIO;
    return a_count <= b_count * ratio && b_count <= a_count * ratio;
}

static inline bool share_lane(const Set *a, const Set *b)
{
    return form_of(a) == FORM_WORDS && form_of(b) == FORM_WORDS &&
           member_lane(a->head.members[0]) == member_lane(b->head.members[0]);
}

static inline WordRun run_of(const Set *array)
{
    return (WordRun){array->head.members, array->head.count};
}

/* Up to so many words, from the one at this index. */
static inline WordRun part_of_run(WordRun run, size_t at, size_t most)
{
    return (WordRun){run.words + at, run.count - at < most ? run.count - at : most};
}

/* batches.c. Words that are searched for share a lane. */

enum { FOUND_AT_ONCE = 64 };

/* A bit for each of up to so many words that says whether the set has it. */
uint64_t setl_words_found(WordRun words, Value set);

/* Are all its members listed, as words of one lane? A short run of bits is made so. */
bool setl_set_lists_words(Value set);

/* Writes those of the words that are in `other`, or those that are not, and gives how many. They
 * are borrowed, and `out` may be where they are. */
size_t setl_words_sieve(WordRun words, Value other, bool wanted, Value *out);

/* Each consumes `set`, and adds or removes words that it does not hold itself. */
MUST_USE Value setl_set_with_words(Value set, WordRun words);
MUST_USE Value setl_set_less_words(Value set, WordRun words);
MUST_USE Value setl_flat_less_words(Set *set, WordRun words); /* with one holder */

#endif
