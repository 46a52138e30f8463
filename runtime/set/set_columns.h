/* Sort keys for sets whose bits line up: masks of integers from 0, wide masks, boards, and the
 * numbered sets of a small universe, by the ranks of their members. They may be the members to be
 * sorted, or the items at one index of those. */
#ifndef SETL_SET_SET_COLUMNS_H
#define SETL_SET_SET_COLUMNS_H

#include "runtime/set/board_keys.h"

typedef struct {
    int32_t base;                    /* NO_BASE while all have been empty */
    const struct Universe *universe; /* NULL unless they are numbered */
    size_t fewest, most;
    Region region;
} SetColumn;

static inline SetColumn set_column_new(void)
{
    return (SetColumn){.base = NO_BASE, .fewest = SIZE_MAX};
}

/* False unless the value is a set that lines up with the others. */
bool setl_set_column_add(SetColumn *column, Value set);

/* Once all have been added. Gives a bound on their numbers, which is UINT64_MAX if different sets
 * may tie. */
uint64_t setl_set_column_finish(SetColumn *column);

/* It never falls as the sets rise in order. */
uint64_t setl_set_column_number(const SetColumn *column, Value set);

#endif
