#include "runtime/index/candidates.h"

#include "runtime/index/buckets.h"
#include "runtime/index/rank.h"

/* What it costs to copy out a candidate, in members scanned. */
enum { COPYING_COST = 3 };

/* Borrows a bucket of positions, of which it takes at most `most`. */
static Value at_positions(Index *index, Value source, Value positions, size_t most)
{
    size_t count = bucket_size(positions) < most ? bucket_size(positions) : most;
    bool has_keys = index->question.plan.view == VIEW_ENTRIES;
    Value found = setl_tuple_new_in(setl_layout_of((const Tuple *)setl_object(source)), count);
    Value keys = SETL_EMPTY_SET;
    for (size_t i = 0; i < count; i++) {
        Value position = bucket_member(positions, i);
        size_t offset = (size_t)(setl_small_value(position) - index->origin - 1);
        found = setl_tuple_append(found, setl_retain(setl_tuple_item(source, offset)));
        keys = has_keys ? setl_set_with(keys, position) : keys;
    }
    setl_index_spend(index, count * COPYING_COST);
    index->positions = has_keys ? keys : 0;
    return found;
}

static bool is_wanted(const Index *index, Value id)
{
    return index->question.plan.view != VIEW_INTEGERS ||
           (setl_small_value(id) >= index->wanted_first &&
            setl_small_value(id) <= index->wanted_last);
}

/* Likewise, for those within the range that was asked for. */
static Value within_range(Index *index, Value positions, size_t most)
{
    size_t size = bucket_size(positions), at = 0, count = 0;
    bool starts_within = index->wanted_first <= index->first;
    for (size_t left = starts_within ? 0 : size; left; left /= 2)
        if (setl_small_value(bucket_member(positions, at + left / 2)) < index->wanted_first)
            at += left - left / 2;
    Value found = SETL_EMPTY_SET;
    for (; at < size && count < most && is_wanted(index, bucket_member(positions, at)); count++)
        found = setl_set_with(found, bucket_member(positions, at++));
    setl_index_spend(index, count * COPYING_COST);
    return found;
}

static Value from_ids(Index *index, Value source, Value ids, size_t most)
{
    if (index->question.plan.view == VIEW_INTEGERS)
        return within_range(index, ids, most);
    if (index->is_of_tuple)
        return at_positions(index, source, ids, most);
    return setl_kind(ids) == KIND_SET ? setl_retain(ids)
                                      : setl_set_with(SETL_EMPTY_SET, setl_retain(ids));
}

static Value with_key(Index *index, Value source, size_t count, const Value *parts)
{
    Value rank = setl_rank_of_parts(count, parts);
    bool is_sure = index->question.plan.needs != NEEDS_ALL && is_exact(rank);
    return from_ids(index, source, setl_map_get(index->buckets, rank), is_sure ? 1 : SIZE_MAX);
}

typedef struct {
    uint64_t low, high;
    bool stops_inside; /* at the first member whose rank is neither bound's */
    bool stops_at_once;
} Stretch;

static uint64_t rank_of_bound(Index *index, Value bound, uint64_t otherwise)
{
    if (bound == SETL_ABSENT)
        return otherwise;
    setl_index_demand_shape(index, 0, bound);
    return setl_order_rank(bound);
}

static Stretch stretch_for(Index *index, const Value *bounds)
{
    const QueryPlan *plan = &index->question.plan;
    if (plan->seek == SEEK_BETWEEN)
        return (Stretch){rank_of_bound(index, bounds[0], 0),
                         rank_of_bound(index, bounds[1], UINT64_MAX),
                         .stops_inside = plan->needs == NEEDS_ANY ||
                                         (plan->needs == NEEDS_FIRST && !index->is_out_of_order)};
    if (plan->view == VIEW_INTEGERS &&
        (index->wanted_first > index->first || index->wanted_last < index->last))
        setl_index_give_up();
    uint64_t rank = ladder_end(&index->ladder, plan->seek == SEEK_GREATEST)->rank;
    return (Stretch){rank, rank, .stops_at_once = !index->has_inexact_key};
}

/* The set of the ids. They are gathered first, since a set is quicker to make all at once. */
static Value ids_in(Index *index, Stretch stretch)
{
    enum { BATCH = 64 };
    Value batch[BATCH], ids = SETL_EMPTY_SET;
    size_t count = 0, steps = 0;
    const Rung *rung;
    for (Foothold at = setl_ladder_seek(&index->ladder, stretch.low);
         (rung = ladder_at(&index->ladder, at)) && rung->rank <= stretch.high;
         at = ladder_next(&index->ladder, at)) {
        steps++;
        if (!is_wanted(index, rung->id))
            continue;
        if (count == BATCH) {
            ids = setl_set_union(ids, setl_set_of(count, batch));
            count = 0;
        }
        batch[count++] = setl_retain(rung->id);
        if (stretch.stops_at_once ||
            (stretch.stops_inside && rung->rank > stretch.low && rung->rank < stretch.high))
            break;
    }
    setl_index_spend(index, steps * (steps > BATCH ? 4 : 1) * COPYING_COST);
    return setl_set_union(ids, setl_set_of(count, batch));
}

Value setl_candidates(Index *index, Value source, size_t count, const Value *operands)
{
    if (index->question.plan.seek == SEEK_EQUAL)
        return with_key(index, source, count, operands);
    if (!index->ladder.count)
        return from_ids(index, source, SETL_OM, 0);
    Value ids = ids_in(index, stretch_for(index, operands));
    Value found = from_ids(index, source, ids, SIZE_MAX);
    setl_release(ids);
    return found;
}
