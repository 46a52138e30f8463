#include "runtime/parallel/shares.h"

#include <stdlib.h>

#include "runtime/core/machine.h"
#include "runtime/core/memory.h"
#include "runtime/parallel/settings.h"

enum {
    LEAST_ALLOWANCE = 4 * MEBIBYTE,
    OWN_SHARE = 4, /* this process keeps a quarter of the memory that is left */
    PLENTY = 3,    /* times what is in use */
    LARGEST_TRAY = 256 * MEBIBYTE,
    TRAY_SHARE = 8, /* of a worker's */
};

static struct {
    size_t allowance, ceiling;
    size_t tray_bytes; /* that each may take; 0 if these workers have none */
    Tray **trays;      /* the one for briefs, and then each seat's */
    unsigned trays_made;
} shares;

static size_t memory_left(void)
{
    return setl_memory_left() / (setl_parallel.ranks_here ? setl_parallel.ranks_here : 1);
}

static Tray *tray_at(unsigned place)
{
    if (!shares.tray_bytes)
        return NULL;
    if (!shares.trays[place])
        shares.trays[place] = setl_tray_new(shares.tray_bytes);
    if (place >= shares.trays_made)
        shares.trays_made = place + 1;
    return shares.trays[place];
}

/* Each worker pays for its own, and for its part of the one for briefs. */
static void set_trays_aside(unsigned seats)
{
    if (!shares.trays && !(shares.trays = (Tray **)calloc(SETL_JOBS_MAX + 1, sizeof(Tray *))))
        return;
    size_t share = shares.allowance / TRAY_SHARE;
    shares.tray_bytes = share < LARGEST_TRAY ? share : LARGEST_TRAY;
    shares.allowance -= shares.tray_bytes + shares.tray_bytes / seats;
    tray_at(0);
}

unsigned setl_shares_divide(unsigned seats, bool with_trays)
{
    size_t left = memory_left(), theirs = left - left / OWN_SHARE;
    if (theirs / LEAST_ALLOWANCE < seats)
        seats = (unsigned)(theirs / LEAST_ALLOWANCE);
    shares.allowance = seats ? theirs / seats : 0;
    shares.ceiling = setl_memory_in_use() + left / OWN_SHARE;
    shares.tray_bytes = 0;
    if (with_trays && seats)
        set_trays_aside(seats);
    for (unsigned place = 0; place < shares.trays_made; place++)
        setl_tray_limit(shares.trays[place], place <= seats ? shares.tray_bytes : 0);
    return seats;
}

size_t setl_shares_allowance(void)
{
    return shares.allowance;
}

bool setl_shares_are_outgrown(void)
{
    return setl_memory_in_use() > shares.ceiling;
}

bool setl_shares_are_plentiful(void)
{
    return memory_left() / PLENTY > setl_memory_in_use();
}

Tray *setl_shares_tray_of(unsigned seat)
{
    return tray_at(seat + 1);
}

Tray *setl_shares_tray_for_briefs(void)
{
    return shares.tray_bytes ? shares.trays[0] : NULL;
}

void setl_shares_shrink_trays(void)
{
    for (unsigned place = 0; place < shares.trays_made; place++)
        setl_tray_shrink(shares.trays[place]);
}

void setl_shares_forget(void)
{
    memset(&shares, 0, sizeof shares);
}
