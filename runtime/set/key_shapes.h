/* What coding and decoding keys share. */
#ifndef SETL_SET_KEY_SHAPES_H
#define SETL_SET_KEY_SHAPES_H

#include "runtime/set/key_layout.h"
#include "runtime/set/member.h"

/* States such as [place, heading] are mostly pairs with a pair in them. Their shapes are known
 * beforehand, and need no walk: SHAPE(signature, leaves of the first item, and of the second). */
#define NESTED_PAIRS SHAPE(0x12200200, 2, 2) SHAPE(0x122000, 2, 1) SHAPE(0x120200, 1, 2)
#define PAIRS_WITH_BOARDS SHAPE(0x12200f, 2, 1) SHAPE(0x12f200, 1, 2) SHAPE(0x12ff, 1, 1)
_Static_assert(PAIR_SIGNATURE == 0x1200, "a signature has a hexadecimal digit for each node");

/* Most keys are pairs, and most pairs pack. */
static ALWAYS_INLINE Value tuple_of(size_t length, const Value *items)
{
    Value pair = length == 2 ? setl_tuple_pack(items, 2) : 0;
    return pair ? pair : setl_tuple_of(length, items);
}

/* The inverse of setl_key_leaves, for a tuple. It consumes the leaves, and writes over them. */
Value setl_key_of_leaves(const KeyShape *shape, Value *leaves);

#endif
