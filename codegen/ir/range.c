/* A counter that starts below COUNT_START and moves by at most COUNT_STEP at a time would need more
 * than a year of steps to reach COUNTED. So that bound stays as it is under such a step, and
 * counters need no overflow checks. Only widening makes the bound; range_of steps around it. */
#include "codegen/ir/range.h"

#include "frontend/support/arena.h"

#define COUNT_START (INT64_C(1) << 58)
#define COUNTED (INT64_C(1) << 59)
enum { COUNT_STEP = 8 };

static int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int64_t greatest(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static int64_t negated(int64_t bound)
{
    return bound == INT64_MIN ? INT64_MAX : bound == INT64_MAX ? INT64_MIN : -bound;
}

static bool is_infinite(int64_t bound)
{
    return bound == INT64_MIN || bound == INT64_MAX;
}

/* Bounds beyond the small integers are rounded outward, so that sums of finite ones fit. */
static int64_t upper(__int128 bound)
{
    if (bound > SMALL_MAX + 1)
        return INT64_MAX;
    if (bound > COUNT_START && bound <= COUNTED)
        return COUNTED + 1;
    return bound < SMALL_MIN - 1 ? SMALL_MIN - 1 : (int64_t)bound;
}

static int64_t lower(__int128 bound)
{
    return negated(upper(-bound));
}

Range range_of(int64_t low, int64_t high)
{
    return low > high ? RANGE_EMPTY : (Range){lower(low), upper(high)};
}

Range range_join(Range a, Range b)
{
    return (Range){least(a.low, b.low), greatest(a.high, b.high)};
}

Range range_meet(Range a, Range b)
{
    Range both = {greatest(a.low, b.low), least(a.high, b.high)};
    return range_is_empty(both) ? RANGE_EMPTY : both;
}

static int64_t next_threshold(const int64_t *thresholds, int64_t bound)
{
    while (*thresholds < bound)
        thresholds++;
    return *thresholds;
}

Range range_widen(Range old, Range new)
{
    /* The small ones are the limits of masks, and of the first words of a wide one. */
    static const int64_t highs[] = {
        0, 27, 59, 127, 255, INT32_MAX, INT64_C(1) << 40, COUNTED, SMALL_MAX, INT64_MAX};
    static const int64_t negated_lows[] = {-1,      0,          1,        32, -(int64_t)INT32_MIN,
                                           COUNTED, -SMALL_MIN, INT64_MAX};
    if (range_is_empty(old))
        return new;
    if (new.high > old.high)
        old.high = next_threshold(highs, new.high);
    if (new.low < old.low)
        old.low = negated(next_threshold(negated_lows, negated(new.low)));
    return old;
}

bool range_bound_is_vague(int64_t bound)
{
    return bound >= INT32_MAX || bound <= -INT32_MAX;
}

Range range_negate(Range a)
{
    return (Range){negated(a.high), negated(a.low)};
}

Range range_abs(Range a)
{
    return (Range){greatest(0, greatest(a.low, negated(a.high))), greatest(a.high, negated(a.low))};
}

static int64_t upper_sum(int64_t a, int64_t b)
{
    if (a == INT64_MAX || b == INT64_MAX)
        return INT64_MAX;
    if (greatest(a, b) == COUNTED && least(a, b) <= COUNT_STEP)
        return COUNTED;
    return upper((__int128)a + b);
}

Range range_add(Range a, Range b)
{
    return (Range){negated(upper_sum(negated(a.low), negated(b.low))), upper_sum(a.high, b.high)};
}

Range range_subtract(Range a, Range b)
{
    return range_add(a, range_negate(b));
}

/* An infinite bound times anything but zero lands beyond the finite ones, as it should. */
Range range_multiply(Range a, Range b)
{
    __int128 corners[] = {(__int128)a.low * b.low, (__int128)a.low * b.high,
                          (__int128)a.high * b.low, (__int128)a.high * b.high};
    Range product = RANGE_EMPTY;
    for (size_t i = 0; i < COUNT_OF(corners); i++)
        product = range_join(product, (Range){lower(corners[i]), upper(corners[i])});
    return product;
}

static int64_t quotient_bound(int64_t bound, int64_t divisor)
{
    return is_infinite(bound) || divisor == 1 ? bound : bound / divisor;
}

Range range_div(Range a, Range b)
{
    if (b.low < 0) {
        int64_t size = range_abs(a).high;
        return (Range){negated(size), size};
    }
    int64_t smallest = greatest(b.low, 1), largest = greatest(b.high, 1);
    int64_t low = quotient_bound(a.low, a.low < 0 ? smallest : largest);
    int64_t high = quotient_bound(a.high, a.high > 0 ? smallest : largest);
    if (is_infinite(largest))
        return range_of(least(low, 0), greatest(high, 0));
    return range_of(low, high);
}

Range range_mod(Range a, Range b)
{
    int64_t size = range_abs(b).high;
    Range residues = range_of(0, is_infinite(size) ? size : greatest(size - 1, 0));
    if (a.low < 0)
        return residues;
    if (a.low == a.high && b.low == b.high && b.low > 0)
        return range_of(a.low % b.low, a.low % b.low);
    return (Range){0, least(residues.high, a.high)};
}

Range range_rem(Range a, Range b)
{
    int64_t size = range_mod(RANGE_ALL, b).high;
    return range_meet(range_join(a, (Range){0, 0}), (Range){negated(size), size});
}

Range range_power(Range base, Range exponent)
{
    Range power = {1, 1}, all = RANGE_EMPTY;
    if (exponent.high > 64)
        return (Range){base.low >= 0 ? 0 : INT64_MIN, INT64_MAX};
    for (int64_t e = 0; e <= exponent.high; e++, power = range_multiply(power, base))
        if (e >= exponent.low)
            all = range_join(all, power);
    return all;
}

Range range_max(Range a, Range b)
{
    return (Range){greatest(a.low, b.low), greatest(a.high, b.high)};
}

Range range_min(Range a, Range b)
{
    return (Range){least(a.low, b.low), least(a.high, b.high)};
}

Range range_bit_or(Range a, Range b)
{
    Range both = range_join(a, b);
    int64_t size = range_abs(both).high;
    if (size > SMALL_MAX)
        return range_is_inside(both, RANGE_SMALL)
                   ? RANGE_SMALL
                   : (Range){both.low < 0 ? INT64_MIN : 0, INT64_MAX};
    int64_t ones = size ? (int64_t)(UINT64_MAX >> __builtin_clzll((uint64_t)size)) : 0;
    return range_of(both.low < 0 ? ~ones : 0, ones);
}

Range range_bit_and(Range a, Range b)
{
    if (a.low < 0 && b.low < 0)
        return range_bit_or(a, b);
    return (Range){0, least(a.low < 0 ? INT64_MAX : a.high, b.low < 0 ? INT64_MAX : b.high)};
}
