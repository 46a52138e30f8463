/* The rest of a walk as tuples, in which a task can start anywhere. */
#include "runtime/parallel/walks.h"

#include "runtime/abi/support.h"
#include "runtime/builtins.h"
#include "runtime/parallel/rounds.h"
#include "runtime/set/form.h"
#include "runtime/value/items.h"

enum { KEPT_LISTS = 32 };

static Value kept[KEPT_LISTS]; /* 0 where there is none */

static Value take_kept(size_t place)
{
    return __atomic_exchange_n(&kept[place], 0, __ATOMIC_RELAXED);
}

void setl_release_lists(void)
{
    for (size_t i = 0; i < KEPT_LISTS; i++) {
        Value list = take_kept(i);
        if (list)
            setl_release(list);
    }
}

void setl_abandon_lists(void)
{
    memset(kept, 0, sizeof kept);
}

static bool have_same_bits(const Tuple *a, const Tuple *b)
{
    Layout layout = setl_layout_of(a);
    return a->length == b->length && layout == setl_layout_of(b) &&
           memcmp(a->items, b->items, a->length * setl_layout_bytes(layout)) == 0;
}

/* Consumes the list. */
static Value reuse(Value list, size_t place)
{
    if (!setl_is_object(list))
        return list;
    Value last = take_kept(place);
    bool is_same =
        last && have_same_bits((const Tuple *)setl_object(last), (const Tuple *)setl_object(list));
    if (last)
        setl_release(is_same ? list : last);
    list = is_same ? last : list;
    kept[place] = setl_retain(list);
    return list;
}

static bool is_walker(Value iterable)
{
    return setl_is_object_of(iterable, KIND_SET) && has_form(iterable, FORM_WALKER);
}

static size_t words_in_element(const Set *walker)
{
    return walker->walker.gives_entries ? 2 : 1;
}

/* A walker cannot go back, so one that is to be read ahead gets a window on all its elements. */
static void widen_window(Value iterable, size_t start)
{
    Set *set = as_set(iterable);
    size_t width = words_in_element(set), count = set->head.count;
    if (set->capacity == count && set->head.ordered == count)
        return;
    Value *all = setl_block_new(count * width * sizeof(Value));
    for (size_t i = 0; i < start * width; i++)
        all[i] = SETL_OM;
    for (size_t i = start; i < count; i++) {
        if (i >= set->head.ordered)
            setl_set_member(iterable, i);
        for (size_t word = i * width; word < (i + 1) * width; word++)
            all[word] = setl_retain(set->head.members[word]);
    }
    if (!set->walker.borrows)
        members_release(set->walker.window, set->capacity * width);
    set->walker.borrows = false;
    setl_block_free(set->walker.window, set->capacity * width * sizeof(Value));
    set->head.members = set->walker.window = all;
    set->capacity = (uint32_t)count;
}

static Value element_at(Value iterable, uint64_t extent, uint64_t cursor, unsigned how)
{
    bool is_key = (how & LIST_PARTS) == LIST_KEYS;
    if (how & LIST_BACKWARDS)
        return setl_walk_item(iterable, cursor, 1);
    if (!(how & LIST_OF_ENTRIES))
        return setl_walk_item(iterable, extent, cursor);
    if (is_walker(iterable))
        return as_set(iterable)->head.members[2 * (extent - cursor) + !is_key];
    MapEntry entry = setl_walk_entry(iterable, extent - cursor);
    return is_key ? entry.key : entry.value;
}

static uint64_t advanced(Value iterable, uint64_t cursor)
{
    return setl_walks_by_bits(iterable) ? cursor & (cursor - 1) : cursor - 1;
}

static Value list_from(Value iterable, uint64_t extent, uint64_t cursor, unsigned how)
{
    if (is_walker(iterable))
        widen_window(iterable, extent - cursor);
    Value list = setl_tuple_new(0);
    for (; cursor; cursor = advanced(iterable, cursor))
        list = setl_tuple_append(list, setl_retain(element_at(iterable, extent, cursor, how)));
    return list;
}

/* Where it costs little, the lists are of the whole walk. They are then the same wherever a run is
 * split, and workers that stay are not sent them again. */
Value setl_walk_rest(Value iterable, Value extent, Value cursor, Value listing)
{
    unsigned how = (unsigned)setl_small_value(listing) % LIST_NUMBER, part = how & LIST_PARTS;
    bool is_forward = setl_is_object(iterable) && !(how & LIST_BACKWARDS);
    bool is_tuple = is_forward && setl_is_object_of(iterable, KIND_TUPLE);
    bool is_whole = is_tuple || (is_forward && setl_is_object_of(iterable, KIND_SET) &&
                                 !is_walker(iterable) && !setl_walks_by_bits(iterable));
    if (part == LIST_START)
        return setl_small(is_whole ? (int64_t)(extent - cursor) : 0);
    if (is_tuple && part == LIST_ELEMENTS)
        return setl_retain(iterable);
    Value list = is_tuple ? setl_tuple_progression(1, 1, extent)
                          : list_from(iterable, extent, is_whole ? extent : cursor, how);
    return reuse(list, (size_t)setl_small_value(listing) / LIST_NUMBER % KEPT_LISTS);
}

Value setl_walk_skip(Value iterable, Value cursor, Value rounds)
{
    if (!setl_walks_by_bits(iterable))
        return cursor - (uint64_t)setl_small_value(rounds);
    for (int64_t left = setl_small_value(rounds); left; left--)
        cursor = advanced(iterable, cursor);
    return cursor;
}

Value setl_cursor(Value a, Value b, Value c)
{
    return (Value)(setl_small_value(a) + setl_small_value(b) + setl_small_value(c));
}
