/* How sparse a direct table may be. Its keys earn it slots, and it may borrow some more. */
#ifndef SETL_SET_DENSITY_H
#define SETL_SET_DENSITY_H

#include "runtime/set/table.h"

enum {
    /* The slots that each key of a table of middling size earns. */
    DIRECT_SPREAD = 16,
    /* Those that any table may have besides. */
    DIRECT_ALLOWANCE = 32,
    /* From this size a table keeps its salt, so that a rebuild writes memory in order. */
    BEYOND_CACHE_SIZE = 1 << 15,
};

/* The most slots that are worth it for `count` keys, in a table that is direct already or not. */
uint64_t setl_table_direct_limit(size_t count, bool is_direct);

/* Likewise for a hashed table that has been read so often. */
uint64_t setl_direct_limit_for_reads(uint64_t reads);

bool setl_can_borrow_slots(void);

/* The first is for a direct table that has just got its slots and its keys, and the second for one
 * that gives them up. */
void setl_borrow_slots(Table *direct);
void setl_repay_slots(const Table *direct);

/* Would a copy of this table need a loan that the fund cannot give? */
bool setl_copy_would_overdraw(const Table *table);

#endif
