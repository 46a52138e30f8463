/* An index sorts the members of one container by a key. docs/queries.md has the overview.
 *
 * It knows a member by an id: a set's member itself, or the position in a tuple or range. Updates
 * only log what they change, and the next query works that in, on trial, so that neither a fault
 * in a key nor a lack of memory can reach the program. An index may be dropped at any time. */
#ifndef SETL_INDEX_H
#define SETL_INDEX_H

#include "runtime/index/gauge.h"
#include "runtime/index/itinerary.h"
#include "runtime/index/plan.h"
#include "runtime/index/shelf.h"
#include "runtime/index/tally.h"
#include "runtime/set/set.h"
#include "runtime/value/tuple.h"
#include "runtime/value/watch.h"

typedef struct Index Index;
typedef struct Watch Watch;

/* An index's dependence on a value, which has a watch if it is a container Object. */
typedef struct Tie {
    Index *index;
    Watch *watch;
    Value value; /* owned, where there is no watch */
    struct Tie *next, **link;
} Tie;

/* Watches and indexes pass through generated code as routines do, which are not counted. */
struct Watch {
    Object object;
    Value container; /* held; 0 during an update, and after the watch has ended */
    Value home;      /* the address that the table has it under, even during an update; or 0 */
    Tie *as_source, *as_capture;
    size_t length; /* of a tuple, before an update */
    Watch *next;
};

typedef enum { CHANGE_ADDED, CHANGE_REMOVED, CHANGE_READ } ChangeKind;

typedef struct {
    Value item; /* owned; for CHANGE_READ, the rank of what a capture has changed at */
    int64_t position;
    ChangeKind kind;
} Change;

/* Measures of one of the first two sorts tie only if they are the same. Only the first are summed.
 */
enum { MEASURES_EXACT = 1, MEASURES_REAL = 2, MEASURES_VAGUE = 3 };

/* Costs are in members scanned. */
typedef struct {
    Value owner; /* the plan's string, or a small integer for a question of the runtime's own */
    QueryPlan plan;
    unsigned weight; /* what it costs to file one member */
} Question;

struct Index {
    Object object;
    Question question;
    Tie source, captures[CAPTURES_MAX];
    Value container; /* the source, borrowed while a query is answered */
    Index *next, **link;
    bool is_busy, is_dropped, is_new, is_of_tuple;

    int64_t credit; /* what upkeep may still cost */
    int64_t profit; /* savings less all costs */
    int64_t paid;   /* by the scans before it */
    double reach;   /* the share of the members that a scan would look at */

    Change *log;
    size_t logged, log_done, log_capacity;
    int64_t first, last; /* the positions that are filed; a set's are 0 up */

    Shelf shelf;         /* for SEEK_EQUAL */
    Itinerary itinerary; /* of that */
    Value buckets; /* likewise: the ranks that are not on that; with no key, the set of all ids */
    Tally tally;   /* for SEEK_PRESENCE */
    Value total;   /* for SEEK_TOTAL; 0 at first */
    Ladder ladder; /* for the others */
    Value groups;  /* of that: a map from the normal form of each key's parts to a number */
    Gauge *gauge;  /* of that, or NULL */
    uint64_t shapes[SHAPES_MAX];
    bool may_repeat; /* a member under one rank of the shelf */
    bool has_inexact_key, has_real_key;
    bool has_vague_key;    /* one without an order rank of its own */
    uint8_t measure_sorts; /* those that have been filed */
    uint64_t largest;      /* the magnitude of any measure that is summed */
    bool awaits_gauge;     /* the ladder has keys in place of ranks */

    /* For keys that generated code works out. */
    int64_t origin;                    /* the position before a tuple's first item */
    int64_t wanted_first, wanted_last; /* positions */
    int64_t slice_first, slice_last;   /* likewise, of a query of part of a tuple; else both 0 */
    int64_t spread_reads;              /* of set algebra, while it was new */
    bool has_stale_reads; /* a capture has changed, so a key may not come out as it was filed */
    bool is_unfiling;     /* the member being worked out has left the source */
    Value ranks;          /* 0 until needed, then a map from each id that is filed to its rank */
    Value readers;        /* buckets of the ids whose keys looked at a capture there */
    bool reads_self;      /* an id that looked at itself is left out of those */
    Value stale;          /* 0, or a bucket of ids to work out again */
    size_t stale_done;
    Value current; /* owned: the id being worked out */
    uint32_t most; /* of the request */
    Value found;   /* 0, or the candidates */
};

static inline Value source_of(const Index *index)
{
    return index->container;
}

static inline size_t size_of(Value container)
{
    return setl_is_object_of(container, KIND_SET) ? ((const SetHead *)setl_object(container))->count
                                                  : setl_tuple_length(container);
}

static inline bool is_container_object(Value v)
{
    return setl_is_object_of(v, KIND_SET) || setl_is_object_of(v, KIND_TUPLE);
}

/* watch.c */

typedef struct {
    Watch **slots;
    size_t slot_count;
} WatchTable;

extern WatchTable setl_watches;

static inline Watch **watch_slot(Value container)
{
    return &setl_watches.slots[setl_hash_word(container) >> 32 & (setl_watches.slot_count - 1)];
}

static inline Watch *watch_of(Value container)
{
    Watch *watch = *watch_slot(container);
    while (watch && watch->container != container)
        watch = watch->next;
    return watch;
}

void setl_index_tie(Tie *tie, Index *index, Value value);
void setl_index_untie(Tie *tie);

void setl_watch_move(Watch *watch, Value container);
void setl_watch_drop_indexes(Watch *watch);

/* Takes away the watch's holder, which the second function gives to what the update has made. */
static inline void watch_suspend(Watch *watch)
{
    Value container = watch->container;
    watch->container = 0;
    if (setl_recent_tally.container == container)
        setl_recent_tally.container = 0;
    if (container)
        setl_release(container);
}

static inline void watch_resume(Watch *watch, Value container)
{
    if (LIKELY(container == watch->home && is_container_object(container) && !watch_of(container)))
        watch->container = setl_retain(container);
    else
        setl_watch_move(watch, container);
}

/* Ends every watch without freeing anything, which is safe within any allocation. */
void setl_watches_forget(void);

/* index.c */

enum { NO_ACCOUNT = 256, LOOKUP_COST = 16 };

/* Or 0, during an update. */
static inline Value tied_value(const Tie *tie)
{
    return tie->watch ? tie->watch->container : tie->value;
}

static inline bool has_captures(const Index *index, size_t count, const Value *captures)
{
    for (size_t i = 0; i < count; i++)
        if (tied_value(&index->captures[i]) != captures[i])
            return false;
    return true;
}

/* A set that is small beside the source may be replaced, as one that fits a word always is. The
 * index then finds what has changed by comparing the two. */
static inline bool is_compared(const QueryPlan *plan, size_t capture, Value v, size_t size)
{
    enum { SHARE = 16 };
    return plan->reads[capture] && v && setl_kind(v) == KIND_SET &&
           setl_set_count(v) * SHARE <= size;
}

void setl_index_forget_recent(void);

/* updates.c: an index of the source that could be made to fit these captures, or NULL. */
Index *setl_index_refit(Value owner, Value source, const Value *captures, size_t size);

extern Index *setl_recent_index; /* NULL, or one that has not been dropped */

/* The index that answers this, or NULL. */
static inline Index *index_find(Value owner, Value source, size_t count, const Value *captures)
{
    const Watch *watch = setl_watch_count ? watch_of(source) : NULL;
    for (const Tie *tie = watch ? watch->as_source : NULL; tie; tie = tie->next)
        if (tie->index->question.owner == owner && has_captures(tie->index, count, captures))
            return tie->index;
    return NULL;
}

typedef struct {
    int64_t paid;
    uint32_t scans;
} Bill;

/* Closes the account, if its scans have paid for an index of this size; else the bill has none.
 * `account` is for the next scan. */
Bill setl_account_settle(const Question *question, Value source, const Value *captures, size_t size,
                         size_t *account);

/* NULL if there is no memory to spare. */
Index *setl_index_new(const Question *question, Value source, const Value *captures, size_t size,
                      Bill bill);

/* A negative count gives back part of the last scan. */
void setl_account_charge(size_t account, int64_t scanned);

/* For the scheduler: how many scans have gone towards an index that they had not yet paid for, and
 * the latest one's price, in members scanned. */
typedef struct {
    uint64_t scans;
    double price;
} Savings;

extern Savings setl_savings;

/* Begins a query, and credits the index with the scan that it saves. */
static inline void index_consult(Index *index, Value source, size_t size)
{
    index->container = source;
    index->object.holders = HOLDERS_UNCOUNTED;
    int64_t most = (int64_t)((size + INDEXED_SIZE_MIN) * index->question.weight);
    if (index->profit >= most && index->credit >= most)
        return;
    int64_t saved = (int64_t)(index->reach * (double)(int64_t)size) - LOOKUP_COST;
    index->profit += index->profit < most ? saved : 0;
    index->credit += index->credit < most ? saved : 0;
}

/* False if the index has now cost more than it saves. */
static inline bool index_spend(Index *index, size_t cost)
{
    index->profit -= (int64_t)cost;
    index->credit -= (int64_t)cost;
    return index->credit >= 0;
}

/* False, with the index dropped, if it cannot take one more change. */
bool setl_index_prepare_log(Index *index);

/* Consumes `item`. May drop the index. */
static inline void index_log(Index *index, ChangeKind kind, Value item, int64_t position)
{
    bool has_room = index_spend(index, index->question.weight) && !index->is_busy &&
                    index->logged < index->log_capacity;
    if (has_room || setl_index_prepare_log(index))
        index->log[index->logged++] = (Change){item, position, kind};
    else
        setl_release(item);
}

static inline void note_recent_tally(Index *index, Value container)
{
    const Watch *watch = index->source.watch;
    bool is_sole = watch->as_source == &index->source && !index->source.next && !watch->as_capture;
    setl_recent_tally = (RecentTally){container, index->tally.presence, is_sole ? index : NULL};
}

/* Dropping one that is busy leaves its contents for the second function to free. */
void setl_index_drop(Index *index);
void setl_index_end_work(Index *index, bool has_succeeded);

/* On trial: fails it. */
__attribute__((noreturn, cold)) void setl_index_give_up(void);

/* Gives up unless `<` can compare the value with all others of its group. */
void setl_index_demand_shape(Index *index, size_t group, Value v);

static inline Index *as_index(Value v)
{
    return (Index *)setl_object(v);
}

/* An index can lose its source in the middle of its work. */
static inline Index *live_index(Value v)
{
    if (UNLIKELY(as_index(v)->is_dropped))
        setl_index_give_up();
    return as_index(v);
}

static inline bool is_ordered(const Index *index)
{
    return index->question.plan.seek >= SEEK_BETWEEN;
}

static inline bool has_key_parts(const Index *index)
{
    return is_ordered(index) || index->question.plan.part_count;
}

/* Where the range that is asked for has shrunk a little, a ladder follows, and so can still sum it
 * up.
 */
static inline bool is_due_to_shrink(const Index *index)
{
    enum { MOST = 16 };
    const QueryPlan *plan = &index->question.plan;
    if (plan->view != VIEW_INTEGERS || !is_ordered(index) || plan->is_by_place)
        return false;
    int64_t before = index->wanted_first - index->first, after = index->last - index->wanted_last;
    return (before > 0 || after > 0) && before <= MOST && after <= MOST;
}

/* filing.c */

void setl_index_unfile_current(Index *index);

/* When the last member has been filed. */
void setl_index_settle_ladder(Index *index);

/* If its query were left now, that index would never serve again. */
bool setl_some_index_is_busy(void);

#endif
