/* `{x + k : x in s | x + k <= bound}` and the like, for a set of integers. Bits move a word at a
 * time. */
#include "runtime/builtins.h"
#include "runtime/set/algebra.h"
#include "runtime/set/from_members.h"
#include "runtime/set/sift.h"
#include "runtime/value/integer.h"

/* No sum of two integers that are nearer to 0 outgrows a word. */
#define FAR (INT64_C(1) << 60)

typedef struct {
    Value by, bound;
    unsigned how;
    Value result;
} Shift;

static bool is_near(Value n)
{
    return setl_is_small(n) && (uint64_t)(setl_small_value(n) + FAR) < 2 * FAR;
}

static bool passes(unsigned how, int order)
{
    return how & (order < 0 ? SIFT_BELOW : order > 0 ? SIFT_ABOVE : SIFT_AT);
}

static bool shift_member(Value member, void *context)
{
    Shift *shift = context;
    Value sum = setl_add(setl_retain(member), setl_retain(shift->by));
    if (passes(shift->how, member_order(sum, shift->bound)))
        shift->result = setl_set_gather(shift->result, sum, USED_AS_BITS);
    else
        setl_release(sum);
    return true;
}

static ALWAYS_INLINE uint64_t word_of_view(const BitView *view, int64_t number)
{
    return number >= view->first && number < view->end ? view->words[number - view->first] : 0;
}

static Value shift_bits(BitView *view, int64_t by, int64_t bound, unsigned how)
{
    uint64_t few[WIDE_WORDS + 1];
    int64_t first = view->first + (by >> 6);
    size_t size = (size_t)(view->end - view->first) + 1, count = 0;
    Set *set = size > WIDE_WORDS + 1 ? setl_bitset_new(first, size) : NULL;
    uint64_t *words = set ? set->bits.words : few, earlier = 0;
    for (size_t at = 0; at < size; at++) {
        uint64_t word = word_of_view(view, view->first + (int64_t)at);
        words[at] = (word << (by & 63) | earlier >> 1 >> (63 - (by & 63))) &
                    sift_bits_standing(how, bound - 64 * (first + (int64_t)at));
        count += (size_t)__builtin_popcountll(words[at]);
        earlier = word;
    }
    Value narrow = set ? 0 : setl_wide_from_words(few, first, size, count);
    if (narrow)
        return narrow;
    if (!set)
        memcpy((set = setl_bitset_new(first, size))->bits.words, few, size * sizeof *few);
    set->head.count = (uint32_t)count;
    return setl_bitset_settle(set);
}

static Value shift_words(WordRun run, Value by, Value bound, unsigned how)
{
    Set *array = setl_array_new(run.count);
    size_t count = 0;
    for (size_t i = 0; i < run.count; i++) {
        int64_t sum = (int64_t)(array->head.members[count] = run.words[i] + by - 1);
        count += passes(how, ORDER_OF(sum, (int64_t)bound));
    }
    return setl_array_finish_words(array, count);
}

static ALWAYS_INLINE Value shift_mask(Value mask, int64_t by, int64_t bound, unsigned how)
{
    uint64_t bits = mask >> MASK_BIAS, moved = by < 0 ? bits >> -by : bits << by;
    if (__builtin_popcountll(moved << MASK_BIAS) != __builtin_popcountll(bits))
        return 0;
    return (moved & sift_bits_standing(how, bound)) << MASK_BIAS | TAG_MASK;
}

static OUT_OF_LINE Value shift_in_general(Value set, Shift shift)
{
    bool is_quick = is_near(shift.by) && is_near(shift.bound);
    if (is_quick && has_bits(set)) {
        BitView view;
        view_bits(set, &view);
        trim_view(&view);
        if (view.first > -FAR / 64 && view.end < FAR / 64)
            return shift_bits(&view, setl_small_value(shift.by), setl_small_value(shift.bound),
                              shift.how);
    }
    if (is_quick && has_form(set, FORM_WORDS)) {
        WordRun run = run_of(as_set(set));
        if (is_near(run.words[0]) && is_near(run.words[run.count - 1]))
            return shift_words(run, shift.by, shift.bound, shift.how);
    }
    setl_set_each(set, shift_member, &shift);
    return setl_settle(shift.result);
}

Value setl_shifted(Value set, Value by, Value bound, Value how)
{
    Shift shift = {by, bound, (unsigned)setl_small_value(how), SETL_EMPTY_SET};
    if (set == SETL_EMPTY_SET)
        return set;
    bool stays_near = (set & 15) == TAG_MASK && setl_is_small(by & bound) &&
                      (uint64_t)(setl_small_value(by) + MASK_WIDTH) < 2 * (uint64_t)MASK_WIDTH;
    Value mask =
        stays_near ? shift_mask(set, setl_small_value(by), setl_small_value(bound), shift.how) : 0;
    return mask ? mask : shift_in_general(set, shift);
}
