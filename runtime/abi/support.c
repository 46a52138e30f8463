#include "runtime/abi/support.h"

#include <math.h>

#include "runtime/abi/module.h"
#include "runtime/builtins.h"
#include "runtime/core/memory.h"
#include "runtime/set/mask.h"
#include "runtime/value/items.h"
#include "runtime/value/tuple.h"

void setl_retain_word(Value v)
{
    setl_retain(v);
}

void setl_release_word(Value v)
{
    setl_release(v);
}

Value setl_word_of_real(double number)
{
    return setl_number_of_bits(setl_bits_at(&number, 0));
}

double setl_real_power(double base, double exponent)
{
    return pow(base, exponent);
}

double setl_real_of_word(Value word)
{
    double number;
    memcpy(&number, &(uint64_t){setl_bits_of_number(word)}, sizeof number);
    return number;
}

uint64_t setl_walk_extent(Value iterable)
{
    if (setl_walks_by_bits(iterable))
        return mask_bits(iterable);
    return (uint64_t)setl_small_value(setl_size(iterable));
}

static Value element_at(Value iterable, uint64_t offset)
{
    if (setl_is_object_of(iterable, KIND_TUPLE))
        return setl_tuple_item(iterable, offset);
    if (setl_is_object_of(iterable, KIND_SET))
        return setl_set_member(iterable, offset);
    StringView string;
    setl_string_view(iterable, &string);
    return setl_character((unsigned char)string.bytes[offset]);
}

Value setl_walk_item(Value iterable, uint64_t extent, uint64_t cursor)
{
    return setl_walks_by_bits(iterable) ? mask_member(iterable, cursor)
                                        : element_at(iterable, extent - cursor);
}

MapEntry setl_walk_entry(Value iterable, uint64_t offset)
{
    if (setl_is_object_of(iterable, KIND_SET))
        return setl_map_entry(iterable, offset);
    return (MapEntry){setl_small((int64_t)offset + 1), element_at(iterable, offset)};
}

static bool is_bound(Value bound, int64_t least)
{
    return bound == SETL_ABSENT || (setl_is_small(bound) && setl_small_value(bound) >= least);
}

Value setl_walk_slice(Value source, Value from, Value to, uint64_t *bounds)
{
    bool is_sequence =
        setl_is_object_of(source, KIND_TUPLE) || setl_is_object_of(source, KIND_STRING);
    if (!is_sequence || !is_bound(from, 1) || !is_bound(to, 0)) {
        Value slice = setl_iterable(setl_slice(setl_retain(source), from, to));
        bounds[0] = bounds[1] = setl_walk_extent(slice);
        return slice;
    }
    uint64_t start = from == SETL_ABSENT ? 0 : (uint64_t)setl_small_value(from) - 1;
    uint64_t end = setl_walk_extent(source);
    if (to != SETL_ABSENT && (uint64_t)setl_small_value(to) < end)
        end = (uint64_t)setl_small_value(to);
    while (end > start && setl_kind(source) == KIND_TUPLE && setl_tuple_has_hole(source, end - 1))
        end--;
    bounds[0] = end;
    bounds[1] = end > start ? end - start : 0;
    return setl_retain(source);
}

Value *setl_place(Value container, Value key)
{
    if (setl_is_object_of(container, KIND_SET))
        return setl_map_place(container, key);
    if (!setl_is_object_of(container, KIND_TUPLE) || !setl_is_small(key))
        return NULL;
    Tuple *tuple = (Tuple *)setl_object(container);
    uint64_t offset = (uint64_t)setl_small_value(key) - 1;
    bool has_place = offset < tuple->length && setl_layout_of(tuple) == LAYOUT_WORDS;
    return has_place ? &tuple->items[offset] : NULL;
}

void setl_fill_place(Value *place, Value v)
{
    if (place)
        *place = v;
}

static bool has_one_holder(Value v)
{
    return setl_is_object(v) && setl_object(v)->holders == 1;
}

static bool has_flat_records(Value v)
{
    return setl_is_object_of(v, KIND_TUPLE) &&
           setl_layout_has_records(setl_layout_of((const Tuple *)setl_object(v)));
}

Value setl_detach(Value container, Value key)
{
    if (!has_one_holder(container))
        return container;
    if (has_flat_records(container)) {
        container = setl_tuple_unshare(container);
        Layout layout = setl_layout_of((const Tuple *)setl_object(container));
        Value *fields = setl_fields_place(container, key, layout);
        if (fields)
            setl_record_clear(fields, layout);
        return container;
    }
    container = setl_unshare(container);
    Value *place = setl_place(container, key);
    if (place && setl_is_object(*place)) {
        setl_release(*place);
        *place = SETL_TRUE;
    }
    return container;
}

Value setl_detach_image(Value map, Value key)
{
    return !has_one_holder(map) || setl_image_stand_in(map, key) ? map : setl_drop_image(map, key);
}

bool setl_copies_back(Value routine, size_t index)
{
    const SetlRoutine *object = (const SetlRoutine *)setl_object(routine);
    size_t parameter = index < object->arity ? index : object->arity;
    return parameter < 64 && object->copy_back >> parameter & 1;
}

Value setl_call_spread(Value routine, Value arguments)
{
    TupleView view;
    setl_tuple_view(arguments, &view);
    size_t bytes = (view.length + 1) * sizeof(Value);
    Value *slots = setl_block_new(bytes);
    for (size_t i = 0; i < view.length; i++)
        slots[i] = setl_retain(view.items[i]);
    Value result = setl_call_value(routine, view.length, slots);
    setl_block_free(slots, bytes);
    return result;
}

void setl_scatter(Value tuple, size_t count, Value *slots)
{
    for (size_t i = 0; i < count; i++)
        slots[i] = setl_component(tuple, setl_small((int64_t)i + 1));
    setl_release(tuple);
}
