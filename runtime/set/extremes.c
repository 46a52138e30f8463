/* The ends of a set, for `min/` and `max/`. */
#include "runtime/builtins.h"
#include "runtime/set/wide.h"

Value setl_test_ranked(Value v)
{
    if (!setl_is_object_of(v, KIND_SET))
        return setl_boolean(setl_kind(v) == KIND_SET);
    return setl_boolean(is_bits(as_set(v)) || (has_form(v, FORM_WORDS) &&
                                               setl_kind(as_set(v)->head.members[0]) != KIND_ATOM));
}

static int highest_bit(uint64_t word)
{
    return 63 - __builtin_clzll(word);
}

static Value last_of_bitset(const Bitset *bits)
{
    int64_t at = bits->size - 1;
    while (!bits->words[at])
        at--;
    return setl_small((bits->base + at) * 64 + highest_bit(bits->words[at]));
}

static bool keep_later(Value member, void *context)
{
    Value *last = context;
    if (*last == SETL_OM || member_before(*last, member)) {
        setl_release(*last);
        *last = setl_retain(member);
    }
    return true;
}

Value setl_last_member(Value set)
{
    if (set == SETL_EMPTY_SET)
        return SETL_OM;
    if (!setl_is_object(set))
        return mask_is_in_order(set) ? mask_member(set, UINT64_C(1) << highest_bit(set))
                                     : mask_member_at(set, mask_count(set) - 1);
    if (has_form(set, FORM_WIDE))
        return setl_wide_last(set);
    const SetHead *head = &as_set(set)->head;
    if (head->ordered == head->count)
        return setl_retain(head->members[head->count - 1]);
    if (has_form(set, FORM_BITSET))
        return last_of_bitset(&as_set(set)->bits);
    if (has_form(set, FORM_HASHED))
        return setl_table_last(&as_set(set)->keyed.table);
    Value last = SETL_OM;
    setl_set_each(set, keep_later, &last);
    return last;
}
