/* A SETL value is one 64-bit word. Its low bits say how to read the rest:
 *
 *   .......1  integer n of 63 bits, as 2n + 1
 *   ......10  real, its bits rotated so that a common exponent supplies the tag
 *   ....0000  pointer to an Object
 *   ....0100  set of integers in 0..59: member m is bit m + 4
 *   ....1100  set of integers in -32..27, one of them negative: member m is bit m + 36
 *   ..001000  set of characters or symbols, not empty: set/alphabet.h gives each its bit
 *   LLL11000  string of L <= 7 bytes, the first in the top byte, padded with zeros
 *   00101000  om, false, true, or the mark of an absent argument
 *   01101000  atom, its number above the tag
 *   10101000  tuple of two integers of 28 bits
 *   11101000  tuple of three integers of 18 bits
 *
 * Invariant: an integer, real, string or set that fits in a word is always held in one, so two
 * such values are the same exactly when their words are. Only a tuple has a choice: one that could
 * be packed may also be an Object. Sets pack the members and keys that they are given.
 * The word 0 is no value, and marks empty slots.
 *
 * Sharing: an Object counts its holders, and is updated in place only at a count of one. The count
 * is an upper bound, so a release lost to a fault costs a copy and nothing else. At zero the memory
 * is reused at once; the collector takes back whatever a fault left behind.
 * A function borrows its arguments and returns an owned value, unless it says otherwise. */
#ifndef SETL_VALUE_H
#define SETL_VALUE_H

#include "runtime/core/object.h"

#define SETL_OM ((Value)0x028)
#define SETL_ABSENT ((Value)0x128)
#define SETL_FALSE ((Value)0x228)
#define SETL_TRUE ((Value)0x328)
#define SETL_EMPTY_SET ((Value)0x04)
#define SETL_EMPTY_STRING ((Value)0x18)

#define SMALL_MAX (INT64_MAX / 2)
#define SMALL_MIN (INT64_MIN / 2)

/* Makes the tag appear for 0, inf, NaN and magnitudes from 2^-127 up to 2^129. */
#define REAL_OFFSET ((UINT64_C(2) << 58) + (UINT64_C(2) << 60))

enum {
    TAG_REAL = 0x02,
    TAG_MASK = 0x04,
    TAG_LETTERS = 0x08,
    TAG_SHORT_STRING = 0x18,
    TAG_ATOM = 0x68,
    TAG_PAIR = 0xa8,
    TAG_TRIPLE = 0xe8,

    REAL_ROTATION = 4,
    MASK_SIGNED = 0x08,
    MASK_BIAS = 4,
    MASK_SIGNED_BIAS = 36,
    MASK_WIDTH = 60,
    SHORT_STRING_MAX = 7,
    /* Packed items are biased and the first is on top, so that words order as the tuples do. */
    PAIR_ITEM_BITS = 28,
    TRIPLE_ITEM_BITS = 18,
};

/* Reals are left to the collector: their count starts here, and is put back if it reaches zero.
 * So code that knows a value to be real need never retain or release it. Routines are alike. */
#define HOLDERS_UNCOUNTED (UINT32_C(1) << 30)

typedef struct {
    Object object;
    double number;
} BoxedReal;

static inline bool setl_is_small(Value v)
{
    return v & 1;
}

static inline Value setl_small(int64_t n)
{
    return (Value)n << 1 | 1;
}

static inline int64_t setl_small_value(Value v)
{
    return (int64_t)v >> 1;
}

static inline Value setl_boolean(bool truth)
{
    return truth ? SETL_TRUE : SETL_FALSE;
}

static inline bool setl_is_object(Value v)
{
    return (v & 15) == 0;
}

static inline Object *setl_object(Value v)
{
    return (Object *)(uintptr_t)v;
}

static inline Value setl_from_object(const void *object)
{
    return (Value)(uintptr_t)object;
}

static inline bool setl_is_object_of(Value v, Kind kind)
{
    return setl_is_object(v) && setl_object(v)->kind == kind;
}

static inline bool setl_is_mask(Value v)
{
    return (v & 7) == TAG_MASK;
}

static inline bool setl_is_letters(Value v)
{
    return (v & 0x3f) == TAG_LETTERS;
}

static inline bool setl_is_short_string(Value v)
{
    return (v & 0x1f) == TAG_SHORT_STRING;
}

static inline bool setl_is_packed_tuple(Value v)
{
    return (v & 0xbf) == TAG_PAIR;
}

static inline Kind setl_kind(Value v)
{
    if (setl_is_small(v))
        return KIND_INTEGER;
    if (setl_is_object(v))
        return (Kind)setl_object(v)->kind;
    if ((v & 3) == TAG_REAL)
        return KIND_REAL;
    if (setl_is_mask(v) || setl_is_letters(v))
        return KIND_SET;
    if (setl_is_short_string(v))
        return KIND_STRING;
    if (setl_is_packed_tuple(v))
        return KIND_TUPLE;
    if ((v & 0xff) == TAG_ATOM)
        return KIND_ATOM;
    return v == SETL_TRUE || v == SETL_FALSE ? KIND_BOOLEAN : KIND_OM;
}

/* Releases what an Object without holders contains, and reuses its memory. */
void setl_destroy(Value object);

/* Likewise, for a tuple none of whose items is counted. */
void setl_destroy_flat(Value tuple);

/* For an Object whose count has just wrapped. Makes it an upper bound again, or faults. */
__attribute__((cold)) void setl_holders_wrapped(Value object);

static inline void setl_retain_times(Value object, uint32_t times)
{
    uint32_t *holders = &setl_object(object)->holders;
    if (UNLIKELY(__builtin_add_overflow(*holders, times, holders)))
        setl_holders_wrapped(object);
}

static inline Value setl_retain(Value v)
{
    if (setl_is_object(v) && UNLIKELY(++setl_object(v)->holders == 0))
        setl_holders_wrapped(v);
    return v;
}

static inline void setl_release(Value v)
{
    if (setl_is_object(v) && --setl_object(v)->holders == 0)
        setl_destroy(v);
}

/* The word for `number`. It is a value only if its tag is TAG_REAL. */
static inline Value setl_real_word(double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    bits += REAL_OFFSET;
    return bits << REAL_ROTATION | bits >> (64 - REAL_ROTATION);
}

/* For a number whose word would not be a value. */
Value setl_real_box(double number);

static inline Value setl_real(double number)
{
    Value word = setl_real_word(number);
    return LIKELY((word & 3) == TAG_REAL) ? word : setl_real_box(number);
}

/* The sign of a NaN depends on whether LLVM or the processor computed it, so neither text nor the
 * order of a set may show it. */
static inline double setl_unsigned_nan(double number)
{
    return __builtin_isnan(number) ? __builtin_nan("") : number;
}

static inline double setl_real_value(Value v)
{
    if (UNLIKELY(setl_is_object(v)))
        return ((const BoxedReal *)setl_object(v))->number;
    uint64_t bits = (v >> REAL_ROTATION | v << (64 - REAL_ROTATION)) - REAL_OFFSET;
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

#endif
