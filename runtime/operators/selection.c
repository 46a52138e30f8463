/* Subscripts and slices, read and assigned to. Operands are numbered for faults as they are passed:
 * the container, its subscripts, and then the new value. */
#include "runtime/builtins.h"
#include "runtime/operators/hooks.h"
#include "runtime/operators/text.h"
#include "runtime/set/set.h"
#include "runtime/value/big.h"
#include "runtime/value/fault.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

/* Elements from offset `start`. If that is past the end, there are none. */
typedef struct {
    size_t start;
    size_t length;
} Stretch;

SETL_FAULTS static void fault_subscript(Value container, int index, Value subscript,
                                        const char *role, int least)
{
    const char *kind = setl_kind_phrase(container);
    if (setl_is_integer(subscript))
        setl_fault_operand(index, subscript, "%s of %s must be at least %d", role, kind, least);
    setl_fault_operand(index, subscript, "%s of %s must be an integer%s", role, kind,
                       setl_is_real(subscript) ? "; `/` gives a real, and `div` an integer" : "");
}

/* A subscript that must be at least `least`. One too large for a word is past the end of anything.
 */
static inline size_t position(Value container, int index, Value subscript, const char *role,
                              int least)
{
    if (LIKELY(setl_is_small(subscript) && setl_small_value(subscript) >= least))
        return (size_t)setl_small_value(subscript);
    if (!setl_is_object_of(subscript, KIND_INTEGER) || setl_integer_sign(subscript) < 0)
        fault_subscript(container, index, subscript, role, least);
    return SMALL_MAX;
}

static inline size_t offset_of(Value container, Value subscript)
{
    return position(container, 1, subscript, "an index", 1) - 1;
}

static inline Stretch stretch_of(Value container, size_t length, Value from, Value to)
{
    size_t first =
        from == SETL_ABSENT ? 1 : position(container, 1, from, "the start of a slice", 1);
    size_t last = to == SETL_ABSENT ? length : position(container, 2, to, "the end of a slice", 0);
    if (last > length)
        last = length;
    return (Stretch){first - 1, last < first ? 0 : last - first + 1};
}

static inline bool is_pattern(Value subscript)
{
    return !setl_is_small(subscript) && setl_kind(subscript) == KIND_STRING;
}

SETL_FAULTS static void fault_not_subscriptable(Value v, bool is_store)
{
    const char *hint = "";
    if (v == SETL_OM && is_store)
        hint = "; start it as {} or []";
    else if (setl_kind(v) == KIND_ROUTINE)
        hint = "; the result of a call cannot be assigned to";
    setl_fault_operand(0, v, "only a map, tuple or string takes a subscript%s", hint);
}

SETL_FAULTS static void fault_not_sliceable(Value v)
{
    setl_fault_operand(0, v, "only a tuple or string can be sliced");
}

static inline Value character_at(Value string, size_t offset)
{
    StringView view;
    setl_string_view(string, &view);
    return offset < view.length ? setl_character((unsigned char)view.bytes[offset])
                                : SETL_EMPTY_STRING;
}

Value setl_apply(Value container, Value subscript)
{
    switch (setl_kind(container)) {
    case KIND_TUPLE:
        return setl_retain(setl_tuple_item(container, offset_of(container, subscript)));
    case KIND_SET:
        return setl_retain(setl_map_get(container, subscript));
    case KIND_STRING:
        if (is_pattern(subscript))
            return setl_pattern_apply(container, subscript);
        return character_at(container, offset_of(container, subscript));
    default:
        fault_not_subscriptable(container, false);
    }
}

Value setl_component(Value tuple, Value index)
{
    if (LIKELY(setl_kind(tuple) == KIND_TUPLE))
        return setl_retain(setl_tuple_item(tuple, (size_t)setl_small_value(index) - 1));
    if (tuple != SETL_OM)
        setl_fault_operand(0, tuple, "a bracketed target takes apart only a tuple");
    return SETL_OM;
}

Value setl_slice(Value sequence, Value from, Value to)
{
    Stretch part;
    switch (setl_kind(sequence)) {
    case KIND_TUPLE:
        part = stretch_of(sequence, setl_tuple_length(sequence), from, to);
        return setl_tuple_part(sequence, part.length ? part.start : 0, part.length);
    case KIND_STRING:
        if (is_pattern(from) || is_pattern(to)) {
            Value matched = setl_pattern_slice(sequence, from, to);
            setl_release(sequence);
            return matched;
        }
        part = stretch_of(sequence, setl_string_length(sequence), from, to);
        return setl_string_part(sequence, part.length ? part.start : 0, part.length);
    default:
        fault_not_sliceable(sequence);
    }
}

Value setl_slice_end(Value sequence, Value from, Value to)
{
    if (sequence == SETL_OM)
        fault_not_sliceable(sequence);
    Stretch part = stretch_of(sequence, SMALL_MAX, from, to);
    return setl_small(part.length ? (int64_t)(part.start + part.length) : 0);
}

Value setl_equal_parts(Value a, Value a_from, Value a_to, Value b, Value b_from, Value b_to)
{
    if (!setl_is_string(a) || !setl_is_string(b))
        return SETL_FALSE;
    Stretch left = stretch_of(a, setl_string_length(a), a_from, a_to);
    Stretch right = stretch_of(b, setl_string_length(b), b_from, b_to);
    return setl_boolean(left.length == right.length &&
                        setl_string_parts_agree(a, left.start, b, right.start, left.length));
}

Value setl_unequal_parts(Value a, Value a_from, Value a_to, Value b, Value b_from, Value b_to)
{
    return setl_boolean(setl_equal_parts(a, a_from, a_to, b, b_from, b_to) == SETL_FALSE);
}

static void check_replacement(Value container, Value replacement)
{
    if (setl_kind(replacement) != setl_kind(container))
        setl_fault("part of %s can be replaced only by %s, and not by %s",
                   setl_kind_phrase(container), setl_kind_phrase(container),
                   setl_brief(replacement));
}

/* Consumes `string`. Blanks fill any gap between its end and the part. */
static Value replace_text(Value string, Stretch part, Value replacement)
{
    size_t length = setl_string_length(string);
    if (part.start > length)
        string = setl_string_append_copies(string, " ", 1, part.start - length);
    return setl_string_splice(string, part.start, part.length, replacement);
}

static Value store_in_string(Value string, Value subscript, Value replacement)
{
    check_replacement(string, replacement);
    if (is_pattern(subscript)) {
        string = setl_pattern_store(string, subscript, replacement);
    } else {
        size_t offset = offset_of(string, subscript);
        Stretch part = {offset, offset < setl_string_length(string)};
        string = replace_text(string, part, replacement);
    }
    setl_release(replacement);
    return string;
}

Value setl_store(Value container, Value subscript, Value v)
{
    switch (setl_kind(container)) {
    case KIND_TUPLE:
        return setl_tuple_put(container, offset_of(container, subscript), v);
    case KIND_SET:
        return setl_map_put(container, subscript, v);
    case KIND_STRING:
        return store_in_string(container, subscript, v);
    default:
        fault_not_subscriptable(container, true);
    }
}

Value setl_store_slice(Value sequence, Value from, Value to, Value replacement)
{
    Kind kind = setl_kind(sequence);
    if (kind != KIND_TUPLE && kind != KIND_STRING)
        fault_not_sliceable(sequence);
    check_replacement(sequence, replacement);
    if (kind == KIND_TUPLE) {
        Stretch part = stretch_of(sequence, setl_tuple_length(sequence), from, to);
        return setl_tuple_splice(sequence, part.start, part.length, replacement);
    }
    if (is_pattern(from) || is_pattern(to)) {
        sequence = setl_pattern_store_slice(sequence, from, to, replacement);
    } else {
        Stretch part = stretch_of(sequence, setl_string_length(sequence), from, to);
        sequence = replace_text(sequence, part, replacement);
    }
    setl_release(replacement);
    return sequence;
}
