/* What a query is answered with: the members that its loop must still look at. They come in the
 * source's order: as a set for a set or a range, and as a tuple for a tuple. */
#ifndef SETL_INDEX_CANDIDATES_H
#define SETL_INDEX_CANDIDATES_H

#include "runtime/builtins.h"
#include "runtime/index/index.h"
#include "runtime/set/form.h"

/* This many take no more memory than any other step of a program might. */
enum { FEW_CANDIDATES = 256 };

/* What it costs to copy out a candidate, in members scanned. */
enum { COPYING_COST = 3 };

/* As the `most` of a request. No container has so many members. */
#define ALL_CANDIDATES UINT32_MAX

/* It fits two registers: a copy in memory would wait for the stores that made it. */
typedef struct {
    const Value *probes; /* as the plan's Seek says */
    uint32_t most;       /* if there are more, just this many of the first may be given */
    bool is_on_trial;    /* or else only a few are copied */
    bool is_counted;     /* none will be given, only their number */
} Request;

static inline bool is_by_position(const Index *index)
{
    return index->is_of_tuple || index->question.plan.view == VIEW_INTEGERS;
}

/* Than the range that was asked for. */
static inline bool covers_no_more(const Index *index)
{
    return index->question.plan.view != VIEW_INTEGERS ||
           (index->wanted_first <= index->first && index->wanted_last >= index->last);
}

/* Each gives 0 where it cannot answer. The first needs an index that is up to date. The second is
 * for a plan whose key the source can search for by itself. */
Value setl_candidates(Index *index, Request request);
Value setl_own_candidates(const QueryPlan *plan, Value set, Request request);

/* stretches.c: the first of those, for a ladder. */
Value setl_in_stretch(Index *index, Request request);

/* The ladder's group for the parts of a key, or -1 if they can have none. Parts that are not known
 * get a number that is not in use. */
int64_t setl_group_number(Index *index, const Value *parts, bool is_added);

/* For ids in canonical order, which are borrowed. */
Value setl_candidates_among(Index *index, const Value *ids, size_t count, Request request);

/* No candidates, in place of this many. */
Value setl_counted(const Index *index, size_t count);

static inline bool may_count(const Index *index)
{
    const QueryPlan *plan = &index->question.plan;
    if (plan->counting == COUNTS_KEYS)
        return !index->is_of_tuple && setl_test_smap(source_of(index)) == SETL_TRUE;
    return plan->counting == COUNTS_MEMBERS ||
           (plan->counting && (!index->is_of_tuple || plan->view == VIEW_INTEGERS));
}

/* On trial. Visits each value, or its members if it has a bit in `spread`. */
void setl_each_alternative(size_t count, const Value *values, unsigned spread, Visit *visit,
                           void *context);

/* Gives a set the form in which it can do so. False if it has that already, or cannot take it. */
bool setl_adapt_to_key(const QueryPlan *plan, Value set);

/* What the last answer left out, since its loop only counts or sums. */
extern int64_t setl_counted_candidates;

/* For an array that has been filled. It is only to be walked, so no other form would repay. */
static inline Value finish_candidates(Set *array, size_t count)
{
    const Value *members = array->head.members;
    if (!count || mask_with(SETL_EMPTY_SET, members[count - 1]))
        return setl_array_finish(array, count);
    if (setl_is_small(members[0] & members[count - 1]) || members_share_lane(members, count))
        array->head.object.flags = FORM_WORDS;
    array->head.ordered = array->head.count = (uint32_t)count;
    return setl_from_object(array);
}

#endif
