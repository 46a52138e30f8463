/* Files the member that a feeder is working out under its keys, and takes it out again. */
#include "runtime/builtins.h"
#include "runtime/index/buckets.h"
#include "runtime/index/candidates.h"
#include "runtime/index/rank.h"

/* A rank of the ladder needs all 64 bits, so it is kept as two halves where it is not small. */
static Value rung_as_value(Rung rung)
{
    enum { SPARE_BITS = 2 };
    if (!rung.group && rung.rank % (1 << SPARE_BITS) == 0)
        return setl_small((int64_t)(rung.rank >> SPARE_BITS));
    return setl_tuple_of(3, (Value[]){setl_small((int64_t)(rung.rank >> 32)),
                                      setl_small((uint32_t)rung.rank), setl_small(rung.group)});
}

static Rung rung_from_value(Value v, Value id)
{
    if (setl_is_small(v))
        return (Rung){(uint64_t)setl_small_value(v) << 2, id, 0};
    return (Rung){(uint64_t)setl_small_value(setl_tuple_item(v, 0)) << 32 |
                      (uint64_t)setl_small_value(setl_tuple_item(v, 1)),
                  id, (uint32_t)setl_small_value(setl_tuple_item(v, 2))};
}

/* Consumes `rank`. */
static void note_rank(Index *index, Value id, Value rank)
{
    index->ranks = index->question.plan.seek == SEEK_ANY ? setl_image_with(index->ranks, id, rank)
                                                         : setl_map_put(index->ranks, id, rank);
}

static void list_shelved(void *index, Value rank, Value id)
{
    note_rank(index, id, rank);
}

static bool list_bucket(Value entry, void *index)
{
    Value bucket = setl_tuple_item(entry, 1);
    for (size_t i = 0, size = bucket_size(bucket); i < size; i++)
        note_rank(index, bucket_member(bucket, i), setl_tuple_item(entry, 0));
    return true;
}

/* Only a tuple that is changed needs this, or keys whose captures are. */
static void list_ranks(Index *index)
{
    index->ranks = SETL_EMPTY_SET;
    const Rung *rung;
    for (Foothold at = {0}; (rung = ladder_at(&index->ladder, at));
         at = ladder_next(&index->ladder, at))
        note_rank(index, rung->id, rung_as_value(*rung));
    setl_shelf_each(&index->shelf, list_shelved, index);
    setl_set_each(index->buckets, list_bucket, index);
}

static bool unfile_from(Value rank, void *context)
{
    Index *index = context;
    if (is_ordered(index)) {
        setl_ladder_remove(&index->ladder, rung_from_value(rank, index->current));
        return true;
    }
    setl_shelf_hand_over(&index->shelf, rank, &index->buckets);
    setl_buckets_remove(&index->buckets, rank, index->current);
    return true;
}

void setl_index_unfile_current(Index *index)
{
    if (!has_key_parts(index)) {
        index->buckets = setl_set_less(index->buckets, index->current);
        return;
    }
    if (!index->ranks)
        list_ranks(index);
    if (index->question.plan.seek == SEEK_ANY) {
        Value ranks = setl_image(index->ranks, index->current);
        setl_set_each(ranks, unfile_from, index);
        setl_release(ranks);
    } else {
        Value rank = setl_map_get(index->ranks, index->current);
        if (rank == SETL_OM)
            return;
        unfile_from(rank, index);
    }
    index->ranks = setl_map_put(index->ranks, index->current, SETL_OM);
}

static uint64_t rank_key(Index *index, Value key)
{
    bool is_own = true;
    uint64_t rank = setl_gauge_rank(index->gauge, key, &is_own);
    index->has_vague_key |= !is_own;
    return rank;
}

void setl_index_settle_ladder(Index *index)
{
    Ladder *ladder = &index->ladder;
    index->gauge = index->awaits_gauge ? setl_gauge_new(ladder) : NULL;
    for (size_t i = 0; index->awaits_gauge && i < ladder->count; i++) {
        Chunk *chunk = &ladder->chunks[i];
        for (Rung *rung = chunk->rungs; rung < chunk->rungs + chunk->count; rung++) {
            Value key = rung->rank;
            chunk->last_rank = rung->rank = rank_key(index, key);
            setl_release(key);
        }
    }
    index->awaits_gauge = false;
    setl_ladder_settle(ladder);
}

/* Where the order is not narrowed, nothing is gained without measures. */
static uint64_t measure_of(Index *index, Value v)
{
    const QueryPlan *plan = &index->question.plan;
    if (plan->measure != MEASURE_SUM) {
        setl_index_demand_shape(index, MEASURE_GROUP, v);
        bool is_real = setl_kind(v) == KIND_REAL && v != setl_real(-0.0);
        index->measure_sorts |= is_exact(v) ? MEASURES_EXACT
                                : is_real   ? MEASURES_REAL
                                            : MEASURES_VAGUE;
        return plan->measure == MEASURE_LEAST ? setl_order_rank(v) : ~setl_order_rank(v);
    }
    if (!setl_is_small(v) && plan->is_by_place)
        setl_index_give_up();
    index->measure_sorts |= setl_is_small(v) ? MEASURES_EXACT : MEASURES_VAGUE;
    int64_t number = setl_is_small(v) ? setl_small_value(v) : 0;
    uint64_t magnitude = (uint64_t)(number < 0 ? -number : number);
    index->largest = magnitude > index->largest ? magnitude : index->largest;
    return (uint64_t)number;
}

/* The members of a set have no places, and so all share a rank. */
static void file_in_order(Index *index, const Value *parts)
{
    const QueryPlan *plan = &index->question.plan;
    Value key =
        plan->is_by_place && is_by_position(index) ? index->current : parts[plan->part_count];
    uint64_t measure = plan->measure ? measure_of(index, parts[plan->part_count + 1]) : 0;
    int64_t group = setl_group_number(index, parts, true);
    if (group < 0)
        setl_index_give_up();
    setl_index_demand_shape(index, 0, key);
    if (index->is_unfiling) {
        setl_ladder_remove(&index->ladder,
                           (Rung){rank_key(index, key), index->current, (uint32_t)group});
        return;
    }
    index->has_inexact_key |= !is_exact(key);
    index->awaits_gauge =
        index->is_new && (setl_kind(key) == KIND_STRING || setl_kind(key) == KIND_TUPLE);
    Rung rung = {index->awaits_gauge ? setl_retain(key) : rank_key(index, key),
                 setl_retain(index->current), (uint32_t)group};
    setl_ladder_add(&index->ladder, rung, measure);
    if (index->ranks)
        note_rank(index, rung.id, rung_as_value(rung));
}

static ALWAYS_INLINE void file_under(Index *index, Value rank)
{
    if (index->is_new) {
        Shelf *shelf = &index->shelf;
        if ((int64_t)shelf->count > index->paid) /* members have more keys than was paid for */
            setl_index_give_up();
        if (shelf->count == shelf->capacity)
            setl_shelf_grow(shelf, (size_t)(index->wanted_last - index->last + 1));
        shelf_file(shelf, (size_t)(index->last - index->first), rank, index->current);
        return;
    }
    if (index->is_unfiling) {
        unfile_from(rank, index);
        return;
    }
    setl_shelf_hand_over(&index->shelf, rank, &index->buckets);
    setl_buckets_add(&index->buckets, rank, index->current);
    if (index->ranks)
        note_rank(index, index->current, rank);
}

static bool file_alternative(Value key, void *index)
{
    ((Index *)index)->may_repeat |= !is_exact(key);
    file_under(index, equality_rank(key));
    return true;
}

Value setl_query_file(Value handle, size_t count, const Value *parts)
{
    Index *index = live_index(handle);
    const QueryPlan *plan = &index->question.plan;
    if (plan->seek == SEEK_ANY)
        index->may_repeat |= count > 1 || setl_kind(parts[0]) == KIND_TUPLE;
    if (is_ordered(index))
        file_in_order(index, parts);
    else if (plan->seek == SEEK_ANY)
        setl_each_alternative(count, parts, plan->spread_keys, file_alternative, index);
    else if (count)
        file_under(index, rank_of_parts(count, parts));
    else
        index->buckets = setl_set_with(index->buckets, setl_retain(index->current));
    return SETL_OM;
}
