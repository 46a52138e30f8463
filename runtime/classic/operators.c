/* The operators that mean something else in the classic dialect, or that only it has. */
#include "runtime/classic/classic.h"

static void refuse_om_member(Value member)
{
    if (member == SETL_OM)
        setl_fault_operand(1, member, "a set cannot hold om");
}

Value setl_classic_with(Value collection, Value element)
{
    if (setl_kind(collection) != KIND_SET)
        return setl_with(collection, element);
    refuse_om_member(element);
    return setl_set_with(collection, element);
}

Value setl_classic_insert(Value set, Value member)
{
    if (setl_kind(set) != KIND_SET)
        setl_fault_operand(0, set, "the statement `in` adds to a set; an empty one is nl");
    refuse_om_member(member);
    return setl_set_with(set, member);
}

static bool both_are(Kind kind, Value left, Value right)
{
    return setl_kind(left) == kind && setl_kind(right) == kind;
}

static void refuse_zero_divisor(Value divisor)
{
    if (divisor == setl_small(0))
        setl_fault_operand(1, divisor, "an integer cannot be divided by zero");
}

Value setl_classic_divide(Value left, Value right)
{
    if (both_are(KIND_INTEGER, left, right)) {
        refuse_zero_divisor(right);
        return setl_div(left, right);
    }
    Value quotient = setl_divide(left, right);
    setl_release(left);
    return quotient;
}

Value setl_classic_remainder(Value left, Value right)
{
    if (both_are(KIND_SET, left, right))
        return setl_set_symmetric_difference(left, right);
    if (!both_are(KIND_INTEGER, left, right))
        setl_fault_operands("//", left, right);
    refuse_zero_divisor(right);
    Value remainder = setl_rem(left, right);
    setl_release(left);
    setl_release(right);
    return remainder;
}

Value setl_classic_head(Value tuple)
{
    if (setl_kind(tuple) != KIND_TUPLE)
        setl_fault_operand(0, tuple, "only a tuple has a first component");
    return setl_apply(tuple, setl_small(1));
}

Value setl_classic_tail(Value tuple)
{
    if (setl_kind(tuple) != KIND_TUPLE)
        setl_fault_operand(0, tuple, "tl needs a tuple");
    return setl_slice(tuple, setl_small(2), SETL_ABSENT);
}

Value setl_classic_negate(Value operand)
{
    if (setl_kind(operand) != KIND_TUPLE)
        return setl_negate(operand);
    if (setl_tuple_length(operand) > 2)
        return setl_classic_tail(operand);
    Value remainder = setl_retain(setl_tuple_item(operand, 1));
    setl_release(operand);
    return remainder;
}

Value setl_classic_bits(Value digits)
{
    StringView view;
    setl_string_view(digits, &view);
    return setl_wrap(KIND_BITS, (int64_t)view.length, digits);
}

/* `truth_table` holds the result's digit for 00, 01, 10 and 11. */
static Value combine_bits(const char *operation, Value left, Value right, const char *truth_table)
{
    if (!both_are(KIND_BITS, left, right))
        setl_fault_operands(operation, left, right);
    StringView a, b;
    setl_string_view(setl_wrapped(left), &a);
    setl_string_view(setl_wrapped(right), &b);
    if (a.length != b.length)
        setl_fault("`%s` needs bit strings of one length, but these have %zu and %zu bits",
                   operation, a.length, b.length);

    Value digits = SETL_EMPTY_STRING;
    for (size_t i = 0; i < a.length; i++) {
        int row = 2 * (a.bytes[i] == '1') + (b.bytes[i] == '1');
        digits = setl_string_append(digits, &truth_table[row], 1);
    }
    return setl_classic_bits(digits);
}

Value setl_classic_not(Value operand)
{
    if (setl_kind(operand) != KIND_BITS)
        return setl_not(operand);
    return combine_bits("not", operand, operand, "1000");
}

Value setl_classic_and(Value left, Value right)
{
    if (setl_kind(left) != KIND_BITS)
        return setl_and(left, right);
    return combine_bits("and", left, right, "0001");
}

Value setl_classic_or(Value left, Value right)
{
    if (setl_kind(left) != KIND_BITS)
        return setl_or(left, right);
    return combine_bits("or", left, right, "0111");
}
