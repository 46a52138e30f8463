/* The workers of one program, and theirs in turn, draw memory from one fund as they need it. Equal
 * shares would waste most of it on uneven rounds, and dwindle with each level of a recursion.
 *
 * A purse counts what a worker and those below it have drawn, and is in memory that they share with
 * its parent. The topmost is the fund's own. All of this is safe in a signal's handler. */
#ifndef SETL_PARALLEL_PURSE_H
#define SETL_PARALLEL_PURSE_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct Purse {
    _Atomic int64_t drawn;
    struct Purse *above; /* NULL for the fund, */
    int64_t limit;       /* which alone has this */
} Purse;

static inline const Purse *setl_fund_of(const Purse *purse)
{
    while (purse->above)
        purse = purse->above;
    return purse;
}

/* Gives what the fund has then given out. */
static inline int64_t setl_purse_add(Purse *purse, int64_t bytes)
{
    int64_t total = 0;
    for (; purse; purse = purse->above)
        total = purse->drawn += bytes;
    return total;
}

/* Unless the fund would then have given out more than `most`. */
static inline bool setl_purse_draw(Purse *purse, int64_t bytes, int64_t most)
{
    if (setl_purse_add(purse, bytes) <= most)
        return true;
    setl_purse_add(purse, -bytes);
    return false;
}

/* For the parent of a worker that has been killed. */
static inline void setl_purse_empty(Purse *purse)
{
    setl_purse_add(purse->above, -atomic_exchange(&purse->drawn, 0));
}

#endif
