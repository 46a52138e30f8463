#include "runtime/index/candidates.h"

#include "runtime/builtins.h"
#include "runtime/index/buckets.h"
#include "runtime/index/rank.h"
#include "runtime/set/sort.h"
#include "runtime/value/items.h"

/* A slot of the shelf that has more members is not gone through at every look-up. */
enum { SHORT_SLOT = 32 };

/* In canonical order and borrowed: an array, or else part of a bucket. */
typedef struct {
    const Value *items;
    Value bucket;
    size_t first, count;
} Ids;

static Value id_at(Ids ids, size_t i)
{
    return ids.items ? ids.items[ids.first + i] : bucket_member(ids.bucket, ids.first + i);
}

static Value as_set_of_ids(Ids ids)
{
    if (!ids.count)
        return SETL_EMPTY_SET;
    Set *array = setl_array_new(ids.count);
    for (size_t i = 0; i < ids.count; i++)
        array->head.members[i] = setl_retain(id_at(ids, i));
    return finish_candidates(array, ids.count);
}

static Value last_positions;
int64_t setl_counted_candidates;

Value setl_query_counted(void)
{
    int64_t count = setl_counted_candidates;
    setl_counted_candidates = 0;
    return setl_small(count);
}

Value setl_query_summed(void)
{
    return setl_query_counted();
}

Value setl_query_positions(void)
{
    Value positions = last_positions;
    last_positions = 0;
    return positions ? positions : SETL_OM;
}

static Value at_positions(const Index *index, Ids positions)
{
    const Tuple *whole = (const Tuple *)setl_object(source_of(index));
    Layout layout = setl_layout_of(whole);
    Tuple *found = (Tuple *)setl_object(setl_tuple_new_in(layout, positions.count));
    for (size_t i = 0; i < positions.count; i++) {
        size_t offset = (size_t)(setl_small_value(id_at(positions, i)) - index->origin - 1);
        if (setl_layout_has_records(layout))
            memcpy(setl_item_address(found, i), setl_item_address(whole, offset),
                   setl_layout_bytes(layout));
        else
            setl_item_store(found->items, layout, i, setl_item_load(whole->items, layout, offset));
    }
    /* In steps, so that the misses of the cache overlap. */
    for (size_t i = 0; layout == LAYOUT_WORDS && i < positions.count; i++)
        member_prefetch(found->items[i]);
    members_retain(found->items, positions.count * setl_counted_words(layout));
    found->length = (uint32_t)positions.count;
    if (index->question.plan.view == VIEW_ENTRIES)
        last_positions = as_set_of_ids(positions);
    return setl_from_object(found);
}

static size_t count_below(Ids positions, int64_t bound)
{
    size_t count = 0;
    for (size_t left = positions.count; left; left /= 2)
        if (setl_small_value(id_at(positions, count + left / 2)) < bound)
            count += left - left / 2;
    return count;
}

static Ids between(Ids positions, int64_t first, int64_t last)
{
    positions.count = count_below(positions, last + 1);
    positions.first = count_below(positions, first);
    positions.count -= positions.first;
    return positions;
}

/* Those within the range or the slice that was asked for. */
static ALWAYS_INLINE Ids wanted_of(const Index *index, Ids ids)
{
    if (index->slice_last)
        return between(ids, index->slice_first, index->slice_last);
    return covers_no_more(index) ? ids : between(ids, index->wanted_first, index->wanted_last);
}

Value setl_counted(const Index *index, size_t count)
{
    bool is_tuple = index->is_of_tuple && index->question.plan.view != VIEW_INTEGERS;
    Value none = is_tuple ? setl_tuple_new(0) : SETL_EMPTY_SET;
    setl_counted_candidates = (int64_t)count;
    return none;
}

static ALWAYS_INLINE Value from_ids(Index *index, Ids ids, Request request)
{
    ids = wanted_of(index, ids);
    if (request.is_counted)
        return setl_counted(index, ids.count);
    if (!is_by_position(index) && ids.bucket && setl_kind(ids.bucket) == KIND_SET)
        return setl_retain(ids.bucket);
    ids.count = ids.count < request.most ? ids.count : request.most;
    if (ids.count > FEW_CANDIDATES && !request.is_on_trial)
        return 0;
    index_spend(index, ids.count * COPYING_COST);
    return index->is_of_tuple && index->question.plan.view != VIEW_INTEGERS
               ? at_positions(index, ids)
               : as_set_of_ids(ids);
}

/* A bucket is handed out whole, which suits a loop that may stop at once. */
static bool is_better_as_bucket(const Index *index, ShelfSlot slot, Request request)
{
    return slot.count > SHORT_SLOT &&
           (slot.ranks || (index->question.plan.needs != NEEDS_ALL && request.most > SHORT_SLOT &&
                           !is_by_position(index)));
}

/* False if that must wait for a trial. `matching` has room for a short slot. */
static ALWAYS_INLINE bool find_ids(Index *index, Value rank, Request request, Value *matching,
                                   Ids *ids)
{
    ShelfSlot slot = shelf_slot(&index->shelf, rank);
    if (is_better_as_bucket(index, slot, request)) {
        if (!request.is_on_trial)
            return false;
        setl_shelf_hand_over(&index->shelf, rank, &index->buckets);
    } else if (slot.count) {
        *ids = slot.ranks ? (Ids){.items = matching} : (Ids){slot.ids, .count = slot.count};
        for (size_t i = 0; slot.ranks && i < slot.count; i++) {
            matching[ids->count] = slot.ids[i];
            ids->count += slot.ranks[i] == rank;
        }
        return true;
    }
    bool is_whole = !index->question.plan.part_count || index->buckets == SETL_EMPTY_SET;
    Value bucket = is_whole ? index->buckets : setl_map_get(index->buckets, rank);
    *ids = (Ids){.bucket = bucket, .count = bucket_size(bucket)};
    return true;
}

static Value with_key(Index *index, Request request)
{
    const QueryPlan *plan = &index->question.plan;
    Value rank = plan->part_count ? rank_of_parts(plan->part_count, request.probes) : setl_small(0);
    if (plan->needs >= NEEDS_FIRST && is_exact(rank))
        request.most = 1;
    request.is_counted = may_count(index) && is_exact(rank);
    Value matching[SHORT_SLOT];
    Ids ids;
    if (!find_ids(index, rank, request, matching, &ids))
        return 0;
    if (itinerary_may_help(&index->itinerary, &index->shelf) && ids.items && ids.count &&
        index->question.plan.view != VIEW_INTEGERS)
        setl_itinerary_visit(&index->itinerary, &index->shelf, rank,
                             index->is_of_tuple ? source_of(index) : 0, index->origin);
    return from_ids(index, ids, request);
}

Value setl_candidates_among(Index *index, const Value *ids, size_t count, Request request)
{
    return from_ids(index, (Ids){ids, .count = count}, request);
}

/* Alternatives */

typedef struct {
    Index *index;
    Request request;
    Value list; /* a tuple in words */
} Gathering;

/* A member whose keys have one rank twice is there twice. */
static bool has_repeats(Ids ids)
{
    for (size_t i = 1; ids.items && i < ids.count; i++)
        if (id_at(ids, i) == id_at(ids, i - 1))
            return true;
    return false;
}

static bool gather_equal(Value probe, void *context)
{
    Gathering *gathering = context;
    Index *index = gathering->index;
    Value matching[SHORT_SLOT];
    Ids ids;
    find_ids(index, equality_rank(probe), gathering->request, matching, &ids);
    ids = wanted_of(index, ids);
    size_t distinct = 0;
    for (size_t i = 0; i < ids.count && distinct < gathering->request.most; i++) {
        distinct += !i || id_at(ids, i) != id_at(ids, i - 1);
        gathering->list = setl_tuple_push(gathering->list, setl_retain(id_at(ids, i)));
    }
    if (!index_spend(index, (distinct + 1) * COPYING_COST))
        setl_index_give_up();
    return true;
}

/* For a set that is not empty. The result is borrowed. */
static Value rarest_member(Index *index, Value set, Request request)
{
    enum { MOST_TRIED = 8 };
    Value rarest = SETL_OM, matching[SHORT_SLOT];
    size_t fewest = SIZE_MAX;
    for (size_t i = 0; i < setl_set_count(set) && i < MOST_TRIED; i++) {
        Value member = setl_set_member(set, i);
        Ids ids = {0};
        find_ids(index, equality_rank(member), request, matching, &ids);
        rarest = ids.count < fewest ? member : rarest;
        fewest = ids.count < fewest ? ids.count : fewest;
    }
    return rarest;
}

static Value with_any_key(Index *index, Request request)
{
    const QueryPlan *plan = &index->question.plan;
    Value probes[ALTERNATIVES_MAX];
    for (size_t i = 0; i < plan->part_count; i++)
        probes[i] = plan->rarest_probes >> i & 1 ? rarest_member(index, request.probes[i], request)
                                                 : request.probes[i];
    Value matching[SHORT_SLOT];
    Ids sole = {0};
    if (plan->part_count == 1 && !plan->spread_probes &&
        find_ids(index, equality_rank(probes[0]), request, matching, &sole) &&
        !(index->may_repeat && has_repeats(sole)))
        return from_ids(index, sole, request);
    Gathering gathering = {index, request, setl_tuple_new(SHORT_SLOT)};
    setl_each_alternative(plan->part_count, probes, plan->spread_probes, gather_equal, &gathering);
    const Tuple *list = (const Tuple *)setl_object(gathering.list);
    Value *ids = list->items;
    if (list->length > 1)
        setl_members_sort(ids, list->length);
    size_t count = list->length > 0;
    for (size_t i = 1; i < list->length; i++) {
        Value id = ids[i];
        if (member_same(id, ids[count - 1]))
            continue;
        ids[i] = ids[count];
        ids[count++] = id;
    }
    Value found = setl_candidates_among(index, ids, count, request);
    setl_release(gathering.list);
    return found;
}

void setl_each_alternative(size_t count, const Value *values, unsigned spread, Visit *visit,
                           void *context)
{
    for (size_t i = 0; i < count; i++) {
        if (!(spread >> i & 1))
            visit(values[i], context);
        else if (setl_kind(values[i]) == KIND_SET)
            setl_set_each(values[i], visit, context);
        else if (setl_kind(values[i]) == KIND_TUPLE)
            for (size_t at = 0; at < setl_tuple_length(values[i]); at++)
                visit(setl_tuple_item(values[i], at), context);
        else
            setl_index_give_up();
    }
}

Value setl_candidates(Index *index, Request request)
{
    Seek seek = index->question.plan.seek;
    if (!has_key_parts(index) && !is_by_position(index) && !index->question.plan.counting)
        return setl_retain(index->buckets);
    if (seek == SEEK_EQUAL)
        return with_key(index, request);
    return seek == SEEK_ANY ? with_any_key(index, request) : setl_in_stretch(index, request);
}
