/* The questions whose keys the runtime works out itself: `x in t`, `y in range f`, `+/`, `min/` and
 * `max/`. A key here depends on its member alone, so a removal can work it out again. */
#include "runtime/builtins.h"
#include "runtime/core/unwind.h"
#include "runtime/index/index.h"
#include "runtime/index/rank.h"
#include "runtime/index/scans.h"
#include "runtime/set/extremes.h"
#include "runtime/set/map.h"
#include "runtime/set/shaped.h"
#include "runtime/set/small_maps.h"
#include "runtime/value/compare.h"

/* The weights differ since a scan of a tuple is very quick, and one for an extreme builds a set. */
static const Question in_tuple = {1, {.view = VIEW_MEMBERS, .seek = SEEK_PRESENCE}, 32};
static const Question in_range = {3, {.view = VIEW_RANGE, .seek = SEEK_PRESENCE}, 4};
static const Question sum = {11, {.view = VIEW_MEMBERS, .seek = SEEK_TOTAL}, 16};
static const Question extremes[] = {
    [VIEW_MEMBERS] = {5, {.view = VIEW_MEMBERS, .seek = SEEK_BETWEEN}, 8},
    [VIEW_DOMAIN] = {7, {.view = VIEW_DOMAIN, .seek = SEEK_BETWEEN}, 4},
    [VIEW_RANGE] = {9, {.view = VIEW_RANGE, .seek = SEEK_BETWEEN}, 4},
};

/* Passing this many slots of a table costs as much as looking at one member. */
enum { SLOTS_A_MEMBER = 4 };

RecentTally setl_recent_tally;

static Value key_of(View view, Value member)
{
    Value key, value;
    if (view == VIEW_MEMBERS)
        return member;
    if (!member_split(member, &key, &value))
        setl_index_give_up();
    return view == VIEW_RANGE ? value : key;
}

/* `in` finds 1.0 in a tuple that has 1, but not in a set. */
static void count_member(Index *index, Value key, bool is_added)
{
    if (key == SETL_OM || tally_change_at_once(&index->tally, key, is_added))
        return;
    key = index->is_of_tuple ? setl_normal_form(key) : setl_retain(key);
    if (!key)
        setl_index_give_up();
    setl_tally_change(&index->tally, key, is_added, size_of(source_of(index)));
    setl_release(key);
}

static void rank_member(Index *index, Value key, Value id, bool is_added)
{
    setl_index_demand_shape(index, 0, key);
    Rung rung = {setl_order_rank(key), id, 0};
    if (!is_added) {
        setl_ladder_remove(&index->ladder, rung);
        return;
    }
    index->has_inexact_key |= !is_exact(key);
    setl_retain(id);
    setl_ladder_add(&index->ladder, rung, 0);
}

/* A sum of reals depends on their order, so it cannot follow a change. */
static void add_member(Index *index, Value number, bool is_added)
{
    index->has_real_key |= setl_kind(number) == KIND_REAL;
    if (setl_test_numeric(number) != SETL_TRUE || (index->has_real_key && !index->is_new))
        setl_index_give_up();
    Value total = index->total;
    index->total = 0;
    setl_retain(number);
    index->total = total ? (is_added ? setl_add : setl_subtract)(total, number) : number;
}

static void apply(Index *index, Change change)
{
    const QueryPlan *plan = &index->question.plan;
    Value key = key_of(plan->view, change.item);
    if (plan->seek == SEEK_PRESENCE)
        count_member(index, key, change.kind == CHANGE_ADDED);
    else if (plan->seek == SEEK_TOTAL)
        add_member(index, key, change.kind == CHANGE_ADDED);
    else
        rank_member(index, key, index->is_of_tuple ? setl_small(change.position) : change.item,
                    change.kind == CHANGE_ADDED);
}

static ALWAYS_INLINE bool each_in_image(Value image, Visit *visit, void *context)
{
    if (!setl_is_object(image) || as_set(image)->head.ordered < as_set(image)->head.count)
        return setl_set_each(image, visit, context);
    const SetHead *listed = &as_set(image)->head;
    for (size_t i = 0; i < listed->count; i++)
        if (!visit(listed->members[i], context))
            return false;
    return true;
}

/* For a set that has a map's form. False if the walk was stopped. */
static ALWAYS_INLINE bool each_value(Value map, Cursor *at, Visit *visit, void *context)
{
    const Set *own = as_set(map);
    while (table_next(&own->keyed.table, at))
        if (!(map_holds_image(own, at->place) ? each_in_image(*at->place, visit, context)
                                              : visit(*map_lone_value(own, at->place), context)))
            return false;
    return true;
}

static ALWAYS_INLINE bool count_value(Value value, void *index)
{
    if (!tally_change_at_once(&((Index *)index)->tally, value, true))
        count_member(index, value, true);
    return true;
}

static bool apply_member(Value member, void *index)
{
    apply(index, (Change){member, 0, CHANGE_ADDED});
    return true;
}

/* A queue is walked in order too, but would not stay one if it were read by position. */
static void fill(Index *index, Value source)
{
    if (index->question.owner == in_range.owner)
        each_value(source, &(Cursor){0}, count_value, index);
    else if (!index->is_of_tuple && has_form(source, FORM_QUEUE))
        setl_set_each(source, apply_member, index);
    else
        for (size_t i = 0, size = size_of(source); i < size; i++)
            apply(index, (Change){index->is_of_tuple ? setl_tuple_item(source, i)
                                                     : setl_set_member(source, i),
                                  (int64_t)i + 1, CHANGE_ADDED});
    setl_ladder_settle(&index->ladder);
}

/* The arguments are the index and its source. */
static Value catch_up(size_t count, Value *arguments)
{
    (void)count;
    Index *index = (Index *)setl_object(arguments[0]);
    if (index->is_new)
        fill(index, arguments[1]);
    for (size_t i = 0; i < index->logged; i++)
        apply(index, index->log[i]);
    while (index->logged)
        setl_release(index->log[--index->logged].item);
    return SETL_TRUE;
}

/* An index that is up to date, or else NULL and the account for a scan. */
static OUT_OF_LINE Index *ready_index(const Question *question, Value source, size_t *account)
{
    size_t size = size_of(source);
    Index *index = index_find(question->owner, source, 0, NULL);
    *account = NO_ACCOUNT;
    if (!index && size >= INDEXED_SIZE_MIN) {
        Bill bill = setl_account_settle(question, source, NULL, size, account);
        index = bill.scans ? setl_index_new(question, source, NULL, size, bill) : NULL;
    }
    if (!index)
        return NULL;
    index_consult(index, source, size);
    if (index->is_new || index->logged) {
        index->is_busy = true;
        Value arguments[] = {setl_from_object(index), source};
        setl_index_end_work(index, setl_call_on_trial(catch_up, 2, arguments) != 0);
    }
    return index->is_dropped ? NULL : index;
}

/* The answer if a bit of a tally that is up to date has it, or else om. */
static ALWAYS_INLINE Value ask_bit(const Question *question, Value source, size_t size, Value key)
{
    Index *index = index_find(question->owner, source, 0, NULL);
    if (!index || index->logged ||
        setl_presence_offset(&index->tally.presence, key) >= index->tally.presence.span)
        return SETL_OM;
    index_consult(index, source, size);
    note_recent_tally(index, source);
    return setl_boolean(tally_has(&index->tally, key));
}

static size_t tuple_account;

static OUT_OF_LINE Value in_tuple_in_general(Value tuple, Value wanted)
{
    Value key = wanted == SETL_OM ? 0 : setl_normal_form(wanted);
    tuple_account = NO_ACCOUNT;
    if (!key)
        return SETL_OM;
    const Index *index = ready_index(&in_tuple, tuple, &tuple_account);
    Value answer = index ? setl_boolean(tally_has(&index->tally, key)) : SETL_OM;
    setl_release(key);
    return answer;
}

Value setl_indexed_in_tuple(Value tuple, Value wanted)
{
    Value answer = ask_bit(&in_tuple, tuple, setl_tuple_length(tuple), wanted);
    return answer != SETL_OM ? answer : in_tuple_in_general(tuple, wanted);
}

void setl_tuple_was_scanned(size_t count)
{
    setl_account_charge(tuple_account, (int64_t)count);
    setl_note_scan(count);
}

/* One that has shrunk keeps its index, since its table may still be long. */
static bool is_large_map(Value v)
{
    return setl_is_object_of(v, KIND_SET) &&
           (setl_set_count(v) >= INDEXED_SIZE_MIN || (setl_watch_count && setl_has_watch(v))) &&
           setl_test_map(v) == SETL_TRUE && !is_shaped(v);
}

typedef struct {
    Value wanted;
    size_t scanned;
} Search;

static bool differs(Value value, void *context)
{
    Search *search = context;
    search->scanned++;
    return value != search->wanted && !((setl_is_object(value) || setl_is_object(search->wanted)) &&
                                        setl_same(value, search->wanted));
}

static OUT_OF_LINE Value in_range_in_general(Value map, Value wanted)
{
    if (setl_test_map(map) != SETL_TRUE)
        setl_release(setl_range(map)); /* which faults */
    if (is_shaped(map))
        return setl_boolean(setl_shaped_in_range(map, wanted));
    if (wanted == SETL_OM || map == SETL_EMPTY_SET)
        return SETL_FALSE;
    size_t account;
    const Index *index = ready_index(&in_range, map, &account);
    if (index)
        return setl_boolean(tally_has(&index->tally, wanted));
    Search search = {wanted, 0};
    Cursor at = {0};
    bool is_found = !each_value(map, &at, differs, &search);
    setl_account_charge(account, (int64_t)(search.scanned + at.next / SLOTS_A_MEMBER));
    if (count_of(map) >= INDEXED_SIZE_MIN)
        setl_note_scan(search.scanned);
    return setl_boolean(is_found);
}

Value setl_in_map_range(Value map, Value wanted)
{
    bool is_found;
    if (setl_is_object_of(map, KIND_SET) && is_small_direct_map(as_set(map)) &&
        setl_is_small(wanted))
        return setl_boolean(setl_small_map_has_integer(as_set(map), wanted));
    if (setl_recent_search(map, wanted, &is_found) && setl_is_object_of(map, KIND_SET))
        return setl_boolean(is_found);
    Value answer = setl_is_object_of(map, KIND_SET) && is_map(as_set(map))
                       ? ask_bit(&in_range, map, count_of(map), wanted)
                       : SETL_OM;
    return answer != SETL_OM ? answer : in_range_in_general(map, wanted);
}

static Value key_at(const Index *index, const Rung *rung)
{
    if (!index->is_of_tuple)
        return key_of(index->question.plan.view, rung->id);
    return setl_tuple_item(source_of(index),
                           (size_t)(setl_small_value(rung->id) - index->origin - 1));
}

/* Only keys of the extreme rank can win, and they are folded in their order. That of a map's pairs
 * is not that of its range, which shows if 1 meets 1.0. */
static Value extreme_key(Index *index, bool is_greatest)
{
    Ladder *ladder = &index->ladder;
    const Rung *end = ladder_end(ladder, is_greatest);
    View view = index->question.plan.view;
    if (!index->has_inexact_key ||
        (!index->has_real_key && !index->is_of_tuple && view != VIEW_RANGE))
        return setl_retain(key_at(index, end));
    Value best = SETL_OM;
    size_t ties = 0;
    const Rung *rung;
    for (Foothold at = setl_ladder_seek(ladder, 0, end->rank);
         (rung = ladder_at(ladder, at)) && rung->rank == end->rank; at = ladder_next(ladder, at)) {
        Value key = key_at(index, rung);
        if (!ties++ || (is_greatest ? setl_less_than : setl_greater_than)(best, key) == SETL_TRUE ||
            (view == VIEW_RANGE && setl_equal(best, key) == SETL_TRUE && setl_order(key, best) < 0))
            best = key;
    }
    setl_retain(best);
    if (!index_spend(index, 2 * ties))
        setl_index_drop(index);
    return best;
}

Value setl_extreme(Value container, Value view_code, Value is_greatest)
{
    View view = (View)setl_small_value(view_code);
    if (view == VIEW_MEMBERS ? !is_container_object(container) : !is_large_map(container))
        return SETL_OM;
    Value end =
        view == VIEW_MEMBERS ? setl_extreme_at_hand(container, is_greatest == SETL_TRUE) : SETL_OM;
    if (end != SETL_OM)
        return end;
    size_t account;
    Index *index = ready_index(&extremes[view], container, &account);
    if (index)
        return extreme_key(index, is_greatest == SETL_TRUE);
    /* Ties may be as many as the members, so they pay for an index as a scan does. */
    size_t seen = 0;
    if (view == VIEW_MEMBERS)
        end = setl_extreme_among_ties(container, is_greatest == SETL_TRUE, &seen);
    seen = end == SETL_OM ? size_of(container) : seen;
    setl_account_charge(account, (int64_t)seen);
    setl_note_scan(seen);
    return end;
}

Value setl_total(Value container)
{
    size_t account;
    const Index *index = ready_index(&sum, container, &account);
    if (index)
        return setl_retain(index->total);
    setl_account_charge(account, (int64_t)size_of(container));
    setl_note_scan(size_of(container));
    return SETL_OM;
}

Value setl_scanned(Value count)
{
    setl_note_scan((size_t)setl_small_value(count));
    return SETL_OM;
}
