/* The candidates that lie in a stretch of an index's ladder. */
#include <math.h>

#include "runtime/builtins.h"
#include "runtime/index/candidates.h"
#include "runtime/index/rank.h"
#include "runtime/set/sort.h"
#include "runtime/value/integer.h"

typedef struct {
    uint32_t group;
    uint64_t low, high;
    bool is_exact; /* all its members are within the bounds, not only those of the inner ranks */
    bool stops_inside; /* at the first member that is sure to be */
    bool wants_last;   /* if `most` is 1 */
    size_t most;
} Stretch;

/* A sum in floating point is out by far less than this share of its terms. */
#define ROUNDING 0x1p-45

Value setl_query_bound(Value is_upper, Value negatives, size_t count, const Value *terms)
{
    double sum = 0, size = 0;
    for (size_t i = 0; i < count; i++) {
        if (!setl_is_small(terms[i]) && setl_kind(terms[i]) != KIND_REAL)
            setl_index_give_up();
        double term = setl_number_value(terms[i]);
        sum += setl_small_value(negatives) >> i & 1 ? -term : term;
        size += fabs(term);
    }
    if (!(size < 0x1p900))
        setl_index_give_up();
    return setl_real(sum + (is_upper == SETL_TRUE ? size : -size) * ROUNDING);
}

int64_t setl_group_number(Index *index, const Value *parts, bool is_added)
{
    size_t count = index->question.plan.part_count;
    if (!count || (count == 1 && parts[0] == SETL_OM))
        return 0;
    for (size_t i = 0; i < count; i++)
        setl_retain(parts[i]);
    Value whole = count == 1 ? parts[0] : setl_tuple_of(count, parts);
    Value key = setl_normal_form(whole);
    setl_release(whole);
    if (!key)
        return -1;
    Value known = setl_map_get(index->groups, key);
    Value number = known == SETL_OM ? setl_small((int64_t)count_of(index->groups) + 1) : known;
    if (known == SETL_OM && is_added)
        index->groups = setl_map_put(index->groups, key, number);
    setl_release(key);
    return setl_small_value(number);
}

/* False if the keys cannot be compared with the bound. */
static bool narrow(Index *index, Stretch *stretch, Value bound, unsigned number)
{
    const QueryPlan *plan = &index->question.plan;
    if (setl_shape(bound, &index->has_real_key) != index->shapes[0])
        return false;
    bool is_exact = !index->has_vague_key;
    uint64_t rank = setl_gauge_rank(index->gauge, bound, &is_exact);
    bool is_left_out = is_exact && plan->strict_bounds >> number & 1;
    stretch->is_exact &= is_exact;
    if (!(plan->upper_bounds >> number & 1))
        stretch->low = rank + is_left_out > stretch->low ? rank + is_left_out : stretch->low;
    else if (is_left_out && !rank)
        stretch->low = UINT64_MAX; /* which no key has */
    else
        stretch->high = rank - is_left_out < stretch->high ? rank - is_left_out : stretch->high;
    return true;
}

static Foothold start_of(Index *index, Stretch stretch)
{
    return setl_ladder_seek(&index->ladder, stretch.group, stretch.low);
}

static Foothold end_of(Index *index, Stretch stretch)
{
    return stretch.high == UINT64_MAX
               ? setl_ladder_seek(&index->ladder, stretch.group + 1, 0)
               : setl_ladder_seek(&index->ladder, stretch.group, stretch.high + 1);
}

static bool is_in(const Rung *rung, Stretch stretch)
{
    return rung && rung->group == stretch.group && rung->rank >= stretch.low &&
           rung->rank <= stretch.high;
}

/* The extreme is at the first rank that is sure to be within the bounds, or at one before that. */
static Stretch end_of_stretch(Index *index, Stretch stretch, bool is_top)
{
    Stretch sure = stretch;
    if (!stretch.is_exact && stretch.low < stretch.high) {
        sure.low += !is_top;
        sure.high -= is_top;
    }
    const Rung *rung = is_top ? ladder_before(&index->ladder, end_of(index, sure))
                              : ladder_at(&index->ladder, start_of(index, sure));
    if (!is_in(rung, sure))
        return stretch;
    *(is_top ? &stretch.low : &stretch.high) = rung->rank;
    if (stretch.is_exact && !index->has_inexact_key) {
        stretch.most = 1;
        stretch.wants_last = index->question.plan.winner == WINS_LAST;
    }
    return stretch;
}

/* The members of one rank always are. */
static bool is_in_source_order(Index *index, Stretch stretch)
{
    if (!index->ladder.is_shuffled)
        return true;
    const Rung *first = ladder_at(&index->ladder, start_of(index, stretch));
    return !is_in(first, stretch) ||
           first->rank == ladder_before(&index->ladder, end_of(index, stretch))->rank;
}

static void narrow_to_places(const Index *index, Stretch *stretch)
{
    bool is_range = index->question.plan.view == VIEW_INTEGERS;
    if (!is_range && !index->slice_last)
        return;
    stretch->low = setl_order_rank(setl_small(is_range ? index->wanted_first : index->slice_first));
    stretch->high = setl_order_rank(setl_small(is_range ? index->wanted_last : index->slice_last));
}

static bool find_stretch(Index *index, Request request, Stretch *stretch)
{
    const QueryPlan *plan = &index->question.plan;
    int64_t group = setl_group_number(index, request.probes, false);
    *stretch = (Stretch){(uint32_t)group, 0, UINT64_MAX, .is_exact = true, .most = SIZE_MAX};
    for (unsigned i = 0; i < plan->bound_count && index->shapes[0]; i++)
        if (!narrow(index, stretch, request.probes[plan->part_count + i], i))
            return false;
    if (plan->is_by_place)
        narrow_to_places(index, stretch);
    if (plan->seek != SEEK_BETWEEN) {
        *stretch = end_of_stretch(index, *stretch, plan->seek == SEEK_GREATEST);
        return group >= 0 && covers_no_more(index);
    }
    bool wants_first =
        plan->needs == NEEDS_FIRST || (request.most < ALL_CANDIDATES && !plan->may_reorder);
    bool is_in_order = wants_first && is_in_source_order(index, *stretch);
    stretch->stops_inside = plan->needs == NEEDS_ANY || (plan->needs == NEEDS_FIRST && is_in_order);
    stretch->most = is_in_order || plan->may_reorder ? request.most : SIZE_MAX;
    return group >= 0;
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
    if (stretch.wants_last) {
        *ids = ladder_before(&index->ladder, end_of(index, stretch))->id;
        return 1;
    }
    const Rung *rung;
    for (Foothold at = start_of(index, stretch);
         count < stretch.most && is_in(rung = ladder_at(&index->ladder, at), stretch);
         at = ladder_next(&index->ladder, at)) {
        steps++;
        if (!is_wanted(index, rung->id))
            continue;
        if (count < room)
            ids[count] = rung->id;
        count++;
        if (stretch.stops_inside &&
            (stretch.is_exact || (rung->rank > stretch.low && rung->rank < stretch.high)))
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
    request.most = ALL_CANDIDATES;
    return setl_candidates_among(index, ids, count, request);
}

/* Summing up. Each gives 0 if the stretch must be gone through. */

static Value with_sum(Index *index, Foothold from, Summary summary, Request request)
{
    if (index->measure_sorts != MEASURES_EXACT || index->largest > SMALL_MAX / summary.count)
        return 0;
    if (index->question.plan.view == VIEW_DOMAIN && setl_test_smap(source_of(index)) != SETL_TRUE)
        return 0;
    const Ladder *ladder = &index->ladder;
    uint64_t others = summary.measure - measures_of(&ladder->chunks[from.chunk])[from.offset];
    Value found = setl_candidates_among(index, &ladder_at(ladder, from)->id, 1, request);
    setl_counted_candidates = (int64_t)others;
    return found;
}

typedef struct {
    Value ids[FEW_CANDIDATES];
    size_t count, most;
} Winners;

static bool add_winner(const Rung *rung, void *context)
{
    Winners *winners = context;
    winners->ids[winners->count++] = rung->id;
    return winners->count < winners->most;
}

static Value with_extreme(Index *index, Foothold from, Foothold to, Summary summary,
                          Request request)
{
    Winner winner = index->question.plan.winner;
    bool needs_one = index->measure_sorts != MEASURES_VAGUE &&
                     (winner == WINS_ANY || !index->ladder.is_shuffled);
    Winners winners;
    winners.count = 0;
    winners.most = needs_one ? 1 : FEW_CANDIDATES;
    setl_ladder_each_least(&index->ladder,
                           &(LeastSearch){from, to, summary.measure,
                                          needs_one && winner == WINS_LAST, add_winner, &winners});
    return winners.count < FEW_CANDIDATES
               ? from_gathered(index, winners.ids, winners.count, request)
               : 0;
}

static Value summed_up(Index *index, Stretch stretch, Request request)
{
    const QueryPlan *plan = &index->question.plan;
    if ((!plan->measure && !may_count(index)) || !stretch.is_exact ||
        !(plan->is_by_place || covers_no_more(index)))
        return 0;
    Foothold from = start_of(index, stretch), to = end_of(index, stretch);
    if (!request.is_on_trial && setl_summary_takes_memory(&index->ladder, from, to))
        return 0;
    Summary summary = setl_ladder_summary(&index->ladder, from, to);
    if (!plan->measure || !summary.count)
        return setl_counted(index, summary.count);
    return plan->measure == MEASURE_SUM ? with_sum(index, from, summary, request)
                                        : with_extreme(index, from, to, summary, request);
}

Value setl_in_stretch(Index *index, Request request)
{
    Stretch stretch;
    if (!find_stretch(index, request, &stretch))
        return 0;
    Value summary = summed_up(index, stretch, request);
    if (summary)
        return summary;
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
