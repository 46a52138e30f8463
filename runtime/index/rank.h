/* Ranks: words that stand for keys in an index. Keys with one rank may differ, so whoever asks an
 * index tests its candidates again, unless the rank is exact. */
#ifndef SETL_INDEX_RANK_H
#define SETL_INDEX_RANK_H

#include "runtime/value/value.h"

/* Integers of smaller magnitude are reals too, so they equal no real but their own. */
#define EXACT_LIMIT (INT64_C(1) << 53)

static inline bool is_exact_integer(Value v)
{
    return setl_is_small(v) &&
           (uint64_t)(setl_small_value(v) + EXACT_LIMIT - 1) < 2 * EXACT_LIMIT - 1;
}

/* Of a rank: all keys that have it are equal. Of a key: it is its own rank. */
static inline bool is_exact(Value v)
{
    return is_exact_integer(v) || setl_is_short_string(v);
}

Value setl_rank_in_general(Value key);

/* A value that is no Object nor om, the same for all keys that are equal by `=`. */
static inline Value equality_rank(Value key)
{
    return is_exact(key) ? key : setl_rank_in_general(key);
}

Value setl_rank_of_several(size_t count, const Value *parts);

/* Likewise, for a key of one part or more. */
static inline Value rank_of_parts(size_t count, const Value *parts)
{
    return count > 1 ? setl_rank_of_several(count, parts) : equality_rank(parts[0]);
}

/* Keys that have one shape, other than 0, can be compared by `<` without a fault or a NaN. */
uint64_t setl_shape(Value key, bool *has_real);

/* For a key that has a shape. Among those of one shape, a lower rank means a lower key. */
uint64_t setl_order_rank(Value key);

/* An owned value that is the same, as sets see it, for just the values that `=` finds equal; or 0.
 */
Value setl_normal_form(Value v);

#endif
