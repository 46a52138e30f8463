/* What compiled code falls back on where it works on the fields of records. The tuple may have any
 * layout, but `layout` holds its items. */
#include "runtime/abi/support.h"
#include "runtime/builtins.h"
#include "runtime/core/memory.h"
#include "runtime/value/items.h"
#include "runtime/value/tuple.h"

static bool is_index(Value key)
{
    return setl_is_small(key) && setl_small_value(key) >= 1;
}

static size_t offset_of(Value index)
{
    return (size_t)setl_small_value(index) - 1;
}

const Value *setl_fields_at(Value tuple, size_t offset, size_t layout)
{
    return setl_record_at(tuple, offset, (Layout)layout);
}

const Value *setl_fields_fetch(Value tuple, Value key, size_t layout)
{
    if (tuple == SETL_OM)
        return setl_no_record((Layout)layout);
    if (is_index(key) || key == SETL_ABSENT)
        return setl_record_at(tuple, is_index(key) ? offset_of(key) : setl_tuple_length(tuple) - 1,
                              (Layout)layout);
    setl_release(setl_apply(tuple, key)); /* which faults, unless the key is past the end */
    return setl_no_record((Layout)layout);
}

Value setl_fields_unshare(Value tuple)
{
    return tuple == SETL_OM ? tuple : setl_tuple_unshare(tuple);
}

Value *setl_fields_place(Value tuple, Value key, size_t layout)
{
    const Tuple *object = (const Tuple *)setl_object(tuple);
    bool has_place = setl_is_object(tuple) && setl_layout_of(object) == layout && is_index(key) &&
                     offset_of(key) < object->length;
    return has_place ? setl_item_address(object, offset_of(key)) : NULL;
}

const Value *setl_fields_take(Value tuple, Value key, size_t layout)
{
    const Value *fields = setl_fields_fetch(tuple, key, layout);
    size_t counted = setl_counted_words((Layout)layout);
    if (!counted || setl_is_hole(fields, (Layout)layout))
        return fields;
    Value *own = setl_block_new(counted * sizeof(Value)); /* it is left to the collector */
    for (size_t i = 0; i < counted; i++)
        own[i] = setl_retain(fields[i]);
    setl_detach(tuple, key);
    return own;
}

static Value record_given(const Value *given, size_t layout)
{
    return given[0] == SETL_OM ? SETL_OM
                               : setl_tuple_of(setl_record_width((Layout)layout), given + 1);
}

/* The usual reason for a call is that a tuple has no room or another holder, or is an empty
 * literal. That needs no record. */
static bool is_plain_append(Value tuple, size_t layout, const Value *given)
{
    return given[0] != SETL_OM && setl_records_can_extend(tuple, (Layout)layout);
}

Value setl_fields_store(Value tuple, Value key, size_t layout, const Value *given, Value *place)
{
    if (is_index(key) && offset_of(key) == setl_tuple_length(tuple) &&
        is_plain_append(tuple, layout, given))
        return setl_records_extend(tuple, (Layout)layout, given + 1);
    if (place)
        setl_item_store(place, (Layout)layout, 0, SETL_OM);
    Value record = record_given(given, layout);
    return is_index(key) ? setl_records_put(tuple, offset_of(key), record, (Layout)layout)
                         : setl_store(tuple, key, record);
}

Value setl_fields_append(Value tuple, bool keeps_om, size_t layout, const Value *given)
{
    if (is_plain_append(tuple, layout, given))
        return setl_records_extend(tuple, (Layout)layout, given + 1);
    Value record = record_given(given, layout);
    return record == SETL_OM && !keeps_om ? tuple
                                          : setl_records_append(tuple, record, (Layout)layout);
}
