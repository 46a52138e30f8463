/* Queries whose keys generated code works out. Before a loop over a large source it runs:
 *
 *   source := QUERY_ASK(plan, source, …, probes)     if the probes cannot fault; om if not answered
 *   or else:   index := QUERY(plan, source, …)       if that is an account, it scans
 *   on trial:  while (x := QUERY_NEXT) /= om:  if x passes the screens, QUERY_FILE(its key)
 *              QUERY_SEEK(probes), unless no member can pass
 *   source := QUERY_RESULT
 *
 * The loop then runs as written, on a source that lacks only members whose rounds would have done
 * nothing. If the trial fails, it scans, and any fault comes in its turn. */
#include "runtime/builtins.h"
#include "runtime/index/buckets.h"
#include "runtime/index/candidates.h"
#include "runtime/index/rank.h"
#include "runtime/set/form.h"
#include "runtime/value/string.h"

/* The steps that code on trial may take for one member: some for each member that scans have
 * looked at, so that a key that never ends wastes no more than a multiple of what they cost. */
enum { LEAST_FUEL = 1 << 16, FUEL_PER_SCANNED = 16 };

static int64_t fuel;

/* Would the iterator begin without a fault? */
static bool can_view(Value source, View view)
{
    if (view == VIEW_MEMBERS || view == VIEW_INTEGERS)
        return true;
    if (view == VIEW_ENTRIES)
        return setl_kind(source) == KIND_TUPLE || setl_test_smap(source) == SETL_TRUE;
    return setl_test_map(source) == SETL_TRUE;
}

/* An index of a range covers one stretch of it, which may grow by as much as a scan would cost. */
static bool want_stretch(Index *index, int64_t first, int64_t last)
{
    if (index->is_new) {
        index->first = first;
        index->last = first - 1;
    }
    index->wanted_first = first;
    index->wanted_last = last;
    return index->question.plan.is_by_place ||
           (first <= index->last + 1 && last >= index->first - 1);
}

static const QueryPlan *plan_in(Value string)
{
    return (const void *)((const StringHead *)setl_object(string))->bytes;
}

static uint32_t most_of(Value most)
{
    return most == SETL_OM || setl_small_value(most) > ALL_CANDIDATES
               ? ALL_CANDIDATES
               : (uint32_t)setl_small_value(most);
}

/* The members that a scan would go through, or 0 if no index can serve. */
static size_t size_to_scan(View view, Value source, Value first, Value last)
{
    if (!is_container_object(source) || !can_view(source, view))
        return 0;
    if (view != VIEW_INTEGERS)
        return size_of(source);
    return is_exact_integer(first) && is_exact_integer(last) &&
                   setl_small_value(last) - setl_small_value(first) < SET_COUNT_MAX
               ? (size_t)(setl_small_value(last) - setl_small_value(first) + 1)
               : 0;
}

/* An index that is behind is asked for twice in a row. */
static ALWAYS_INLINE Index *index_for(Value plan, Value source, const Value *captures)
{
    size_t count = plan_in(plan)->capture_count;
    Index *index = setl_recent_index;
    if (!index || index->question.owner != plan || index->source.watch->container != source ||
        !has_captures(index, count, captures))
        setl_recent_index = index = index_find(plan, source, count, captures);
    return index;
}

static OUT_OF_LINE Value ask_index(Value plan, Value source, Value first, Value last,
                                   const Value *captures, Request request)
{
    View view = plan_in(plan)->view;
    Index *index = index_for(plan, source, captures);
    if (!index || index->logged || index->is_busy)
        return SETL_OM;
    size_t size = size_to_scan(view, source, first, last);
    if (!size)
        return SETL_OM;
    if (view == VIEW_INTEGERS) {
        if (setl_small_value(first) < index->first || setl_small_value(last) > index->last)
            return SETL_OM;
        want_stretch(index, setl_small_value(first), setl_small_value(last));
        if (is_due_to_shrink(index))
            return SETL_OM;
    }
    index->container = source;
    index->is_busy = true;
    Value found = setl_candidates(index, request);
    if (found)
        index_consult(index, source, size);
    setl_index_end_work(index, true);
    return found ? found : SETL_OM;
}

Value setl_query_ask(Value plan, Value source, Value first, Value last, size_t count,
                     const Value *operands)
{
    (void)count;
    const QueryPlan *decoded = plan_in(plan);
    Request request = {operands + 1 + decoded->capture_count, .most = most_of(operands[0])};
    Value found = decoded->own_key && setl_is_object_of(source, KIND_SET)
                      ? setl_own_candidates(decoded, source, request)
                      : 0;
    if (found || !setl_watch_count)
        return found ? found : SETL_OM;
    return ask_index(plan, source, first, last, operands + 1, request);
}

Value setl_test_large(Value v, Value least)
{
    return setl_boolean(is_container_object(v) && (int64_t)size_of(v) >= setl_small_value(least));
}

/* In members scanned. */
static int64_t cost_of_scan(const QueryPlan *plan, Value source, int64_t members)
{
    enum { ITEMS_A_MEMBER = 16, BITS_A_MEMBER = 32 };
    if (plan->pace == PACE_OF_ALGEBRA && setl_kind(source) == KIND_SET &&
        form_of(as_set(source)) == FORM_BITSET)
        return members / BITS_A_MEMBER;
    return plan->pace == PACE_OF_ITEMS ? members / ITEMS_A_MEMBER : members;
}

/* A scan is slower, and so pays sooner, where each key is behind a pointer. And a set that becomes
 * a map needs no upkeep. */
static unsigned weight_for(const QueryPlan *plan, Value source)
{
    bool is_cheaper = plan->own_key == OWN_FIRST;
    if (setl_kind(source) == KIND_TUPLE) {
        const Tuple *tuple = (const Tuple *)setl_object(source);
        is_cheaper = !plan->capture_count && setl_layout_of(tuple) == LAYOUT_WORDS &&
                     setl_is_object(setl_tuple_item(source, 0));
    }
    unsigned weight = plan->key_item ? plan->weight / 2U : plan->weight;
    return is_cheaper && weight > 2 ? weight / 2 : weight;
}

static Index *index_if_due(Value plan, Value source, const Value *captures, size_t size,
                           size_t *account)
{
    Question question = {plan, *plan_in(plan), weight_for(plan_in(plan), source)};
    Bill bill = setl_account_settle(&question, source, captures, size, account);
    if (!bill.scans || setl_adapt_to_key(&question.plan, source))
        return NULL;
    return setl_index_new(&question, source, captures, size, bill);
}

Value setl_query(Value plan, Value source, Value first, Value last, size_t count,
                 const Value *operands)
{
    View view = plan_in(plan)->view;
    size_t size = size_to_scan(view, source, first, last), account = NO_ACCOUNT;
    if (!size)
        return setl_small(NO_ACCOUNT);
    Index *index = index_for(plan, source, operands + 1);
    if (!index && setl_watch_count && count > 1)
        index = setl_index_refit(plan, source, operands + 1, size);
    if (!index)
        index = index_if_due(plan, source, operands + 1, size, &account);
    bool is_sliced = view != VIEW_INTEGERS && first != SETL_OM;
    if (index && !index->is_busy && view == VIEW_INTEGERS &&
        !want_stretch(index, setl_small_value(first), setl_small_value(last)))
        setl_index_drop(index);
    if (!index || index->is_busy || index->is_dropped) {
        int64_t members =
            is_sliced ? setl_small_value(last) - setl_small_value(first) + 1 : (int64_t)size;
        setl_account_charge(account, cost_of_scan(plan_in(plan), source, members));
        return setl_small((int64_t)account);
    }
    if (index->is_new && view != VIEW_INTEGERS)
        want_stretch(index, 1, (int64_t)size);
    index_consult(index, source, size);
    index->most = most_of(operands[0]);
    if (is_sliced) {
        index->slice_first = index->origin + setl_small_value(first);
        index->slice_last = index->origin + setl_small_value(last);
    }
    index->is_busy = true;
    return setl_from_object(index);
}

Value setl_query_refuel(Value index)
{
    fuel = LEAST_FUEL + FUEL_PER_SCANNED * as_index(index)->paid;
    return SETL_OM;
}

Value setl_query_step(void)
{
    if (--fuel < 0)
        setl_index_give_up();
    return SETL_OM;
}

Value setl_query_stopped(Value account, Value counter, Value end)
{
    int64_t left =
        end == SETL_OM ? (int64_t)counter - 1 : setl_small_value(end) - setl_small_value(counter);
    if (left > 0)
        setl_account_charge((size_t)setl_small_value(account), -left);
    return SETL_OM;
}

Value setl_query_is_new(Value index)
{
    return setl_boolean(as_index(index)->is_new);
}

Value setl_query_reads(Value handle, Value key)
{
    Index *index = live_index(handle);
    if (key == index->current && is_exact(key))
        index->reads_self = true;
    else
        setl_buckets_add(&index->readers, equality_rank(key), index->current);
    return SETL_OM;
}

static bool note_read(Value key, void *handle)
{
    setl_query_reads(*(const Value *)handle, key);
    return true;
}

/* Each is remembered, so there must not be many for each member. */
Value setl_query_reads_each(Value handle, Value keys)
{
    enum { READS_PER_SCANNED = 8 };
    Index *index = live_index(handle);
    if (setl_kind(keys) != KIND_SET)
        setl_index_give_up();
    size_t count = setl_set_count(keys);
    index->spread_reads += index->is_new ? (int64_t)count : 0;
    if (index->spread_reads > READS_PER_SCANNED * index->paid ||
        (!index->is_new && !index_spend(index, count)))
        setl_index_give_up();
    setl_set_each(keys, note_read, &handle);
    return SETL_OM;
}

static bool meets(const Index *index, int64_t demand, Value v)
{
    enum { WEIGHT = 8 };
    switch (demand) {
    case DEMAND_AFFORDABLE:
        return meets(index, DEMAND_CONTAINER, v) &&
               (!setl_is_object(v) || (int64_t)size_of(v) * WEIGHT <= index->paid);
    case DEMAND_NUMBER:
        return setl_is_small(v) || setl_kind(v) == KIND_REAL;
    case DEMAND_INTEGER:
        return setl_is_small(v);
    case DEMAND_TRUE:
        return v == SETL_TRUE;
    case DEMAND_SET:
        return setl_kind(v) == KIND_SET;
    case DEMAND_BOOLEAN:
        return setl_kind(v) == KIND_BOOLEAN;
    default:
        return setl_kind(v) == KIND_SET || setl_kind(v) == KIND_TUPLE;
    }
}

Value setl_query_demand(Value handle, Value demand, Value v)
{
    if (setl_small_value(demand) >= 0)
        setl_index_demand_shape(as_index(handle), (size_t)setl_small_value(demand), v);
    else if (!meets(as_index(handle), setl_small_value(demand), v))
        setl_index_give_up();
    return SETL_OM;
}

/* Answering */

Value setl_query_seek(Value handle, size_t count, const Value *probes)
{
    (void)count;
    Index *index = live_index(handle);
    index->found = setl_candidates(index, (Request){probes, index->most, .is_on_trial = true});
    if (!index->found)
        setl_index_give_up();
    return SETL_OM;
}

Value setl_query_result(Value handle, Value source, Value view, Value verdict)
{
    Index *index = as_index(handle);
    Value found = index->found;
    index->found = 0;
    setl_index_end_work(index, verdict == SETL_TRUE);
    if (verdict != SETL_TRUE)
        return SETL_OM;
    if (found)
        return found;
    return view == setl_small(VIEW_INTEGERS) || setl_kind(source) == KIND_SET ? SETL_EMPTY_SET
                                                                              : setl_tuple_new(0);
}

Value setl_query_pick(Value candidates, Value ordinal, Value first, Value last)
{
    (void)first;
    (void)last;
    return setl_set_member(candidates, (size_t)setl_small_value(ordinal) - 1);
}
