/* Making sets, and the operations on one member: masks are handled here, and Objects by their
 * form. */
#include "runtime/core/fault.h"
#include "runtime/set/extremes.h"
#include "runtime/set/few_words.h"
#include "runtime/set/fitted.h"
#include "runtime/set/from_members.h"
#include "runtime/set/map.h"
#include "runtime/set/numbering.h"
#include "runtime/set/quick.h"
#include "runtime/set/shaped.h"
#include "runtime/set/small_maps.h"
#include "runtime/value/integer.h"
#include "runtime/value/watch.h"
#include "runtime/value/widening.h"

static const FormOperations *const forms[] = {
    [FORM_WORDS] = &setl_array_form,       [FORM_ARRAY] = &setl_array_form,
    [FORM_BITSET] = &setl_bitset_form,     [FORM_HASHED] = &setl_hashed_form,
    [FORM_MAP] = &setl_map_form,           [FORM_MULTIMAP] = &setl_map_form,
    [FORM_FLAT] = &setl_flat_form,         [FORM_NESTED] = &setl_nested_form,
    [FORM_WALKER] = &setl_walker_form,     [FORM_WIDE] = &setl_wide_form,
    [FORM_PILE] = &setl_pile_form,         [FORM_PAIR_PILE] = &setl_pile_form,
    [FORM_SHAPED] = &setl_shaped_form,     [FORM_QUEUE] = &setl_queue_form,
    [FORM_NUMBERED] = &setl_numbered_form,
};

static const FormOperations *operations(Value set)
{
    return forms[form_of(as_set(set))];
}

size_t setl_set_count(Value set)
{
    return count_of(set);
}

void setl_set_check_count(size_t count)
{
    if (count > SET_COUNT_MAX)
        setl_fault("the set would have %zu members: the limit is %d", count, SET_COUNT_MAX);
}

static OUT_OF_LINE bool has_object(Value set, Value member)
{
    return operations(set)->has(as_set(set), member_packed(member));
}

bool setl_set_has(Value set, Value member)
{
    if (!setl_is_object(set))
        return (set & mask_bit(set, member)) != 0;
    if (setl_is_object(member))
        return has_object(set, member);
    if (form_of(as_set(set)) == FORM_HASHED)
        return table_find_word(&as_set(set)->keyed.table, member, SET_WIDTH) != NULL;
    if (form_of(as_set(set)) == FORM_WIDE)
        return wide_contains(as_wide(set), member);
    if (form_of(as_set(set)) == FORM_BITSET)
        return bitset_contains(&as_set(set)->bits, member);
    if (form_of(as_set(set)) == FORM_WORDS && as_set(set)->head.count < OWN_MEMBERS)
        return eight_words_have(as_set(set)->head.members, as_set(set)->head.count, member);
    return operations(set)->has(as_set(set), member);
}

Value setl_set_member(Value set, size_t index)
{
    if (!setl_is_object(set))
        return mask_member_at(set, index);
    const SetHead *head = &as_set(set)->head;
    return index < head->ordered ? head->members[index]
                                 : operations(set)->reach(as_set(set), index);
}

bool setl_set_each(Value set, Visit *visit, void *context)
{
    if (setl_is_object(set))
        return operations(set)->each(as_set(set), visit, context);
    for (uint64_t bits = mask_bits(set); bits; bits &= bits - 1)
        if (!visit(mask_member(set, bits), context))
            return false;
    return true;
}

/* Consumes `member`, which no mask can hold along with the others. */
static Value outgrow_mask(Value mask, Value member)
{
    Value wide = setl_is_object(member) ? 0 : setl_wide_from_mask(mask, member);
    if (wide)
        return wide;
    if (mask == SETL_EMPTY_SET)
        return setl_array_single(member);
    setl_note_widening("mask to general set");
    return setl_array_from_mask(mask, member);
}

static inline bool is_full(Value set)
{
    return setl_is_object(set) && as_set(set)->head.count == SET_COUNT_MAX;
}

/* Sets that are passed down a search by value are mostly these. */
static inline Value changed_wide_copy(Value set, Value member, bool is_added)
{
    return is_shared(set) && has_form(set, FORM_WIDE)
               ? setl_wide_changed_copy(set, member, is_added)
               : 0;
}

static ALWAYS_INLINE Set *for_one_update(Value set)
{
    Value copy = is_shared(set) ? numbered_copy(set) : 0;
    return copy ? as_set(copy) : set_for_update(set);
}

static inline bool is_own_array(Value set)
{
    return setl_is_object(set) && is_array(as_set(set)) && !is_shared(set);
}

static OUT_OF_LINE Value with_in_general(Value set, Value member)
{
    if (member == SETL_OM)
        return set;
    if (UNLIKELY(is_full(set)))
        setl_set_check_count(count_of(set) + !setl_set_has(set, member));
    if (setl_is_watched(set))
        return setl_watched_with(set, member);
    member = member_take(member);
    if (set == SETL_EMPTY_SET && setl_is_object_of(member, KIND_TUPLE))
        return setl_array_single(member);
    if (!setl_is_object(set)) {
        Value mask = mask_with(set, member);
        if (!mask)
            return outgrow_mask(set, member);
        setl_release(member);
        return mask;
    }
    Value copy = changed_wide_copy(set, member, true);
    if (copy)
        return copy;
    if (is_shared(set) && !is_numbered(set) && setl_set_has(set, member)) {
        setl_release(member);
        return set;
    }
    Set *own = for_one_update(set);
    return forms[form_of(own)]->with(own, member);
}

/* Masks have no lane, but a family that is picked from another still comes in order. */
static ALWAYS_INLINE bool append_mask(Set *set, Value member)
{
    uint32_t count = set->head.count;
    if (form_of(set) != FORM_ARRAY || count == set->capacity)
        return false;
    Value last = set->head.members[count - 1];
    if (!are_like_masks(last, member) || !mask_before(last, member))
        return false;
    set->head.members[count] = member;
    set->head.ordered = set->head.count = count + 1;
    return true;
}

Value setl_set_with(Value set, Value member)
{
    if (!setl_is_object(set) || is_shared(set) || setl_is_object(member) || member == SETL_OM ||
        is_full(set))
        return with_in_general(set, member);
    if (set_add_quickly(as_set(set), member) || append_mask(as_set(set), member))
        return set;
    return operations(set)->with(as_set(set), member);
}

Value setl_set_less(Value set, Value member)
{
    if (!setl_is_object(set))
        return mask_from_bits(mask_tag(set), mask_bits(set) & ~mask_bit(set, member));
    if (setl_is_watched(set))
        return setl_watched_less(set, member);
    Value copy = changed_wide_copy(set, member, false);
    if (copy)
        return copy;
    if (is_shared(set) && is_handful_of_integers(set))
        return setl_handful_less(set, member);
    if (is_shared(set) && !is_numbered(set) && !setl_set_has(set, member))
        return set;
    Set *own = for_one_update(set);
    return forms[form_of(own)]->less(own, member_packed(member));
}

/* As in `s less:= min/ s`. */
static inline bool is_first_of_table(const Set *set, Value member)
{
    return set->head.ordered && (form_of(set) == FORM_HASHED || is_map(set)) &&
           member_same(set->head.members[0], member);
}

/* The member may be on loan from a table that goes. */
static OUT_OF_LINE Value less_at_end(Value set, Value member)
{
    setl_asked_for_extreme = 0;
    setl_retain(member);
    set = setl_set_less(setl_is_watched(set) ? set : setl_queue_if_due(set), member);
    setl_release(member);
    return set;
}

Value setl_set_take_out(Value set, Value member)
{
    if (is_own_array(set) && as_set(set)->head.members[0] == member)
        return setl_array_less_first(set_for_update(set));
    bool is_at_end = setl_is_object(set) &&
                     (set == ~setl_asked_for_extreme || is_first_of_table(as_set(set), member));
    return UNLIKELY(is_at_end) ? less_at_end(set, member) : setl_set_less(set, member);
}

Value setl_set_less_first(Value set)
{
    Form form = setl_is_object(set) && !is_shared(set) ? form_of(as_set(set)) : FORM_COUNT;
    if (form <= FORM_ARRAY)
        return setl_array_less_first(set_for_update(set));
    if (form == FORM_QUEUE)
        return setl_queue_less_first(set_for_update(set));
    if (form == FORM_BITSET)
        return setl_bitset_less_first(set_for_update(set));
    return set == SETL_EMPTY_SET ? set : setl_set_take_out(set, setl_set_member(set, 0));
}

static Value set_of_words(size_t count, const Value *words)
{
    Value few[FITTED_MAX],
        *copy = count <= FITTED_MAX ? few : setl_bytes_new(count * sizeof *words);
    Value set = setl_set_from_members(memcpy(copy, words, count * sizeof *words), count,
                                      USED_IN_ORDER | USED_AS_BITS);
    if (copy != few)
        setl_bytes_free(copy, count * sizeof *words);
    return set;
}

/* A record is written as pairs that begin with its fields' names. */
static Value set_of_record(size_t count, const Value *fields, Value name, Value value)
{
    Value record = setl_shaped_of_pairs(count, fields);
    if (record) {
        members_release(fields, count);
        return record;
    }
    record = setl_map_set_value(SETL_EMPTY_SET, name, setl_retain(value));
    setl_release(fields[0]);
    for (size_t i = 1; i < count; i++)
        record = setl_set_with(record, fields[i]);
    return record;
}

Value setl_set_of(size_t count, const Value *members)
{
    if (count && members_share_lane(members, count))
        return set_of_words(count, members);
    Value name, value;
    if (count > 1 && member_split(members[0], &name, &value) && setl_kind(name) == KIND_STRING)
        return set_of_record(count, members, name, value);
    Value set = SETL_EMPTY_SET;
    for (size_t i = 0; i < count; i++)
        set = setl_set_with(set, members[i]);
    return set;
}

static Value dense_progression(int64_t low, int64_t high, int64_t stride, size_t count)
{
    Set *set = setl_bitset_new(low >> 6, (size_t)((high >> 6) - (low >> 6)) + 1);
    Bitset bits = set->bits;
    if (stride == 1) {
        memset(bits.words, UINT8_MAX, bits.size * sizeof *bits.words);
        bits.words[0] <<= low & 63;
        bits.words[bits.size - 1] &= UINT64_MAX >> (63 - (high & 63));
    }
    for (int64_t n = low; stride > 1 && n <= high;) {
        int64_t at = n >> 6;
        uint64_t word = 0;
        for (; n >> 6 == at && n <= high; n += stride)
            word |= UINT64_C(1) << (n & 63);
        bits.words[at - bits.base] = word;
    }
    set->head.count = (uint32_t)count;
    return setl_bitset_settle(set);
}

Value setl_set_progression(int64_t first, int64_t step, uint64_t count)
{
    if (count > SET_COUNT_MAX)
        setl_fault("this range has more than the %d members that a set can have", SET_COUNT_MAX);
    if (count <= 1)
        return count == 0 ? SETL_EMPTY_SET : setl_set_with(SETL_EMPTY_SET, setl_integer(first));
    int64_t last = (int64_t)((uint64_t)first + (uint64_t)step * (count - 1));
    int64_t low = first < last ? first : last, high = first < last ? last : first;
    uint64_t stride = ((uint64_t)high - (uint64_t)low) / (count - 1);
    if (low >= SMALL_MIN && high <= SMALL_MAX && setl_bitset_suits(low, high, count))
        return dense_progression(low, high, (int64_t)stride, count);
    Set *array = setl_array_new(count);
    bool are_small = low >= SMALL_MIN && high <= SMALL_MAX;
    for (size_t i = 0; i < count; i++) {
        int64_t n = (int64_t)((uint64_t)low + i * stride);
        array->head.members[i] = are_small ? setl_small(n) : setl_integer(n);
    }
    return setl_array_finish(array, count);
}

void setl_set_reserve_prefix(Set *set, size_t count)
{
    if (count <= set->capacity)
        return;
    size_t capacity = count < OWN_MEMBERS ? OWN_MEMBERS : count;
    Value *members = setl_block_new(capacity * sizeof *members);
    if (set->head.ordered > 0)
        memcpy(members, set->head.members, set->head.ordered * sizeof *members);
    setl_set_free_prefix(set);
    set->head.members = members;
    set->capacity = (uint32_t)capacity;
}

void setl_set_free_prefix(Set *set)
{
    if (set->capacity > 0)
        setl_block_free(set->head.members, set->capacity * sizeof(Value));
}

static bool keep_object(Value member, void *tuple)
{
    Value *kept = tuple;
    if (setl_is_object(member))
        *kept = setl_tuple_push(*kept ? *kept : setl_tuple_new(OWN_MEMBERS), setl_retain(member));
    return true;
}

Value setl_set_retire_members(Set *set)
{
    Value retired = 0;
    if (form_of(set) == FORM_NUMBERED) {
        set->numbered.universe->gain -= COST_OF_PAIR_IN_MAP * (int64_t)set->head.count;
        retired = set->numbered.retired ? setl_retain(set->numbered.retired) : 0;
        setl_set_each(setl_from_object(set), keep_object, &retired);
        return retired;
    }
    for (size_t i = 0; i < set->head.ordered; i++)
        keep_object(set->head.members[i], &retired);
    /* The order of a table may have an Object that is only the same as the table's. */
    if (form_of(set) == FORM_HASHED && set->keyed.table.has_object_keys)
        setl_set_each(setl_from_object(set), keep_object, &retired);
    return retired;
}

Value setl_set_retire_all(Set *set)
{
    Value retired = setl_set_retire_members(set);
    if (form_of(set) == FORM_SHAPED)
        setl_set_each(setl_from_object(set), keep_object, &retired);
    return retired;
}

void setl_set_clear(Set *set)
{
    if (form_of(set) == FORM_QUEUE)
        setl_queue_note_change(set);
    forms[form_of(set)]->clear(set);
}

void setl_set_destroy(Value set)
{
    Set *own = as_set(set);
    if (form_of(own) == FORM_WIDE)
        wide_forget_order(as_wide(set));
    else if (form_of(own) != FORM_WORDS || own->head.members != own->own)
        forms[form_of(own)]->clear(own);
    setl_object_free(setl_object(set));
}

void setl_set_destroy_flat(Value set)
{
    if (form_of(as_set(set)) == FORM_ARRAY)
        setl_object(set)->flags = FORM_WORDS; /* which has no members to release */
    setl_set_destroy(set);
}

Value setl_set_copy(Value set)
{
    if (!setl_is_object(set))
        return set;
    if (has_form(set, FORM_SHAPED))
        return setl_shaped_copy(set);
    Set *copy = set_new(form_of(as_set(set)));
    copy->head.count = as_set(set)->head.count;
    operations(set)->copy(copy, as_set(set));
    return setl_from_object(copy);
}

Value setl_set_unshare(Value set)
{
    setl_unwatch(set);
    if (!is_shared(set))
        return set;
    if (is_small_map(as_set(set)))
        return setl_small_map_unshare(as_set(set));
    Value copy = setl_set_copy(set);
    setl_note_copy(KIND_SET, count_of(set));
    setl_object(set)->holders--;
    return copy;
}
