/* The operations that take more than one kind of collection, and ranges. */
#include "runtime/builtins.h"
#include "runtime/operators/text.h"
#include "runtime/set/mask.h"
#include "runtime/set/set.h"
#include "runtime/value/exotic.h"
#include "runtime/value/fault.h"
#include "runtime/value/items.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"
#include "runtime/value/wide.h"

Value setl_size(Value v)
{
    switch (setl_kind(v)) {
    case KIND_TUPLE:
        return setl_small((int64_t)setl_tuple_length(v));
    case KIND_STRING:
        return setl_small((int64_t)setl_string_length(v));
    case KIND_SET:
        return setl_small((int64_t)setl_set_count(v));
    case KIND_BITS:
        return setl_small(setl_wrapper(v)->code);
    default:
        setl_fault_operand(0, v, "`#` needs a set, tuple or string");
    }
}

Value setl_with(Value collection, Value element)
{
    switch (setl_kind(collection)) {
    case KIND_SET:
        return setl_set_with(collection, element);
    case KIND_TUPLE:
        return element == SETL_OM ? collection : setl_tuple_append(collection, element);
    case KIND_OM:
        setl_fault_operand(0, collection, "`with` needs a set or tuple; start it as {} or []");
    case KIND_STRING:
        setl_fault_operand(0, collection, "`with` needs a set or tuple; `+` joins strings");
    default:
        setl_fault_operand(0, collection, "`with` needs a set or tuple");
    }
}

/* Whether `v`, which must be a tuple or string, is a tuple. */
static inline bool is_tuple_not_string(const char *operation, int index, Value v)
{
    Kind kind = setl_kind(v);
    if (UNLIKELY(kind != KIND_TUPLE && kind != KIND_STRING))
        setl_fault_operand(index, v, "`%s` needs a tuple or string", operation);
    return kind == KIND_TUPLE;
}

Value setl_reverse(Value v)
{
    return is_tuple_not_string("reverse", 0, v) ? setl_tuple_reverse(v) : setl_string_reverse(v);
}

Value setl_from(Value set)
{
    if (setl_kind(set) != KIND_SET)
        setl_fault_operand(0, set,
                           "`from` needs a set; `fromb` and `frome` take tuples and strings");
    return setl_arb(set);
}

static inline Value end_element(const char *operation, Value sequence, bool is_last)
{
    if (is_tuple_not_string(operation, 0, sequence))
        return setl_retain(
            setl_tuple_item(sequence, is_last ? setl_tuple_length(sequence) - 1 : 0));
    StringView view;
    setl_string_view(sequence, &view);
    if (!view.length)
        return SETL_OM;
    return setl_character((unsigned char)view.bytes[is_last ? view.length - 1 : 0]);
}

Value setl_fromb(Value sequence)
{
    return end_element("fromb", sequence, false);
}

Value setl_frome(Value sequence)
{
    return end_element("frome", sequence, true);
}

static inline Value drop_end(Value sequence, bool is_first)
{
    if (setl_kind(sequence) == KIND_TUPLE)
        return setl_tuple_drop(sequence, is_first);
    size_t length = setl_string_length(sequence);
    return length ? setl_string_part(sequence, is_first, length - 1) : sequence;
}

Value setl_drop_first(Value collection)
{
    if (setl_kind(collection) != KIND_SET)
        return drop_end(collection, true);
    return collection == SETL_EMPTY_SET ? collection : setl_set_less_first(collection);
}

Value setl_drop_last(Value sequence)
{
    return drop_end(sequence, false);
}

Value setl_bound(Value v)
{
    int64_t n;
    if (setl_is_small(v))
        return v;
    if (!setl_is_integer(v))
        setl_fault_operand(0, v, "a range needs integers");
    if (!setl_integer_to_int64(v, &n))
        setl_fault_operand(0, v, "the bounds of a range must fit in 64 bits");
    return setl_retain(v);
}

typedef struct {
    __int128_t first;
    __int128_t step;
    size_t count;
} Progression;

static Progression progression(Value first, Value step, Value last)
{
    Progression range = {0};
    __int128_t end = 0;
    if (!wide_read_both(first, step, &range.first, &range.step) || !wide_read(last, &end))
        setl_fault("the bounds of a range must fit in 64 bits");
    __int128_t distance = end - range.first;
    if (!range.step || (distance && (distance < 0) != (range.step < 0)))
        return range;
    __int128_t count = (range.step == 1 ? distance : distance / range.step) + 1;
    if (count > (__int128_t)TUPLE_LENGTH_MAX)
        setl_fault("the range would have %s elements: the limit is %zu",
                   setl_brief(setl_integer_from_int128(count)), TUPLE_LENGTH_MAX);
    range.count = (size_t)count;
    return range;
}

static __attribute__((noinline)) Value any_tuple_range(Value first, Value step, Value last)
{
    Progression range = progression(first, step, last);
    if (setl_is_small(first & step & last))
        return setl_tuple_progression((int64_t)range.first, (int64_t)range.step, range.count);
    Value tuple = setl_tuple_new(range.count);
    for (size_t i = 0; i < range.count; i++)
        tuple = setl_tuple_push(tuple,
                                setl_integer_from_int128(range.first + (__int128_t)i * range.step));
    return tuple;
}

Value setl_tuple_range(Value first, Value step, Value last)
{
    int64_t span = setl_small_value(last) - setl_small_value(first);
    if (!setl_is_small(first & last) || step != setl_small(1) || span >= (int64_t)TUPLE_LENGTH_MAX)
        return any_tuple_range(first, step, last);
    return setl_tuple_progression(setl_small_value(first), 1, span < 0 ? 0 : (size_t)span + 1);
}

Value setl_set_range(Value first, Value step, Value last)
{
    Progression range = progression(first, step, last);
    if (!range.count)
        return SETL_EMPTY_SET;
    if (setl_is_small(step))
        return setl_set_progression((int64_t)range.first, (int64_t)range.step, range.count);
    Value set = SETL_EMPTY_SET;
    for (size_t i = 0; i < range.count; i++)
        set =
            setl_set_with(set, setl_integer_from_int128(range.first + (__int128_t)i * range.step));
    return set;
}

Value setl_iterable(Value v)
{
    switch (setl_kind(v)) {
    case KIND_TUPLE:
        return setl_is_object(v) ? v : setl_tuple_unshare(v);
    case KIND_SET:
        return setl_is_object(v) || mask_is_in_order(v) ? v : setl_mask_to_walk(v);
    case KIND_STRING:
        return v;
    case KIND_INTEGER:
        setl_fault_operand(0, v, "an iterator needs a set, tuple or string, such as [1..n]");
    default:
        setl_fault_operand(0, v, "an iterator needs a set, tuple or string");
    }
}

/* Holes at the front would end the reversed tuple, and so be no part of it. */
Value setl_reversible(Value v)
{
    if (!is_tuple_not_string("reverse", 0, v))
        return v;
    size_t length = setl_tuple_length(v), holes = 0;
    while (holes < length && setl_tuple_has_hole(v, holes))
        holes++;
    return setl_iterable(holes ? setl_tuple_part(v, holes, length - holes) : v);
}

Value setl_entries(Value v)
{
    Kind kind = setl_kind(v);
    if (kind == KIND_TUPLE || kind == KIND_STRING)
        return setl_iterable(v);
    if (setl_test_smap(v) == SETL_TRUE)
        return v;
    if (setl_test_map(v) == SETL_TRUE)
        setl_fault_operand(0, v, "`y = f(x)` needs one image for each key; use `ys = f{x}`");
    setl_fault_operand(0, v, "`y = f(x)` needs a map, tuple or string");
}

Value setl_reserve(Value tuple, Value first, Value last)
{
    enum { ALWAYS_RESERVED = 1 << 16 };
    if (!setl_is_small(first & last) || (int64_t)last < (int64_t)first)
        return tuple;
    uint64_t count = (last - first) / 2 + 1;
    /* The loop may yet fault or stop, and must not run out of memory first. */
    if (count > ALWAYS_RESERVED &&
        (count > TUPLE_LENGTH_MAX / 2 || !setl_memory_can_spare(count * sizeof(Value))))
        count = ALWAYS_RESERVED;
    return setl_tuple_reserve(tuple, count);
}

Value setl_trim_walked(Value tuple, Value collection)
{
    (void)collection;
    return setl_tuple_trim(tuple);
}

Value setl_trim_counted(Value tuple, Value first, Value last)
{
    (void)first;
    (void)last;
    return setl_tuple_trim(tuple);
}

Value setl_holds_reals(Value v, Value index)
{
    enum { DEEPEST = 3, FEW = 8 }; /* a longer list is judged by its middle, not by its border */
    size_t offset = (size_t)setl_small_value(index) - 1;
    for (int depth = 0; depth < DEEPEST && setl_is_object_of(v, KIND_TUPLE); depth++) {
        const Tuple *tuple = (const Tuple *)setl_object(v);
        Layout layout = setl_layout_of(tuple);
        if (layout == LAYOUT_REALS || setl_fields_of(layout) == FIELDS_REAL)
            return setl_boolean(tuple->length > 0);
        if (!tuple->length || setl_layout_is_raw(layout))
            return SETL_FALSE;
        size_t width = layout == LAYOUT_WORDS ? tuple->length : setl_record_width(layout);
        bool has_fields = (offset || width <= FEW) && offset < width &&
                          !setl_is_object_of(tuple->items[0], KIND_TUPLE);
        v = tuple->items[has_fields || layout != LAYOUT_WORDS ? offset % width : width / 2];
    }
    return setl_boolean(setl_is_real(v));
}

Value setl_lay_out(Value tuple, Value layout)
{
    return setl_tuple_lay_out(tuple, (Layout)setl_small_value(layout));
}

Value setl_unshare(Value v)
{
    if (setl_is_object_of(v, KIND_SET))
        return setl_set_unshare(v);
    return setl_kind(v) == KIND_TUPLE ? setl_tuple_with_places(v) : v;
}
