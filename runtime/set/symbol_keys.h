/* Symbols (alphabet.h) as leaves of flat keys.
 *
 * A leaf that has only had seeded strings, and not only characters, gets the field of all those.
 * Its words are *stand-ins*, which are no values and rise as the strings do. So `[state, event]`
 * has dense codes, whatever the lengths of the names. */
#ifndef SETL_SET_SYMBOL_KEYS_H
#define SETL_SET_SYMBOL_KEYS_H

#include "runtime/set/alphabet.h"
#include "runtime/set/key_layout.h"

/* A layout that has such leaves adds this to its signature. No shape leads to that bit, so code
 * that knows nothing of symbols leaves the layout to the runtime. */
#define HAS_SYMBOLS (UINT64_C(1) << 63)

/* Stand-ins have the tag of om. A symbol's digit is its ordinal. */
#define FIRST_STAND_IN (UINT64_C(1) << 30 | SETL_OM)
enum { STAND_IN_SHIFT = 8 };

static inline uint64_t ordinal_of_stand_in(Value stand_in)
{
    return (stand_in - FIRST_STAND_IN) >> STAND_IN_SHIFT;
}

static inline bool is_symbol_field(Value low)
{
    return low == FIRST_STAND_IN;
}

static inline KeyField symbol_field(void)
{
    return (KeyField){FIRST_STAND_IN, setl_alphabet.seeded, STAND_IN_SHIFT};
}

/* om unless the value is a seeded string. */
static inline Value stand_in_for(Value v)
{
    uint64_t bit = symbol_bit(v);
    if (!bit)
        return SETL_OM;
    uint64_t ordinal = (uint64_t)__builtin_ctzll(bit) - MASK_BIAS - FIRST_PLACE;
    return FIRST_STAND_IN + (ordinal << STAND_IN_SHIFT);
}

/* Changes the leaves that have a bit in `which`. The strings are borrowed. */
static inline void leaves_from_stand_ins(uint64_t which, Value *leaves)
{
    for (; which; which &= which - 1) {
        Value *leaf = &leaves[__builtin_ctzll(which)];
        *leaf = letter_in_place(FIRST_PLACE + ordinal_of_stand_in(*leaf));
    }
}

#endif
