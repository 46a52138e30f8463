/* Updates of watched containers. Each tells the indexes which members go and come, and is made with
 * the watch suspended, so in place. One that faults leaves the container without indexes. */
#include "runtime/builtins.h"
#include "runtime/index/index.h"
#include "runtime/index/rank.h"

/* An operand of a union or difference is taken a member at a time if it is this much smaller. */
enum { SMALL_SHARE = 8 };

static void log_read(Index *index, Value key)
{
    setl_index_log(index, (Change){equality_rank(key), .kind = CHANGE_READ});
}

/* `position` is 0 for a set. False if the change may matter to every key. */
static bool tell_reader(Index *index, unsigned reads, Value item, int64_t position)
{
    size_t length = setl_kind(item) == KIND_TUPLE ? setl_tuple_length(item) : 0;
    unsigned components = reads / READS_COMPONENT % (1U << COMPONENTS_MAX);
    bool is_pair = length == 2 && setl_tuple_item(item, 0) != SETL_OM;
    if (!reads || (components && !length) || (reads & READS_PAIRS && !position && !is_pair))
        return false;
    if (reads & READS_MEMBER)
        log_read(index, item);
    if (reads & READS_SUBSCRIPT && (position || length))
        log_read(index, position ? setl_small(position) : setl_tuple_item(item, 0));
    for (; components; components &= components - 1)
        log_read(index, setl_tuple_item(item, (size_t)__builtin_ctz(components)));
    return true;
}

static unsigned reads_of(const Tie *capture)
{
    return capture->index->question.plan.reads[capture - capture->index->captures];
}

static void tell(const Tie *tie, ChangeKind kind, Value item, int64_t position)
{
    Index *index = tie->index;
    if (tie != &index->source) {
        if (!tell_reader(index, reads_of(tie), item, position))
            setl_index_drop(index);
    } else if (index->question.plan.view != VIEW_INTEGERS) {
        setl_index_log(index, (Change){setl_retain(item), index->origin + position, kind});
    }
}

/* A tie that is undone meanwhile still leads on to the rest, unless memory ran out and took all. */
static void announce(const Watch *watch, ChangeKind kind, Value item, int64_t position)
{
    for (int role = 0; role < 2; role++)
        for (const Tie *tie = role ? watch->as_capture : watch->as_source; tie; tie = tie->next)
            if (tie->link)
                tell(tie, kind, item, position);
}

Value setl_watched_with(Value set, Value member)
{
    if (member == SETL_OM || setl_set_has(set, member)) {
        setl_release(member);
        return set;
    }
    Watch *watch = setl_watch_of(set);
    if (!watch)
        return setl_set_with(set, member);
    announce(watch, CHANGE_ADDED, member, 0);
    setl_watch_suspend(watch);
    set = setl_set_with(set, member);
    setl_watch_resume(watch, set);
    return set;
}

Value setl_watched_less(Value set, Value member)
{
    if (member == SETL_OM || !setl_set_has(set, member))
        return set;
    Watch *watch = setl_watch_of(set);
    if (!watch)
        return setl_set_less(set, member);
    announce(watch, CHANGE_REMOVED, member, 0);
    setl_watch_suspend(watch);
    set = setl_set_less(set, member);
    setl_watch_resume(watch, set);
    return set;
}

static Value combine(Value set, Value other, bool adds)
{
    size_t count = setl_set_count(other);
    if (count > SMALL_SHARE && count * SMALL_SHARE > setl_set_count(set)) {
        setl_drop_indexes_of(set);
        return adds ? setl_set_union(set, other) : setl_set_difference(set, other);
    }
    for (size_t i = 0; i < count; i++) {
        Value member = setl_set_member(other, i);
        set = adds ? setl_set_with(set, setl_retain(member)) : setl_set_less(set, member);
    }
    setl_release(other);
    return set;
}

Value setl_watched_union(Value set, Value other)
{
    return combine(set, other, true);
}

Value setl_watched_difference(Value set, Value other)
{
    return combine(set, other, false);
}

static void announce_pair(const Watch *watch, ChangeKind kind, Value key, Value value)
{
    Value pair = setl_pair(setl_retain(key), setl_retain(value));
    announce(watch, kind, pair, 0);
    setl_release(pair);
}

static void announce_pairs(const Watch *watch, ChangeKind kind, Value map, Value key)
{
    Value lone = setl_map_get(map, key);
    if (lone != SETL_OM) {
        announce_pair(watch, kind, key, lone);
        return;
    }
    Value image = setl_image(map, key);
    for (size_t i = 0, count = setl_set_count(image); i < count; i++)
        announce_pair(watch, kind, key, setl_set_member(image, i));
    setl_release(image);
}

static bool is_position_of(Value tuple, Value key)
{
    return setl_is_small(key) && (uint64_t)setl_small_value(key) - 1 <= setl_tuple_length(tuple);
}

/* Says what the container has at a key, which for a tuple is at most just past its end. */
static void announce_at(const Watch *watch, ChangeKind kind, Value container, Value key)
{
    int64_t position = setl_small_value(key);
    if (setl_kind(container) == KIND_SET)
        announce_pairs(watch, kind, container, key);
    else if ((size_t)position <= setl_tuple_length(container))
        announce(watch, kind, setl_tuple_item(container, (size_t)position - 1), position);
}

Value setl_before_change(Value container, Value key)
{
    if (!setl_is_watched(container))
        return SETL_OM;
    Watch *watch = setl_watch_of(container);
    bool is_set = setl_kind(container) == KIND_SET;
    if (is_set ? key == SETL_OM || setl_test_map(container) != SETL_TRUE
               : !is_position_of(container, key)) {
        setl_watch_drop_indexes(watch);
        return SETL_OM;
    }
    watch->length = is_set ? 0 : setl_tuple_length(container);
    announce_at(watch, CHANGE_REMOVED, container, key);
    setl_watch_suspend(watch);
    return setl_from_object(watch);
}

Value setl_after_change(Value suspended, Value container, Value key)
{
    if (suspended == SETL_OM)
        return SETL_OM;
    Watch *watch = (Watch *)setl_object(suspended);
    /* A tuple that loses its last item loses the holes before it too. */
    if (setl_kind(container) == KIND_TUPLE && setl_tuple_length(container) + 1 < watch->length)
        setl_watch_drop_indexes(watch);
    announce_at(watch, CHANGE_ADDED, container, key);
    setl_watch_resume(watch, container);
    return SETL_OM;
}

Value setl_watched_store(Value map, Value key, Value value, KeyedUpdate *store)
{
    Value suspended = setl_before_change(map, setl_retain(key));
    map = store(map, key, value);
    setl_after_change(suspended, map, key);
    setl_release(key);
    return map;
}

Value setl_watched_put(Value tuple, size_t offset, Value item)
{
    Value key = setl_small((int64_t)offset + 1), suspended = setl_before_change(tuple, key);
    tuple = setl_tuple_put(tuple, offset, item);
    setl_after_change(suspended, tuple, key);
    return tuple;
}

/* Every position moves down. An index of the tuple moves its origin instead. */
static void shift_positions(Watch *watch)
{
    for (const Tie *tie = watch->as_source; tie; tie = tie->next) {
        View view = tie->index->question.plan.view;
        tie->index->origin += view == VIEW_MEMBERS;
        if (view == VIEW_ENTRIES)
            setl_index_drop(tie->index);
    }
    for (const Tie *tie = watch->as_capture; tie; tie = tie->next)
        if (tie->link && reads_of(tie) & READS_SUBSCRIPT)
            setl_index_drop(tie->index);
}

Value setl_watched_drop(Value tuple, bool is_first)
{
    size_t length = setl_tuple_length(tuple);
    if (!length)
        return tuple;
    if (!is_first)
        return setl_watched_put(tuple, length - 1, SETL_OM);
    Watch *watch = setl_watch_of(tuple);
    announce(watch, CHANGE_REMOVED, setl_tuple_item(tuple, 0), 1);
    shift_positions(watch);
    setl_watch_suspend(watch);
    tuple = setl_tuple_drop(tuple, true);
    setl_watch_resume(watch, tuple);
    return tuple;
}
