/* Families of masks that order as their keys do (arch/mask_loops.h): those of integers, or those of
 * letters whose bits are in order. The empty set is of both sorts. */
#ifndef SETL_SET_FAMILIES_H
#define SETL_SET_FAMILIES_H

#include "runtime/arch/mask_loops.h"
#include "runtime/set/mask.h"

_Static_assert((int)MASK_TAG_WIDTH == MASK_BIAS && EMPTY_MASK == SETL_EMPTY_SET, "as arch has it");

typedef struct {
    unsigned tag;   /* TAG_MASK or TAG_LETTERS; 0 if the values are no such family */
    unsigned shift; /* for their keys */
    bool has_exact_keys;
} Family;

static inline bool is_of_family(Value v, unsigned tag)
{
    if (tag == TAG_MASK)
        return setl_is_mask(v);
    return v == SETL_EMPTY_SET || (setl_is_letters(v) && mask_is_in_order(v));
}

/* Of at least one value. */
static inline Family family_of(const Value *values, size_t count)
{
    if (!setl_is_mask(values[0]) && !setl_is_letters(values[0]))
        return (Family){0};
    uint64_t some = 0, lacked = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t is_filled = -(uint64_t)(values[i] != SETL_EMPTY_SET);
        some |= values[i] & is_filled;
        lacked |= ~values[i] & is_filled;
    }
    unsigned tag = some & TAG_MASK ? TAG_MASK : TAG_LETTERS;
    if (!some || lacked & tag || !is_of_family(some, tag))
        return (Family){0};
    unsigned shift = (unsigned)__builtin_ctzll(some & ~(uint64_t)tag);
    return (Family){tag, shift, !(some >> shift >> KEY_MASK_WIDTH)};
}

#endif
