#include "runtime/value/flat_records.h"

#include "runtime/value/tuple_storage.h"
#include "runtime/value/watch.h"

const Value *setl_no_record(Layout layout)
{
    static const Value of_reals[RECORD_WIDTH_MAX] = {HOLE_AMONG_REALS};
    static const Value of_words[RECORD_WIDTH_MAX] = {SETL_ABSENT, SETL_OM, SETL_OM, SETL_OM,
                                                     SETL_OM,     SETL_OM, SETL_OM, SETL_OM};
    return setl_fields_of(layout) == FIELDS_REAL ? of_reals : of_words;
}

static bool field_holds(Fields fields, Value item)
{
    bool is_real = setl_is_real(item);
    return fields == FIELDS_REAL ? is_real
                                 : fields == FIELDS_COUNTED || is_real || !setl_is_object(item);
}

bool setl_records_hold(Layout layout, Value item)
{
    if (item == SETL_OM)
        return true;
    size_t width = setl_record_width(layout);
    if (setl_kind(item) != KIND_TUPLE || setl_tuple_length(item) > width)
        return false;
    for (size_t i = 0; i < width; i++)
        if (!field_holds(setl_fields_of(layout), setl_tuple_item(item, i)))
            return false;
    return true;
}

Value setl_record_whole(const Value *fields, Layout layout)
{
    size_t width = setl_record_width(layout);
    if (setl_is_hole(fields, layout))
        return SETL_OM;
    if (setl_fields_of(layout) != FIELDS_REAL) {
        for (size_t i = 0; i < width; i++)
            setl_retain(fields[i]);
        return setl_tuple_of(width, fields);
    }
    Tuple *record = new_tuple(LAYOUT_REALS, width);
    memcpy(record->items, fields, width * sizeof(double));
    record->length = (uint32_t)width;
    return setl_from_object(record);
}

/* From words, in place. */
static void make_raw(Value *fields, Layout layout)
{
    if (setl_fields_of(layout) != FIELDS_REAL)
        return;
    for (size_t i = 0; i < setl_record_width(layout); i++)
        memcpy(&fields[i], &(double){setl_real_value(fields[i])}, sizeof(double));
    if (setl_is_hole(fields, layout))
        fields[0] = HOLE_AMONG_REALS_QUIETED;
}

/* Nothing is counted. */
static void copy_fields(Value *fields, Layout layout, Value item)
{
    size_t width = setl_record_width(layout);
    if (item == SETL_OM) {
        memcpy(fields, setl_no_record(layout), width * sizeof(Value));
        return;
    }
    for (size_t i = 0; i < width; i++)
        fields[i] = setl_tuple_item(item, i);
    make_raw(fields, layout);
}

void setl_record_spread(Value *fields, Layout layout, Value item)
{
    copy_fields(fields, layout, item);
    for (size_t i = 0; i < setl_counted_words(layout); i++)
        setl_retain(fields[i]);
}

void setl_record_clear(Value *fields, Layout layout)
{
    for (size_t i = 0; i < setl_counted_words(layout); i++)
        if (setl_is_object(fields[i])) {
            setl_release(fields[i]);
            fields[i] = SETL_TRUE;
        }
}

static bool has_fields_in_cell(Value record, Layout layout)
{
    Layout wanted = setl_fields_of(layout) == FIELDS_REAL ? LAYOUT_REALS : LAYOUT_WORDS;
    return setl_is_object(record) && layout_of(record) == wanted &&
           setl_as_tuple(record)->length == setl_record_width(layout) &&
           !setl_is_hole(setl_as_tuple(record)->items, layout);
}

const Value *setl_record_at(Value tuple, size_t offset, Layout layout)
{
    if (offset >= setl_tuple_length(tuple))
        return setl_no_record(layout);
    if (layout_of(tuple) == layout)
        return setl_item_address(setl_as_tuple(tuple), offset);
    Value record = setl_tuple_item(tuple, offset);
    if (layout_of(tuple) == LAYOUT_WORDS && has_fields_in_cell(record, layout))
        return setl_as_tuple(record)->items;
    Value *fields = setl_block_new(setl_layout_bytes(layout)); /* it is left to the collector */
    copy_fields(fields, layout, record);
    return fields;
}

bool setl_records_can_extend(Value tuple, Layout layout)
{
    return setl_is_object(tuple) && !setl_is_watched(tuple) &&
           (layout_of(tuple) == layout || !setl_tuple_length(tuple));
}

/* A long tuple changes only when it must be moved anyway. So code that widens it again cannot make
 * each step cost its length. */
static bool takes_layout(Value tuple, Layout layout, size_t offset)
{
    size_t length = setl_tuple_length(tuple);
    if (setl_records_can_extend(tuple, layout))
        return true;
    if (!setl_is_object(tuple) || setl_is_watched(tuple))
        return false;
    const Tuple *object = setl_as_tuple(tuple);
    bool is_cheap = length <= SHORT_LENGTH || !is_updatable(tuple) || offset >= object->capacity;
    return is_cheap && layout_of(tuple) == LAYOUT_WORDS &&
           setl_layout_holds_all(layout, object->items, length);
}

Value setl_records_put(Value tuple, size_t offset, Value item, Layout layout)
{
    if (item == SETL_OM || !takes_layout(tuple, layout, offset) || !setl_records_hold(layout, item))
        return setl_tuple_put(tuple, offset, item);
    if (offset < setl_tuple_length(tuple))
        return setl_tuple_put(setl_from_object(setl_tuple_open_end(tuple, layout, 0)), offset,
                              item);
    Tuple *longer = setl_tuple_open_past_end(tuple, layout, offset, 1);
    setl_item_store(longer->items, layout, offset, item);
    return setl_from_object(longer);
}

Value setl_records_append(Value tuple, Value item, Layout layout)
{
    return item == SETL_OM ? setl_tuple_append(tuple, item)
                           : setl_records_put(tuple, setl_tuple_length(tuple), item, layout);
}

Value setl_records_extend(Value tuple, Layout layout, const Value *words)
{
    Tuple *longer = setl_tuple_open_end(tuple, layout, 1);
    Value *fields = setl_item_address(longer, longer->length - 1);
    for (size_t i = 0; i < setl_record_width(layout); i++)
        fields[i] = words[i];
    make_raw(fields, layout);
    return setl_from_object(longer);
}

bool setl_tuple_has_hole(Value tuple, size_t offset)
{
    Layout layout = layout_of(tuple);
    return setl_layout_has_records(layout)
               ? setl_is_hole(setl_item_address(setl_as_tuple(tuple), offset), layout)
               : layout == LAYOUT_WORDS && setl_tuple_item(tuple, offset) == SETL_OM;
}
