#include "runtime/set/sift.h"

#include "runtime/arch/mask_loops.h"
#include "runtime/builtins.h"
#include "runtime/set/keyed_algebra.h"
#include "runtime/set/operands.h"

enum { FEW_SETS = 256, SEARCH_STEP = 4 * PICK_STEP, MOST_SPARE_ROOM = 64 };

/* Members of a mask */

Value setl_sift_by_bound(Value mask, Value bound, Value how)
{
    if (!setl_is_mask(mask) || !setl_is_small(bound))
        return SETL_OM;
    uint64_t kept = sift_bits_standing((unsigned)setl_small_value(how),
                                       setl_small_value(bound) + mask_bias(mask));
    return mask_from_bits(mask_tag(mask), mask_bits(mask) & kept);
}

static bool combine_by_words(Value a, Value b)
{
    if (codes_line_up(a, b))
        return combine_by_words(as_set(a)->flat.codes, as_set(b)->flat.codes);
    return (has_bits(a) && has_bits(b)) || lined_up(a, b);
}

static Value sift_bits(Value set, Value other, bool keeps_outsiders)
{
    if (!is_set(set) || !is_set(other) || count_of(set) < SIFTED_BITS_MIN ||
        !combine_by_words(set, other))
        return SETL_OM;
    return (keeps_outsiders ? setl_set_difference : setl_set_intersection)(setl_retain(set),
                                                                           setl_retain(other));
}

Value setl_sift_by_set(Value mask, Value other, Value offset, Value how)
{
    if (setl_is_object(mask) && setl_small_value(how) & SIFT_ANY_BITS)
        return sift_bits(mask, other, setl_small_value(how) & SIFT_OUTSIDE);
    if (!setl_is_mask(mask) || !setl_is_mask(other) || !setl_is_small(offset))
        return SETL_OM;
    int64_t flags = setl_small_value(how), by = setl_small_value(offset);
    uint64_t kept = 0;
    for (uint64_t bits = mask_bits(mask); bits; bits &= bits - 1) {
        int64_t x = setl_small_value(mask_member(mask, bits));
        int64_t n = flags & SIFT_FROM_OFFSET ? by - x : flags & SIFT_LESS_OFFSET ? x - by : x + by;
        bool is_in = n >= MASK_LOWEST && n < MASK_WIDTH && other & mask_bit(other, setl_small(n));
        kept |= is_in == !(flags & SIFT_OUTSIDE) ? bits & -bits : 0;
    }
    return mask_from_bits(mask_tag(mask), mask_bits(kept));
}

/* Collections of sets */

typedef struct {
    Value other;
    int64_t bound;
    unsigned how;
    MaskTest on_masks;
} SetTest;

static inline void count_bits(SetTest *test, uint64_t tag, uint64_t bits)
{
    test->on_masks.counted[mask_sort(tag)] = mask_bits(test->how & SIFT_OWN_REST ? ~bits : bits);
}

/* A member counts for the set of just that. */
static inline void count_other(SetTest *test)
{
    Value other = test->other;
    bool is_member = test->how & SIFT_BY_MEMBER, is_signed = other & MASK_SIGNED;
    uint64_t bits = !is_member && setl_is_mask(other) ? mask_bits(other) : 0;
    uint64_t letters = setl_is_letters(other) ? other : 0;
    uint64_t plain = is_signed ? bits >> -MASK_LOWEST : bits;
    count_bits(test, TAG_MASK, is_member ? mask_bit(TAG_MASK, other) : plain);
    count_bits(test, TAG_MASK | MASK_SIGNED,
               is_member   ? mask_bit(TAG_MASK | MASK_SIGNED, other)
               : is_signed ? bits
                           : bits << -MASK_LOWEST);
    count_bits(test, TAG_LETTERS, is_member ? mask_letter_bit(other) : letters);
}

/* What is left of the other falls as the common part grows, so its relation is mirrored. */
static inline void prepare_for_masks(SetTest *test)
{
    count_other(test);
    test->on_masks.passing =
        test->how & SIFT_OTHER_REST
            ? sift_bits_standing(sift_mirrored(test->how),
                                 (int64_t)mask_count(test->other) - test->bound)
            : sift_bits_standing(test->how, test->bound);
}

static bool object_passes(const SetTest *test, Value set)
{
    int64_t measure = test->how & SIFT_BY_MEMBER ? setl_set_has(set, test->other)
                      : test->other == SETL_EMPTY_SET
                          ? 0
                          : setl_small_value(setl_common_count(set, test->other));
    if (test->how & (SIFT_OWN_REST | SIFT_OTHER_REST))
        measure = (int64_t)count_of(test->how & SIFT_OWN_REST ? set : test->other) - measure;
    return test->how & (measure < test->bound   ? SIFT_BELOW
                        : measure > test->bound ? SIFT_ABOVE
                                                : SIFT_AT);
}

/* Drops the Objects that fail. The count is SIZE_MAX if something is no set. */
static OUT_OF_LINE Picked test_objects(const SetTest *test, Value *sets, size_t count)
{
    Picked picked = {0, true};
    for (size_t i = 0; i < count; i++) {
        Value set = sets[picked.count] = sets[i];
        if (!is_set(set))
            return (Picked){SIZE_MAX, false};
        bool is_kept = !setl_is_object(set) || object_passes(test, set);
        picked.are_all_masks &= !is_kept || !setl_is_object(set);
        picked.count += is_kept;
    }
    return picked;
}

static inline Picked pick(const SetTest *test, const Value *sets, size_t count, Value *out)
{
    Picked picked = setl_masks_pick(&test->on_masks, sets, count, out);
    return picked.are_all_masks ? picked : test_objects(test, out, picked.count);
}

/* Each gives om if it meets what is no set. */

static Value sift_first(const SetTest *test, const Value *sets, size_t count, bool as_set)
{
    Value found[SEARCH_STEP];
    Picked picked = {0, true};
    for (size_t at = 0; at < count && !picked.count; at += SEARCH_STEP)
        picked = pick(test, sets + at, count - at < SEARCH_STEP ? count - at : SEARCH_STEP, found);
    if (picked.count == SIZE_MAX)
        return SETL_OM;
    if (as_set)
        return picked.count ? setl_array_single(setl_retain(found[0])) : SETL_EMPTY_SET;
    Value tuple = setl_tuple_new(1);
    return picked.count ? setl_tuple_push(tuple, setl_retain(found[0])) : tuple;
}

static inline size_t room_for(size_t count)
{
    return (count + PICK_STEP - 1) / PICK_STEP * PICK_STEP;
}

static inline size_t pick_owned(const SetTest *test, const Value *sets, size_t count, Value *out)
{
    Picked picked = pick(test, sets, count, out);
    if (!picked.are_all_masks && picked.count != SIZE_MAX)
        members_retain(out, picked.count);
    return picked.count;
}

static Value sift_tuple(const SetTest *test, const Value *sets, size_t count)
{
    Value result = setl_tuple_new(room_for(count));
    Tuple *tuple = (Tuple *)setl_object(result);
    size_t kept = pick_owned(test, sets, count, tuple->items);
    if (kept == SIZE_MAX) {
        setl_release(result);
        return SETL_OM;
    }
    tuple->length = (uint32_t)kept;
    return result;
}

static inline Value sift_set(const SetTest *test, const Value *sets, size_t count)
{
    Set *array = setl_array_new(room_for(count));
    size_t kept = pick_owned(test, sets, count, array->head.members);
    if (kept == 0 || kept == SIZE_MAX)
        return set_replace(array, kept ? SETL_OM : SETL_EMPTY_SET);
    array->head.ordered = array->head.count = (uint32_t)kept;
    return count > MOST_SPARE_ROOM ? setl_array_finish(array, kept) : setl_from_object(array);
}

/* The elements, if they lie side by side and begin with a mask; or NULL. */
static inline const Value *masks_of(Value sets, size_t *count)
{
    const Value *elements = NULL;
    if (setl_is_object_of(sets, KIND_SET)) {
        const SetHead *head = &as_set(sets)->head;
        *count = head->count;
        elements = head->ordered == head->count ? head->members : NULL;
    } else if (setl_is_object_of(sets, KIND_TUPLE)) {
        const Tuple *tuple = (const Tuple *)setl_object(sets);
        *count = tuple->length;
        elements = setl_layout_of(tuple) == LAYOUT_WORDS && *count ? tuple->items : NULL;
    }
    return elements && !setl_is_object(elements[0]) ? elements : NULL;
}

Value setl_sift_sets(Value sets, Value other, Value bound, Value how)
{
    SetTest test = {other, setl_small_value(bound), (unsigned)setl_small_value(how), {{0}, 0}};
    size_t count;
    const Value *elements = masks_of(sets, &count);
    if (!elements || setl_is_object(other) || !(test.how & SIFT_BY_MEMBER || is_set(other)) ||
        !setl_is_small(bound) || (test.how & SIFT_MAY_LEAVE && count > FEW_SETS))
        return SETL_OM;
    prepare_for_masks(&test);
    bool as_set = setl_object(sets)->kind == KIND_SET;
    if (test.how & SIFT_FIRST)
        return sift_first(&test, elements, count, as_set);
    return as_set ? sift_set(&test, elements, count) : sift_tuple(&test, elements, count);
}
