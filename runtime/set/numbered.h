/* Numbered sets: sets of any values, held as the numbers that a universe gives those. Two with one
 * universe combine and compare word by word. numbering.h says when a set takes this form.
 *
 * The first LOW_NUMBERS have bits in the cell. Any others are in a set of integers, less that many.
 * Either every member stands in the ordered prefix, borrowed from the universe, or none does. */
#ifndef SETL_SET_NUMBERED_H
#define SETL_SET_NUMBERED_H

#include "runtime/arch/bit_loops.h"
#include "runtime/set/universe.h"

enum { LOW_NUMBERS = NUMBERED_WORDS * 64 };

/* What another form takes for each member, in about nanoseconds, unless those are words of a lane.
 */
enum { GAIN_OF_COPY = 3, GAIN_OF_HASH = 7, GAIN_OF_MATCH = 8 };

static inline void gain_for_each_member(const Set *set, int64_t gain)
{
    Universe *universe = set->numbered.universe;
    universe->gain += universe->has_one_lane ? 0 : set->head.count * gain;
}

static inline bool is_numbered(Value set)
{
    return has_form(set, FORM_NUMBERED);
}

static inline Universe *universe_of(Value set)
{
    return as_set(set)->numbered.universe;
}

static inline bool numbers_line_up(Value a, Value b)
{
    return is_numbered(a) && is_numbered(b) && universe_of(a) == universe_of(b);
}

/* Fills `numbered` with the numbers of any set, and admits the members that have none. False if one
 * cannot have a number. */
bool setl_numbers_of(Value set, Universe *universe, Numbers *numbered);

/* Gives those to a set whose storage has been released, or to a new cell. */
void setl_numbered_init(Set *set, const Numbers *numbered);

/* Makes it an array in place. It must have no retired members. */
void setl_numbered_to_array(Set *set);

/* For one that is about to be updated. */
static ALWAYS_INLINE void numbered_forget_members(Set *set)
{
    if (set->head.members) {
        setl_block_free(set->head.members, set->head.ordered * sizeof(Value));
        set->head.members = NULL;
        set->head.ordered = 0;
    }
    if (set->numbered.retired) {
        setl_release(set->numbered.retired);
        set->numbered.retired = 0;
    }
}

/* The mask with its members, or 0 if none can hold them. */
Value setl_numbered_as_mask(Set *set);

/* The canonical set for one with one holder that may have lost members. */
static ALWAYS_INLINE Value numbered_settle(Set *set)
{
    bool may_fit = set->numbered.universe->has_maskable && set->head.count <= MASK_WIDTH;
    Value mask = !set->head.count ? SETL_EMPTY_SET : may_fit ? setl_numbered_as_mask(set) : 0;
    return mask ? set_replace(set, mask) : setl_from_object(set);
}

/* The sum of the terms of its hash. */
uint64_t setl_numbered_sum(Set *set);

/* Sets the bit for the rank of each member, among words that have one for all of its universe. */
void setl_numbered_mark_ranks(const Set *set, uint64_t *words);

/* The rest are for two that line up. Only the first consumes them. */

Value setl_numbered_combine(Keep keep, Value a, Value b);
size_t setl_numbered_common(Value a, Value b);

/* Of two of one size, whose members all have bits in their cells. */
int setl_numbered_order(Value a, Value b);

static ALWAYS_INLINE bool has_low_bits(Keep keep, const Numbers *a, const Numbers *b)
{
    uint64_t kept = 0;
#pragma GCC unroll 4
    for (int at = 0; at < NUMBERED_WORDS; at++)
        kept |= COMBINE_BITS(keep, a->low[at], b->low[at]);
    return kept;
}

static inline bool numbered_includes(Value whole, Value part)
{
    const Numbers *outer = &as_set(whole)->numbered, *inner = &as_set(part)->numbered;
    outer->universe->gain += NUMBERED_TEST_GAIN;
    return !has_low_bits(DIFFERENCE, inner, outer) &&
           (inner->rest == SETL_EMPTY_SET || setl_set_is_part(inner->rest, outer->rest));
}

static inline bool numbered_sets_match(Value a, Value b)
{
    const Numbers *left = &as_set(a)->numbered, *right = &as_set(b)->numbered;
    if (has_low_bits(SYMMETRIC_DIFFERENCE, left, right))
        return false;
    gain_for_each_member(as_set(a), GAIN_OF_MATCH);
    return left->rest == right->rest || setl_set_same(left->rest, right->rest);
}

#endif
