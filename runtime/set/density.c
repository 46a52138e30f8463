#include "runtime/set/density.h"

#include "runtime/core/memory.h"

enum {
    /* A table becomes direct at so many slots a key, and stays so up to twice as many. Filling a
     * slot costs far less than hashing a key, so the limit is memory: for a large table, about what
     * a hashed one would take. */
    TINY_COUNT = 64,
    TINY_DIRECT_SPREAD = 4,
    LARGE_DIRECT_SPREAD = 5,
    /* A table that fits the cache is quicker direct even when it is much sparser, as most are while
     * they are being filled. Such tables borrow their extra slots from one small fund. */
    ROOMY_SPREAD = 64,
    ROOMY_ALLOWANCE = 256,
    ROOMIER_SPREAD = 256, /* once it is not tiny, and so is likely to go on growing */
    FUND_SLOTS = 1 << 18,
    LARGEST_LOAN = FUND_SLOTS,
};

/* With its slack, such a table still has fewer slots than the largest hashed one has keys. */
#define LARGEST_SPAN (UINT64_C(3) << 28)

static size_t slots_on_loan;

static uint64_t earned_slots(size_t count, bool is_direct)
{
    uint64_t limit = (count < TINY_COUNT ? TINY_DIRECT_SPREAD : DIRECT_SPREAD) * count;
    if (count > BEYOND_CACHE_SIZE)
        limit -= (DIRECT_SPREAD - LARGE_DIRECT_SPREAD) * (count - BEYOND_CACHE_SIZE);
    limit = (is_direct ? 2 * limit : limit) + DIRECT_ALLOWANCE;
    return limit < LARGEST_SPAN ? limit : LARGEST_SPAN;
}

uint64_t setl_table_direct_limit(size_t count, bool is_direct)
{
    uint64_t earned = earned_slots(count, is_direct),
             roomy = (count < TINY_COUNT ? ROOMY_SPREAD : ROOMIER_SPREAD) * count + ROOMY_ALLOWANCE;
    roomy = (roomy < BEYOND_CACHE_SIZE ? roomy : BEYOND_CACHE_SIZE) << is_direct;
    return roomy > earned && slots_on_loan < FUND_SLOTS ? roomy : earned;
}

uint64_t setl_direct_limit_for_reads(uint64_t reads)
{
    enum { SLOTS_PER_READ = 8 };
    if (slots_on_loan >= FUND_SLOTS || !setl_memory_can_spare(LARGEST_LOAN * sizeof(Value)))
        return 0;
    return reads < LARGEST_LOAN / SLOTS_PER_READ ? reads * SLOTS_PER_READ : LARGEST_LOAN;
}

bool setl_can_borrow_slots(void)
{
    return slots_on_loan < FUND_SLOTS;
}

static size_t loan_of(const Table *table)
{
    return table->tags ? 0 : table->loan;
}

void setl_borrow_slots(Table *direct)
{
    uint64_t earned = earned_slots(direct->used, true);
    bool is_roomy = direct->size > earned && direct->size <= LARGEST_LOAN;
    direct->loan = is_roomy ? direct->size - (uint32_t)earned : 0;
    slots_on_loan += direct->loan;
}

void setl_repay_slots(const Table *direct)
{
    slots_on_loan -= direct->loan;
}

bool setl_copy_would_overdraw(const Table *table)
{
    return loan_of(table) && slots_on_loan >= FUND_SLOTS &&
           table->size > earned_slots(table->used, true);
}
