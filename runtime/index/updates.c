/* Updates of watched containers. Each tells the indexes which members go and come, and is made with
 * the watch suspended, so in place. One that faults leaves the container without indexes. */
#include "runtime/builtins.h"
#include "runtime/index/candidates.h"
#include "runtime/index/rank.h"
#include "runtime/set/map.h"

/* What an update costs beyond itself, in members scanned, where it only changes a tally. */
enum { TALLY_COST = 8, AMPLE_CREDIT = 64 * TALLY_COST };

/* An operand of a union or difference is taken a member at a time if it is this much smaller. */
enum { SMALL_SHARE = 8 };

static void log_read(Index *index, Value key)
{
    index->has_stale_reads = true;
    index_log(index, CHANGE_READ, equality_rank(key), 0);
}

static bool log_part(Value part, void *index)
{
    log_read(index, part);
    return true;
}

/* `position` is 0 for a set. False if the change may matter to every key. */
static bool tell_reader(Index *index, unsigned reads, ChangeKind kind, Value item, int64_t position)
{
    size_t length = setl_kind(item) == KIND_TUPLE ? setl_tuple_length(item) : 0;
    unsigned components = reads / READS_COMPONENT % (1U << COMPONENTS_MAX);
    bool is_pair = length == 2 && setl_tuple_item(item, 0) != SETL_OM;
    if (!reads || (components && !length) || (reads & READS_PAIRS && !position && !is_pair) ||
        (reads & READS_VALUE && !is_pair))
        return false;
    if ((reads & READS_FINDS && kind == CHANGE_ADDED) ||
        (reads & READS_PARTS && !length && setl_kind(item) != KIND_SET))
        return false;
    if (reads & READS_PARTS)
        setl_each_alternative(1, &item, 1, log_part, index);
    if (reads & (READS_MEMBER | READS_FINDS))
        log_read(index, item);
    if (reads & READS_VALUE)
        log_read(index, setl_tuple_item(item, 1));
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

/* What takes no memory need not wait for a trial. */
static ALWAYS_INLINE bool can_count_at_once(const Index *index)
{
    return index->tally.presence.span && !index->logged && index->credit >= TALLY_COST;
}

static ALWAYS_INLINE bool count_at_once(Index *index, ChangeKind kind, Value value)
{
    return tally_change_at_once(&index->tally, value, kind == CHANGE_ADDED) &&
           index_spend(index, TALLY_COST);
}

static ALWAYS_INLINE bool is_counted_at_once(Index *index, ChangeKind kind, Value item)
{
    Value key, value = item;
    return can_count_at_once(index) && (index->is_of_tuple || member_split(item, &key, &value)) &&
           count_at_once(index, kind, value);
}

static OUT_OF_LINE void tell(const Tie *tie, ChangeKind kind, Value item, int64_t position)
{
    Index *index = tie->index;
    if (tie != &index->source) {
        if (!tell_reader(index, reads_of(tie), kind, item, position))
            setl_index_drop(index);
    } else if (index->question.plan.view != VIEW_INTEGERS) {
        index_log(index, kind, setl_retain(item), index->origin + position);
    }
}

/* A tie that is undone meanwhile still leads on to the rest, unless memory ran out and took all. */
static ALWAYS_INLINE void announce(const Watch *watch, ChangeKind kind, Value item,
                                   int64_t position)
{
    for (const Tie *tie = watch->as_source; tie; tie = tie->next)
        if (tie->link && !is_counted_at_once(tie->index, kind, item))
            tell(tie, kind, item, position);
    for (const Tie *tie = watch->as_capture; tie; tie = tie->next)
        if (tie->link)
            tell(tie, kind, item, position);
}

/* A search of the recent tally earns its index nothing, so one that is short of credit must be
 * asked.
 */
static void resume_with_tally(Watch *watch, Value container)
{
    watch_resume(watch, container);
    Index *index = watch->container && watch->as_source ? watch->as_source->index : NULL;
    if (index && index->tally.presence.span && !index->logged && index->credit >= AMPLE_CREDIT)
        note_recent_tally(index, container);
}

/* The short way, for a container that only the recent tally depends on. Each value may be om. Gives
 * the watch, suspended; or NULL, with nothing changed. */
static ALWAYS_INLINE Watch *begin_tallied_update(Value container, Value removed, Value added)
{
    Index *index = container == setl_recent_tally.container ? setl_recent_tally.sole : NULL;
    if (!index || index->credit < AMPLE_CREDIT || (removed != SETL_OM && added != SETL_OM))
        return NULL;
    if (!tally_change_at_once(&index->tally, added == SETL_OM ? removed : added, added != SETL_OM))
        return NULL;
    index_spend(index, TALLY_COST);
    Watch *watch = index->source.watch;
    watch->container = setl_recent_tally.container = 0;
    setl_object(container)->holders--;
    return watch;
}

/* A lack of memory may have ended the watch. */
static ALWAYS_INLINE Value end_tallied_update(Watch *watch, Value container)
{
    if (LIKELY(container == watch->home && setl_recent_tally.sole))
        watch->container = setl_recent_tally.container = setl_retain(container);
    else
        watch_resume(watch, container);
    return container;
}

Value setl_watched_with(Value set, Value member)
{
    if (member == SETL_OM || setl_set_has(set, member)) {
        setl_release(member);
        return set;
    }
    Watch *watch = watch_of(set);
    if (!watch)
        return setl_set_with(set, member);
    announce(watch, CHANGE_ADDED, member, 0);
    watch_suspend(watch);
    set = setl_set_with(set, member);
    watch_resume(watch, set);
    return set;
}

Value setl_watched_less(Value set, Value member)
{
    if (member == SETL_OM || !setl_set_has(set, member))
        return set;
    Watch *watch = watch_of(set);
    if (!watch)
        return setl_set_less(set, member);
    announce(watch, CHANGE_REMOVED, member, 0);
    watch_suspend(watch);
    set = setl_set_less(set, member);
    watch_resume(watch, set);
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

/* Is the map's one index a tally, and do all others only ask what is in its range? */
static bool is_only_range_asked(const Watch *watch)
{
    for (const Tie *tie = watch->as_capture; tie; tie = tie->next)
        if (reads_of(tie) != (READS_VALUE | READS_PAIRS))
            return false;
    return watch->as_source && !watch->as_source->next;
}

/* Then a value that comes again, or stays, concerns nobody else. */
static ALWAYS_INLINE bool announce_value(const Watch *watch, ChangeKind kind, Value value)
{
    if (!is_only_range_asked(watch))
        return false;
    Index *index = watch->as_source->index;
    if (!can_count_at_once(index) || !setl_is_small(value))
        return false;
    bool was_there = tally_has(&index->tally, value);
    if (!count_at_once(index, kind, value))
        return false;
    if (was_there != tally_has(&index->tally, value))
        for (const Tie *tie = watch->as_capture; tie; tie = tie->next)
            if (tie->link)
                log_read(tie->index, value);
    return true;
}

static OUT_OF_LINE void announce_pair(const Watch *watch, ChangeKind kind, Value key, Value value)
{
    Value pair = member_join(key, value);
    announce(watch, kind, pair, 0);
    setl_release(pair);
}

/* For a set that has a map's form. */
static void announce_pairs(const Watch *watch, ChangeKind kind, Set *map, Value key)
{
    Value *place = map_find(map, key);
    for (size_t i = 0, count = place ? map_count_at(map, place) : 0; i < count; i++) {
        Value value = map_value_at(map, place, i);
        if (!announce_value(watch, kind, value))
            announce_pair(watch, kind, key, value);
    }
}

static bool is_in_map_form(Value v)
{
    return setl_is_object_of(v, KIND_SET) && (is_map(as_set(v)) || setl_map_convert(as_set(v)));
}

static bool is_position_of(Value tuple, Value key)
{
    return setl_is_small(key) && (uint64_t)setl_small_value(key) - 1 <= setl_tuple_length(tuple);
}

/* Says what the container has at a key, which for a tuple is at most just past its end. */
static void announce_at(const Watch *watch, ChangeKind kind, Value container, Value key)
{
    int64_t position = setl_small_value(key);
    if (is_in_map_form(container))
        announce_pairs(watch, kind, as_set(container), member_packed(key));
    else if (setl_kind(container) == KIND_TUPLE && (size_t)position <= setl_tuple_length(container))
        announce(watch, kind, setl_tuple_item(container, (size_t)position - 1), position);
}

Value setl_before_change(Value container, Value key)
{
    if (!setl_is_watched(container))
        return SETL_OM;
    Watch *watch = watch_of(container);
    bool is_set = setl_kind(container) == KIND_SET;
    if (is_set ? key == SETL_OM || !is_in_map_form(container) : !is_position_of(container, key)) {
        setl_watch_drop_indexes(watch);
        return SETL_OM;
    }
    watch->length = is_set ? 0 : setl_tuple_length(container);
    announce_at(watch, CHANGE_REMOVED, container, key);
    watch_suspend(watch);
    return setl_from_object(watch);
}

Value setl_after_change(Value suspended, Value container, Value key)
{
    if (suspended == SETL_OM)
        return SETL_OM;
    Watch *watch = (Watch *)setl_object(suspended);
    /* A tuple that loses its last item loses the holes before it too. */
    if (setl_kind(container) == KIND_TUPLE ? setl_tuple_length(container) + 1 < watch->length
                                           : !is_in_map_form(container))
        setl_watch_drop_indexes(watch);
    announce_at(watch, CHANGE_ADDED, container, key);
    watch_resume(watch, container);
    return SETL_OM;
}

static OUT_OF_LINE Value store_in_general(Value map, Value key, Value value, KeyedUpdate *store)
{
    Watch *watch = watch_of(map);
    announce_pairs(watch, CHANGE_REMOVED, as_set(map), setl_retain(key));
    watch_suspend(watch);
    map = store(map, key, value);
    if (value != SETL_OM && map != SETL_EMPTY_SET)
        announce_pairs(watch, CHANGE_ADDED, as_set(map), key);
    resume_with_tally(watch, map);
    setl_release(key);
    return map;
}

Value setl_watched_store(Value map, Value key, Value value, KeyedUpdate *store)
{
    if (map != setl_recent_tally.container || store != setl_map_set_value ||
        !has_form(map, FORM_MAP))
        return store_in_general(map, key, value, store);
    const Value *place = map_find(as_set(map), key);
    if (!place && value == SETL_OM)
        return map;
    Watch *watch = begin_tallied_update(map, place ? *place : SETL_OM, value);
    return watch ? end_tallied_update(watch, setl_map_set_value(map, key, value))
                 : store_in_general(map, key, value, store);
}

static Value watched_append(Value tuple, size_t length, Value item)
{
    Watch *watch = begin_tallied_update(tuple, SETL_OM, item);
    if (watch)
        return end_tallied_update(watch, setl_tuple_append(tuple, item));
    watch = watch_of(tuple);
    announce(watch, CHANGE_ADDED, item, (int64_t)length + 1);
    watch_suspend(watch);
    tuple = setl_tuple_append(tuple, item);
    resume_with_tally(watch, tuple);
    return tuple;
}

Value setl_watched_put(Value tuple, size_t offset, Value item)
{
    if (offset == setl_tuple_length(tuple) && item != SETL_OM)
        return watched_append(tuple, offset, item);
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
    Watch *watch = watch_of(tuple);
    announce(watch, CHANGE_REMOVED, setl_tuple_item(tuple, 0), 1);
    shift_positions(watch);
    watch_suspend(watch);
    tuple = setl_tuple_drop(tuple, true);
    watch_resume(watch, tuple);
    return tuple;
}

/* Captures that have been replaced */

typedef struct {
    const Index *index;
    const Tie *tie;
    Value other;
    ChangeKind kind;
} Difference;

static bool tell_unless_shared(Value member, void *context)
{
    const Difference *difference = context;
    if (!setl_set_has(difference->other, member) && !difference->index->is_dropped)
        tell(difference->tie, difference->kind, member, 0);
    return !difference->index->is_dropped;
}

static void retie(Index *index, Tie *tie, Value fresh)
{
    Value old = setl_retain(tied_value(tie));
    index_spend(index, setl_set_count(old) + setl_set_count(fresh));
    if (setl_set_each(old, tell_unless_shared, &(Difference){index, tie, fresh, CHANGE_REMOVED}) &&
        setl_set_each(fresh, tell_unless_shared, &(Difference){index, tie, old, CHANGE_ADDED})) {
        index->is_busy = true;
        setl_index_forget_recent();
        setl_index_untie(tie);
        setl_index_tie(tie, index, fresh);
        setl_index_end_work(index, true);
    }
    setl_release(old);
}

static bool can_refit(const Index *index, const Value *captures, size_t size)
{
    const QueryPlan *plan = &index->question.plan;
    for (size_t i = 0; i < plan->capture_count; i++) {
        Value old = tied_value(&index->captures[i]);
        if (old != captures[i] &&
            !(is_compared(plan, i, old, size) && is_compared(plan, i, captures[i], size)))
            return false;
    }
    return !index->is_busy;
}

Index *setl_index_refit(Value owner, Value source, const Value *captures, size_t size)
{
    const Watch *watch = watch_of(source);
    const Tie *tie = watch ? watch->as_source : NULL;
    while (tie && (tie->index->question.owner != owner || !can_refit(tie->index, captures, size)))
        tie = tie->next;
    Index *index = tie ? tie->index : NULL;
    for (size_t i = 0; index && !index->is_dropped && i < index->question.plan.capture_count; i++)
        if (tied_value(&index->captures[i]) != captures[i])
            retie(index, &index->captures[i], captures[i]);
    return index && !index->is_dropped ? index : NULL;
}
