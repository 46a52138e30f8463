#include "runtime/index/candidates.h"

#include "runtime/builtins.h"
#include "runtime/index/buckets.h"
#include "runtime/index/rank.h"
#include "runtime/set/sort.h"
#include "runtime/value/items.h"

/* What it costs to copy out a candidate, in members scanned. */
enum { COPYING_COST = 3 };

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
size_t setl_counted_candidates;

Value setl_query_counted(void)
{
    size_t count = setl_counted_candidates;
    setl_counted_candidates = 0;
    return setl_small((int64_t)count);
}

Value setl_query_positions(void)
{
    Value positions = last_positions;
    last_positions = 0;
    return positions ? positions : SETL_OM;
}

static Value at_positions(const Index *index, Ids positions)
{
    Value source = source_of(index);
    Layout layout = setl_layout_of((const Tuple *)setl_object(source));
    Tuple *found = (Tuple *)setl_object(setl_tuple_new_in(layout, positions.count));
    for (size_t i = 0; i < positions.count; i++) {
        size_t offset = (size_t)(setl_small_value(id_at(positions, i)) - index->origin - 1);
        setl_item_store(found->items, layout, i, setl_retain(setl_tuple_item(source, offset)));
    }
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

/* Those within the range that was asked for. */
static Ids wanted_of(const Index *index, Ids positions)
{
    if (index->wanted_last < index->last)
        positions.count = count_below(positions, index->wanted_last + 1);
    if (index->wanted_first > index->first) {
        positions.first = count_below(positions, index->wanted_first);
        positions.count -= positions.first;
    }
    return positions;
}

static bool may_count(const Index *index)
{
    const QueryPlan *plan = &index->question.plan;
    return plan->counting == COUNTS_MEMBERS ||
           (plan->counting && (!index->is_of_tuple || plan->view == VIEW_INTEGERS));
}

static Value counted(const Index *index, size_t count)
{
    bool is_tuple = index->is_of_tuple && index->question.plan.view != VIEW_INTEGERS;
    Value none = is_tuple ? setl_tuple_new(0) : SETL_EMPTY_SET;
    setl_counted_candidates = count;
    return none;
}

static Value from_ids(Index *index, Ids ids, Request request)
{
    if (index->question.plan.view == VIEW_INTEGERS)
        ids = wanted_of(index, ids);
    if (request.is_counted)
        return counted(index, ids.count);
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

static Value from_short_slot(Index *index, ShelfSlot slot, Value rank, Request request)
{
    Value matching[SHORT_SLOT];
    size_t count = 0;
    for (size_t i = 0; i < slot.count; i++) {
        matching[count] = slot.ids[i];
        count += slot.ranks[i] == rank;
    }
    return from_ids(index, (Ids){matching, .count = count}, request);
}

/* A bucket is handed out whole, which suits a loop that may stop at once. */
static bool is_better_as_bucket(const Index *index, ShelfSlot slot, Request request)
{
    return slot.count > SHORT_SLOT &&
           (slot.ranks || (index->question.plan.needs != NEEDS_ALL && request.most > SHORT_SLOT &&
                           !is_by_position(index)));
}

static Value with_key(Index *index, Request request)
{
    const QueryPlan *plan = &index->question.plan;
    Value rank =
        plan->probe_count ? rank_of_parts(plan->probe_count, request.probes) : setl_small(0);
    if (plan->needs >= NEEDS_FIRST && is_exact(rank))
        request.most = 1;
    request.is_counted = may_count(index) && is_exact(rank);
    ShelfSlot slot = shelf_slot(&index->shelf, rank);
    if (is_better_as_bucket(index, slot, request)) {
        if (!request.is_on_trial)
            return 0;
        setl_shelf_hand_over(&index->shelf, rank, &index->buckets);
    } else if (slot.count) {
        return slot.ranks ? from_short_slot(index, slot, rank, request)
                          : from_ids(index, (Ids){slot.ids, .count = slot.count}, request);
    }
    bool is_whole = !plan->probe_count || index->buckets == SETL_EMPTY_SET;
    Value bucket = is_whole ? index->buckets : setl_map_get(index->buckets, rank);
    return from_ids(index, (Ids){.bucket = bucket, .count = bucket_size(bucket)}, request);
}

/* Stretches of the ladder */

typedef struct {
    uint64_t low, high;
    bool stops_inside; /* at the first member whose rank is neither bound's */
    size_t most;
} Stretch;

static bool rank_bound(Index *index, Value bound, uint64_t *rank)
{
    if (bound == SETL_ABSENT || !index->shapes[0])
        return true;
    if (setl_shape(bound, &index->has_real_key) != index->shapes[0])
        return false;
    *rank = setl_order_rank(bound);
    return true;
}

/* Than the range that was asked for. */
static bool covers_no_more(const Index *index)
{
    return index->question.plan.view != VIEW_INTEGERS ||
           (index->wanted_first <= index->first && index->wanted_last >= index->last);
}

static bool find_stretch(Index *index, Request request, Stretch *stretch)
{
    const QueryPlan *plan = &index->question.plan;
    bool is_in_order = !index->ladder.is_shuffled;
    if (plan->seek == SEEK_BETWEEN) {
        *stretch = (Stretch){
            0, UINT64_MAX, plan->needs == NEEDS_ANY || (plan->needs == NEEDS_FIRST && is_in_order),
            is_in_order ? request.most : SIZE_MAX};
        return rank_bound(index, request.probes[0], &stretch->low) &&
               rank_bound(index, request.probes[1], &stretch->high);
    }
    uint64_t rank =
        index->ladder.count ? ladder_end(&index->ladder, plan->seek == SEEK_GREATEST)->rank : 0;
    *stretch = (Stretch){rank, rank, .most = index->has_inexact_key ? SIZE_MAX : 1};
    return covers_no_more(index);
}

static bool is_wanted(const Index *index, Value id)
{
    return index->question.plan.view != VIEW_INTEGERS ||
           (setl_small_value(id) >= index->wanted_first &&
            setl_small_value(id) <= index->wanted_last);
}

/* Counts the ids of the stretch, and writes those that there is room for. */
static size_t gather(Index *index, Stretch stretch, Value *ids, size_t room)
{
    size_t count = 0, steps = 0;
    const Rung *rung;
    for (Foothold at = setl_ladder_seek(&index->ladder, stretch.low);
         count < stretch.most && (rung = ladder_at(&index->ladder, at)) &&
         rung->rank <= stretch.high;
         at = ladder_next(&index->ladder, at)) {
        steps++;
        if (!is_wanted(index, rung->id))
            continue;
        if (count < room)
            ids[count] = rung->id;
        count++;
        if (stretch.stops_inside && rung->rank > stretch.low && rung->rank < stretch.high)
            break;
    }
    index_spend(index, steps);
    return count;
}

static Value from_gathered(Index *index, Value *ids, size_t count, Request request)
{
    if (index->ladder.is_shuffled && count > 1) {
        index_spend(index, count * COPYING_COST * (count > FEW_CANDIDATES ? 2 : 1));
        setl_members_sort(ids, count);
    }
    request.most = SIZE_MAX;
    return from_ids(index, (Ids){ids, .count = count}, request);
}

static bool can_count_stretch(const Index *index, const Value *bounds)
{
    return may_count(index) && !index->has_vague_key && covers_no_more(index) &&
           (bounds[0] == SETL_ABSENT || has_own_order_rank(bounds[0])) &&
           (bounds[1] == SETL_ABSENT || has_own_order_rank(bounds[1]));
}

static Value count_stretch(Index *index, Stretch stretch)
{
    const bool *is_strict = index->question.plan.is_strict;
    Ladder *ladder = &index->ladder;
    if (!ladder->count)
        return counted(index, 0);
    Foothold from = setl_ladder_seek(ladder, stretch.low + is_strict[0]);
    Foothold to = stretch.high == UINT64_MAX
                      ? (Foothold){ladder->count, 0}
                      : setl_ladder_seek(ladder, stretch.high + !is_strict[1]);
    return counted(index, setl_ladder_distance(ladder, from, to));
}

static Value in_stretch(Index *index, Request request)
{
    Stretch stretch;
    if (!find_stretch(index, request, &stretch))
        return 0;
    if (can_count_stretch(index, request.probes))
        return count_stretch(index, stretch);
    if (!request.is_on_trial && stretch.most > FEW_CANDIDATES)
        stretch.most = FEW_CANDIDATES + 1;
    Value few[FEW_CANDIDATES];
    size_t count = gather(index, stretch, few, FEW_CANDIDATES);
    if (count <= FEW_CANDIDATES)
        return from_gathered(index, few, count, request);
    if (!request.is_on_trial)
        return 0;
    Value *many = setl_bytes_new(count * sizeof *many);
    Value found = from_gathered(index, many, gather(index, stretch, many, count), request);
    setl_bytes_free(many, count * sizeof *many);
    return found;
}

Value setl_candidates(Index *index, Request request)
{
    return (index->question.plan.seek == SEEK_EQUAL ? with_key : in_stretch)(index, request);
}
