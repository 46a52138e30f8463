/* Gives a feeder the members whose keys are unknown: at first all, and later those that the log of
 * changes concerns. */
#include "runtime/builtins.h"
#include "runtime/index/buckets.h"
#include "runtime/index/candidates.h"
#include "runtime/index/rank.h"
#include "runtime/value/items.h"

static bool has_id(const Index *index, Value id)
{
    if (!is_by_position(index))
        return setl_set_has(source_of(index), id);
    if (!setl_is_small(id))
        return false;
    int64_t position = setl_small_value(id);
    if (index->question.plan.view == VIEW_INTEGERS)
        return position >= index->first && position <= index->last;
    return (uint64_t)(position - index->origin - 1) < setl_tuple_length(source_of(index));
}

/* Consumes `id`. */
static bool take_up(Index *index, Value id)
{
    if (index->current)
        setl_release(index->current);
    index->current = id;
    index->is_unfiling = false;
    return true;
}

static bool take_up_again(Index *index, Value id)
{
    take_up(index, id);
    setl_index_unfile_current(index);
    return has_id(index, id);
}

/* The readers of a rank are forgotten, and those that still read it will say so again. */
static bool take_up_readers(Index *index, Value rank)
{
    Value readers = index->readers == SETL_EMPTY_SET ? SETL_OM : setl_map_get(index->readers, rank);
    if (readers != SETL_OM) {
        index->stale = setl_retain(readers);
        index->stale_done = 0;
        index->readers = setl_map_put(index->readers, rank, SETL_OM);
        if (!index_spend(index, bucket_size(readers) * index->question.weight))
            setl_index_give_up();
    }
    return index->reads_self && is_exact(rank) && take_up_again(index, rank);
}

static bool take_up_change(Index *index)
{
    Change change = index->log[index->log_done++];
    if (index->log_done == index->logged)
        index->log_done = index->logged = 0;
    if (change.kind == CHANGE_READ)
        return take_up_readers(index, change.item);
    Value id = change.item;
    if (index->is_of_tuple) {
        setl_release(id);
        id = setl_small(change.position);
    }
    /* With nothing removed or changed so far, what is added cannot have been filed. */
    if (change.kind == CHANGE_ADDED && !index->ranks && has_key_parts(index))
        return take_up(index, id) && has_id(index, id);
    if (index->ranks || index->has_stale_reads || index->is_of_tuple || !has_key_parts(index))
        return take_up_again(index, id);
    /* To work a key out once more is quicker than to keep a map of them all. */
    take_up(index, id);
    return index->is_unfiling = true;
}

static bool take_up_stale(Index *index)
{
    if (index->stale_done < bucket_size(index->stale))
        return take_up_again(index, setl_retain(bucket_member(index->stale, index->stale_done++)));
    setl_release(index->stale);
    index->stale = 0;
    return false;
}

static Value first_id_at(void *context, size_t ordinal)
{
    const Index *index = context;
    return is_by_position(index) ? setl_small(index->first + (int64_t)ordinal)
                                 : setl_set_member(source_of(index), ordinal);
}

static bool take_up_position(Index *index, int64_t position)
{
    if (!index->is_new && !index_spend(index, index->question.weight))
        setl_index_give_up();
    if (is_by_position(index))
        return take_up(index, setl_small(position));
    return take_up(index, setl_retain(setl_set_member(source_of(index), (size_t)position - 1)));
}

static void shrink(Index *index)
{
    while (index->first < index->wanted_first || index->last > index->wanted_last) {
        take_up_position(index,
                         index->first < index->wanted_first ? index->first++ : index->last--);
        setl_index_unfile_current(index);
    }
}

static bool take_up_next(Index *index)
{
    while (index->stale || index->logged)
        if (index->stale ? take_up_stale(index) : take_up_change(index))
            return true;
    if (is_due_to_shrink(index))
        shrink(index);
    if (index->last < index->wanted_last)
        return take_up_position(index, ++index->last);
    if (index->first > index->wanted_first)
        return take_up_position(index, --index->first);
    return false;
}

static Value part_of_pair(Value pair, size_t offset)
{
    return setl_retain(setl_tuple_item(pair, offset));
}

/* Borrowed; om if the member is no tuple. It builds no record. */
static Value item_of_item(const Tuple *source, size_t at, size_t offset)
{
    Layout layout = setl_layout_of(source);
    if (!setl_layout_has_records(layout)) {
        Value member = setl_item_load(source->items, layout, at);
        return setl_kind(member) == KIND_TUPLE ? setl_tuple_item(member, offset) : SETL_OM;
    }
    const Value *fields = setl_item_address(source, at);
    if (offset >= setl_record_width(layout) || setl_is_hole(fields, layout))
        return SETL_OM;
    return setl_item_load(
        fields, setl_fields_of(layout) == FIELDS_REAL ? LAYOUT_REALS : LAYOUT_WORDS, offset);
}

/* Files the first members without the feeder, for as long as they are tuples that have the item. */
static void file_by_item(Index *index, Value source)
{
    size_t size = size_of(source), offset = index->question.plan.key_item - 1U, at = 0;
    setl_shelf_grow(&index->shelf, size);
    for (; at < size && !index->is_dropped; at++) {
        Value member = index->is_of_tuple ? SETL_OM : setl_set_member(source, at);
        Value key = index->is_of_tuple
                        ? item_of_item((const Tuple *)setl_object(source), at, offset)
                    : setl_kind(member) == KIND_TUPLE ? setl_tuple_item(member, offset)
                                                      : SETL_OM;
        if (key == SETL_OM)
            break;
        shelf_file(&index->shelf, at, equality_rank(key), member);
    }
    index->last += (int64_t)at;
}

Value setl_query_next(Value handle, Value source, Value view)
{
    Index *index = live_index(handle);
    if (index->is_new && index->question.plan.key_item && !index->shelf.capacity) {
        file_by_item(index, source);
        live_index(handle);
    }
    if (!take_up_next(index)) {
        if (index->shelf.filed)
            setl_shelf_settle(&index->shelf, first_id_at, index);
        if (!index->ladder.is_settled)
            setl_index_settle_ladder(index);
        return SETL_OM;
    }
    Value id = index->current;
    if (view == setl_small(VIEW_INTEGERS))
        return id;
    if (index->is_of_tuple) {
        Value item = setl_tuple_item(source, (size_t)(setl_small_value(id) - index->origin - 1));
        if (item == SETL_OM)
            setl_index_give_up();
        return setl_retain(item);
    }
    if (view == setl_small(VIEW_MEMBERS))
        return setl_retain(id);
    return part_of_pair(id, view != setl_small(VIEW_DOMAIN));
}

Value setl_query_key(Value handle, Value source, Value view)
{
    (void)source;
    (void)view;
    const Index *index = as_index(handle);
    return index->is_of_tuple ? index->current : part_of_pair(index->current, 0);
}
