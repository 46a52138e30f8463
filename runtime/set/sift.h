/* Sifting: making a loop's first test on all its elements at once, where those are masks or the
 * members of one. Each built-in gives just the elements that pass, in their order. Or it gives om,
 * if its operands are not what it is quick on; that includes all on which the test might fault.
 *
 *   SIFT_BY_BOUND(mask, bound, how)         x stands to the bound as `how` says
 *   SIFT_BY_SET(mask, other, offset, how)   x + offset is in the other
 *   SIFT_SETS(sets, other, bound, how)      a measure of the set x stands so to the bound
 *
 * `how` is a union of these. */
#ifndef SETL_SET_SIFT_H
#define SETL_SET_SIFT_H

#include <stdint.h>

enum {
    SIFT_BELOW = 1,
    SIFT_AT = 2,
    SIFT_ABOVE = 4,

    SIFT_OUTSIDE = 1 << 3,     /* is not in the other */
    SIFT_LESS_OFFSET = 1 << 4, /* x - offset */
    SIFT_FROM_OFFSET = 1 << 5, /* offset - x */

    /* The measure is #(x * other), or one of these. */
    SIFT_OWN_REST = 1 << 6,   /* #(x - other) */
    SIFT_OTHER_REST = 1 << 7, /* #(other - x) */
    SIFT_BY_MEMBER = 1 << 8,  /* #(x * {other}) */

    SIFT_FIRST = 1 << 9,      /* only the first that passes is wanted */
    SIFT_MAY_LEAVE = 1 << 10, /* the loop may end early, so a long one is better left alone */

    /* There is no offset, and the loop runs to its end. So SIFT_BY_SET also takes any two sets of
     * bits that line up, if the first has at least SIFTED_BITS_MIN members. */
    SIFT_ANY_BITS = 1 << 11,
};

enum { SIFTED_BITS_MIN = 12 };

/* The relation of b to a, from that of a to b. */
static inline unsigned sift_mirrored(unsigned how)
{
    return (how & SIFT_AT) | (how & SIFT_BELOW ? SIFT_ABOVE : 0) |
           (how & SIFT_ABOVE ? SIFT_BELOW : 0);
}

static inline uint64_t sift_bits_below(int64_t position)
{
    return position > 63 ? UINT64_MAX : ~(UINT64_MAX << (position < 0 ? 0 : position));
}

/* The bits whose positions stand to this one as `how` says. */
static inline uint64_t sift_bits_standing(unsigned how, int64_t position)
{
    uint64_t below = sift_bits_below(position), through = sift_bits_below(position + 1);
    return (how & SIFT_BELOW ? below : 0) | (how & SIFT_AT ? through & ~below : 0) |
           (how & SIFT_ABOVE ? ~through : 0);
}

#endif
