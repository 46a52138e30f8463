/* The life of an index, which is a matter of accounts.
 *
 * One is built when scans have cost as much as building will, so that at worst doubles the time. It
 * is dropped when upkeep has used up what it saved. One that never paid its way doubles the price
 * of the next for the same query. */
#include "runtime/index/index.h"

#include "runtime/core/fault.h"
#include "runtime/core/memory.h"
#include "runtime/index/rank.h"
#include "runtime/index/scans.h"
#include "runtime/value/compare.h"

enum {
    ACCOUNTS = NO_ACCOUNT,
    DOUBLINGS_MAX = 12,
    INDEXES_PER_SOURCE = 16,
    BYTES_PER_MEMBER = 24,
};

/* Accounts hold nothing, and may be mixed up or lost, which changes only when an index is built. */
typedef struct {
    uint64_t signature;
    int64_t paid;
    int64_t latest; /* charge */
    uint32_t scans;
    uint32_t rivals; /* how many more other queries it will turn away */
} Account;

static Account accounts[ACCOUNTS + 1]; /* the last takes what is turned away */
static uint8_t doublings[ACCOUNTS];
static Index *all;
static size_t index_count, unswept;

Index *setl_recent_index;
void (*setl_on_scan)(size_t members);

void setl_index_forget_recent(void)
{
    setl_recent_tally = (RecentTally){0};
    setl_recent_index = NULL;
}

static uint8_t *doublings_of(Value owner)
{
    return &doublings[(setl_hash_word(owner) >> 32) % ACCOUNTS];
}

static void free_contents(Index *index)
{
    Value *owned[] = {&index->buckets, &index->ranks,   &index->readers, &index->groups,
                      &index->stale,   &index->current, &index->found,   &index->total};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++) {
        if (*owned[i])
            setl_release(*owned[i]);
        *owned[i] = 0;
    }
    setl_shelf_clear(&index->shelf);
    setl_itinerary_clear(&index->itinerary);
    setl_tally_clear(&index->tally);
    setl_ladder_clear(&index->ladder);
    while (index->logged > index->log_done)
        setl_release(index->log[--index->logged].item);
    setl_block_free(index->log, index->log_capacity * sizeof(Change));
    index->log = NULL;
    index->log_capacity = 0;
}

void setl_index_drop(Index *index)
{
    if (index->is_dropped)
        return;
    index->is_dropped = true;
    setl_index_forget_recent();
    *index->link = index->next;
    if (index->next)
        index->next->link = index->link;
    index_count--;
    uint8_t *price = doublings_of(index->question.owner);
    *price = index->profit > 0 ? 0 : *price + (*price < DOUBLINGS_MAX);
    setl_index_untie(&index->source);
    for (size_t i = 0; i < CAPTURES_MAX; i++)
        setl_index_untie(&index->captures[i]);
    if (!index->is_busy)
        free_contents(index);
}

/* Work that failed may have stopped anywhere, so what it leaves is for the collector. */
void setl_index_end_work(Index *index, bool has_succeeded)
{
    if (!has_succeeded) {
        index->profit = 0;
        setl_index_drop(index);
        *index = (Index){.object = index->object, .is_dropped = true};
        return;
    }
    index->is_busy = index->is_new = false;
    if (index->is_dropped)
        free_contents(index);
    else if (index->credit < 0)
        setl_index_drop(index);
}

void setl_index_give_up(void)
{
    setl_fault("this index cannot answer");
}

void setl_index_demand_shape(Index *index, size_t group, Value v)
{
    uint64_t shape = setl_shape(v, &index->has_real_key);
    if (!shape || (index->shapes[group] && index->shapes[group] != shape))
        setl_index_give_up();
    index->shapes[group] = shape;
}

void setl_drop_all_indexes(void)
{
    while (all)
        setl_index_drop(all);
}

/* At the memory limit, perhaps in the middle of any operation. */
static void forget_all(void)
{
    setl_index_forget_recent();
    setl_watches_forget();
    for (Index *index; (index = all);) {
        all = index->next;
        *doublings_of(index->question.owner) +=
            *doublings_of(index->question.owner) < DOUBLINGS_MAX;
        index->source = (Tie){0};
        for (size_t i = 0; i < CAPTURES_MAX; i++)
            index->captures[i] = (Tie){0};
        if (!index->is_busy)
            *index = (Index){.object = index->object};
        index->is_dropped = true;
        index->next = NULL;
    }
    index_count = 0;
}

static bool is_dead(const Tie *tie)
{
    return tie->watch && tie->watch->container && setl_object(tie->watch->container)->holders == 1;
}

/* Drops the indexes whose containers nothing else holds. */
static void sweep(void)
{
    for (Index *index = all, *next; index; index = next) {
        next = index->next;
        bool is_useless = is_dead(&index->source);
        for (size_t i = 0; i < CAPTURES_MAX; i++)
            is_useless |= is_dead(&index->captures[i]);
        if (is_useless)
            setl_index_drop(index);
    }
}

static void make_way(Value source, size_t size)
{
    unswept += size;
    if (unswept >= index_count) {
        unswept = 0;
        sweep();
    }
    const Watch *watch = watch_of(source);
    const Tie *tie = watch ? watch->as_source : NULL;
    for (int i = 1; tie && i < INDEXES_PER_SOURCE; i++)
        tie = tie->next;
    if (tie)
        setl_index_drop(tie->index);
}

Index *setl_index_new(const Question *question, Value source, const Value *captures, size_t size,
                      Bill bill)
{
    make_way(source, size);
    setl_index_forget_recent();
    if (!setl_memory_can_spare(size * BYTES_PER_MEMBER + sizeof(Index)))
        return NULL;
    Index *index = setl_object_new(KIND_ROUTINE, sizeof *index);
    static const Combining combinings[] = {[MEASURE_SUM] = COMBINES_BY_SUM,
                                           [MEASURE_LEAST] = COMBINES_BY_LEAST,
                                           [MEASURE_GREATEST] = COMBINES_BY_LEAST};
    int64_t cost = (int64_t)(size * question->weight);
    *index = (Index){.object = index->object,
                     .question = *question,
                     .next = all,
                     .link = &all,
                     .is_new = true,
                     .is_busy = true,
                     .is_of_tuple = setl_kind(source) == KIND_TUPLE,
                     .credit = question->plan.is_by_place ? bill.paid
                                                          : cost, /* it may have far to grow */
                     .profit = -cost,
                     .paid = bill.paid,
                     .reach = (double)bill.paid / bill.scans / (double)size,
                     .last = -1,
                     .ladder.combining = combinings[question->plan.measure],
                     .tally.others = SETL_EMPTY_SET,
                     .buckets = SETL_EMPTY_SET,
                     .groups = SETL_EMPTY_SET,
                     .readers = SETL_EMPTY_SET};
    index->object.holders = HOLDERS_UNCOUNTED;
    if (all)
        all->link = &index->next;
    all = index;
    index_count++;
    setl_on_shortage = forget_all;
    setl_retain(question->owner); /* for good, so that no other plan gets its address */
    setl_index_tie(&index->source, index, source);
    for (size_t i = 0; i < question->plan.capture_count; i++)
        setl_index_tie(&index->captures[i], index, captures[i]);
    index->is_busy = false;
    return index;
}

static size_t account_for(uint64_t signature)
{
    enum { PATIENCE = 4 };
    size_t number = (signature >> 32) % ACCOUNTS;
    Account *account = &accounts[number];
    if (account->signature == signature) {
        account->rivals = PATIENCE;
    } else if (account->rivals) {
        account->rivals--;
        accounts[ACCOUNTS] = (Account){0};
        return ACCOUNTS;
    } else {
        *account = (Account){.signature = signature, .rivals = 1};
    }
    return number;
}

Savings setl_savings;

Bill setl_account_settle(const Question *question, Value source, const Value *captures, size_t size,
                         size_t *account)
{
    uint64_t signature = setl_hash_word(question->owner + 3 * source);
    for (size_t i = 0; i < question->plan.capture_count; i++)
        if (!is_compared(&question->plan, i, captures[i], size))
            signature = setl_hash_word(signature + captures[i]);
    *account = account_for(signature);
    Account paying = accounts[*account];
    if (paying.paid < (int64_t)paying.scans * 2 * LOOKUP_COST)
        return (Bill){0};
    int64_t price = (int64_t)(size * question->weight);
    if (paying.paid >> *doublings_of(question->owner) < price) {
        if (paying.scans)
            setl_savings = (Savings){setl_savings.scans + 1, (double)price};
        return (Bill){0};
    }
    accounts[*account] = (Account){0};
    return (Bill){paying.paid, paying.scans};
}

void setl_account_charge(size_t account, int64_t scanned)
{
    if (-scanned > accounts[account].latest) /* it was a walk of something else, such as a mask */
        return;
    accounts[account].latest = scanned > 0 ? scanned : 0;
    accounts[account].paid += scanned;
    accounts[account].scans += scanned > 0;
}

static bool grow_log(Index *index)
{
    size_t capacity = 2 * index->log_capacity + 8;
    if (!setl_memory_can_spare(capacity * sizeof(Change)))
        return false;
    Change *log = setl_block_new(capacity * sizeof *log);
    if (index->is_dropped)
        return false;
    if (index->logged)
        memcpy(log, index->log, index->logged * sizeof *log);
    setl_block_free(index->log, index->log_capacity * sizeof *log);
    index->log = log;
    index->log_capacity = capacity;
    return true;
}

bool setl_index_prepare_log(Index *index)
{
    if (!index->is_dropped && !index->is_busy && index->credit >= 0 && grow_log(index))
        return true;
    setl_index_drop(index);
    return false;
}

bool setl_some_index_is_busy(void)
{
    for (const Index *index = all; index; index = index->next)
        if (index->is_busy)
            return true;
    return false;
}
