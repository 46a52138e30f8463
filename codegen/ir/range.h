/* Interval arithmetic on integers that have no limit. */
#ifndef SETL_RANGE_H
#define SETL_RANGE_H

#include "codegen/ir/types.h"
#include "runtime/value/value.h"

#define RANGE_ALL ((Range){INT64_MIN, INT64_MAX})
#define RANGE_SMALL ((Range){SMALL_MIN, SMALL_MAX})
/* Leaves room to add a few without leaving the small integers. */
#define RANGE_ROOMY ((Range){-(INT64_C(1) << 56), (INT64_C(1) << 56) - 1})
#define EXACT_AS_REAL ((Range){-(INT64_C(1) << 53), INT64_C(1) << 53})
#define RANGE_EMPTY ((Range){INT64_MAX, INT64_MIN})

static inline bool range_is_inside(Range inner, Range outer)
{
    return inner.low >= outer.low && inner.high <= outer.high;
}

static inline bool range_is_empty(Range range)
{
    return range.low > range.high;
}

static inline bool range_has(Range range, int64_t n)
{
    return range.low <= n && n <= range.high;
}

Range range_of(int64_t low, int64_t high);
Range range_join(Range a, Range b);
Range range_meet(Range a, Range b);
Range range_widen(Range old, Range new);

/* Is this end too far out to be worth telling a user? */
bool range_bound_is_vague(int64_t bound);

Range range_negate(Range a);
Range range_abs(Range a);
Range range_add(Range a, Range b);
Range range_subtract(Range a, Range b);
Range range_multiply(Range a, Range b);
Range range_div(Range a, Range b);
Range range_mod(Range a, Range b);
Range range_rem(Range a, Range b);
Range range_power(Range base, Range exponent);
Range range_max(Range a, Range b);
Range range_min(Range a, Range b);
Range range_bit_and(Range a, Range b);
Range range_bit_or(Range a, Range b); /* also right for exclusive or */

#endif
