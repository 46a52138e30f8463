/* Components and slices in the classic dialect, read and stored. A bit string acts as its digits.
 */
#include "runtime/classic/classic.h"
#include "runtime/value/integer.h"

static bool is_sequence(Value v)
{
    Kind kind = setl_kind(v);
    return kind == KIND_TUPLE || kind == KIND_STRING || kind == KIND_BITS;
}

static int64_t length_of(Value sequence)
{
    return setl_small_value(setl_size(sequence));
}

/* An operand that counts or indexes. One that is too large for a word is past every end. */
static int64_t bounded(int position, Value operand, int64_t least, const char *what)
{
    if (setl_kind(operand) != KIND_INTEGER || setl_number_value(operand) < (double)least)
        setl_fault_operand(position, operand, "%s must be an integer from %d up", what, (int)least);
    return setl_is_small(operand) ? setl_small_value(operand) : SMALL_MAX;
}

/* Indices, both included. `last` is at least `first - 1`, and else not past the end. */
typedef struct {
    int64_t first, last;
} Extent;

static Extent extent_of(Value sequence, Value index, Value count)
{
    if (!is_sequence(sequence))
        setl_fault_operand(0, sequence, "only a tuple, a string or a bit string has slices");
    int64_t first = bounded(1, index, 1, "an index");
    int64_t wanted = count == SETL_ABSENT ? SMALL_MAX : bounded(2, count, 0, "a length");
    int64_t available = length_of(sequence) - first + 1;
    if (available < 0)
        available = 0;
    return (Extent){first, first - 1 + (wanted < available ? wanted : available)};
}

Value setl_classic_slice(Value sequence, Value index, Value count)
{
    Extent extent = extent_of(sequence, index, count);
    Value first = setl_small(extent.first), last = setl_small(extent.last);
    if (setl_kind(sequence) == KIND_BITS)
        return setl_classic_bits(setl_slice(setl_unwrap(sequence), first, last));
    return setl_slice(sequence, first, last);
}

Value setl_classic_slice_end(Value sequence, Value index, Value count)
{
    return setl_small(extent_of(sequence, index, count).last);
}

/* `position` is that of `replacement` among the operands. */
static Value replace(Value sequence, Extent extent, int position, Value replacement)
{
    Kind kind = setl_kind(sequence);
    if (setl_kind(replacement) != kind)
        setl_fault_operand(position, replacement, "only %s can replace part of one",
                           kind == KIND_BITS     ? "a bit string"
                           : kind == KIND_STRING ? "a string"
                                                 : "a tuple");
    Value first = setl_small(extent.first), last = setl_small(extent.last);
    if (kind != KIND_BITS)
        return setl_store_slice(sequence, first, last, replacement);
    if (extent.first > length_of(sequence) + 1)
        setl_fault_operand(1, first, "that would leave a gap in the bit string");
    return setl_classic_bits(
        setl_store_slice(setl_unwrap(sequence), first, last, setl_unwrap(replacement)));
}

Value setl_classic_store_slice(Value sequence, Value index, Value count, Value replacement)
{
    return replace(sequence, extent_of(sequence, index, count), 3, replacement);
}

static void check_applicable(Value container)
{
    if (!is_sequence(container))
        setl_fault_operand(0, container, "only a set, a tuple or a string has components");
}

Value setl_classic_apply(Value container, Value key)
{
    if (setl_kind(container) == KIND_SET)
        return setl_relation_get(container, key);
    if (setl_kind(container) == KIND_TUPLE)
        return setl_apply(container, key);
    check_applicable(container);
    if (bounded(1, key, 1, "an index") > length_of(container))
        return SETL_OM;
    if (setl_kind(container) == KIND_STRING)
        return setl_apply(container, key);
    return setl_classic_bits(setl_apply(setl_wrapped(container), key));
}

Value setl_classic_store(Value container, Value key, Value value)
{
    if (setl_kind(container) == KIND_SET)
        return setl_relation_put(container, key, value);
    if (setl_kind(container) == KIND_TUPLE)
        return setl_store(container, key, value);
    check_applicable(container);
    return replace(container, extent_of(container, key, setl_small(1)), 2, value);
}
