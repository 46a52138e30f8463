#include "runtime/parallel/shares.h"

#include <stdlib.h>
#include <sys/mman.h>

#include "runtime/core/machine.h"
#include "runtime/core/memory.h"
#include "runtime/parallel/allowance.h"
#include "runtime/parallel/settings.h"

enum {
    LEAST_PER_SEAT = 4 * MEBIBYTE,
    OWN_SHARE = 4, /* this process keeps a quarter of the memory that is left */
    PLENTY = 3,    /* times what is in use */
    LARGEST_TRAY = 256 * MEBIBYTE,
    TRAY_SHARE = 8, /* of an equal share */
};

static struct {
    Purse *fund;
    size_t ceiling;
    size_t tray_bytes; /* that each may take; 0 if these workers have none */
    Tray **trays;      /* the one for briefs, and then each seat's */
    unsigned trays_made;
} shares;

static size_t memory_left(void)
{
    if (setl_own_purse()) {
        const Purse *fund = setl_fund_of(setl_own_purse());
        int64_t left = fund->limit - fund->drawn;
        return left > 0 ? (size_t)left : 0;
    }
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

/* Gives the bytes for all of them: one for each seat, and one for briefs. */
static size_t set_trays_aside(size_t theirs, unsigned seats)
{
    if (!shares.trays && !(shares.trays = (Tray **)calloc(SETL_JOBS_MAX + 1, sizeof(Tray *))))
        return 0;
    size_t share = theirs / seats / TRAY_SHARE;
    shares.tray_bytes = share < LARGEST_TRAY ? share : LARGEST_TRAY;
    tray_at(0);
    return shares.tray_bytes * (seats + 1);
}

static unsigned seats_within(size_t bytes, unsigned seats)
{
    return bytes / LEAST_PER_SEAT < seats ? (unsigned)(bytes / LEAST_PER_SEAT) : seats;
}

static bool open_fund(void)
{
    if (!shares.fund || shares.fund == MAP_FAILED)
        shares.fund =
            mmap(NULL, sizeof(Purse), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return shares.fund != MAP_FAILED;
}

unsigned setl_shares_divide(unsigned seats, bool with_trays)
{
    if (setl_own_purse())
        return seats_within(memory_left(), seats);
    if (!open_fund())
        return 0;
    size_t left = memory_left(), theirs = left - left / OWN_SHARE;
    seats = seats_within(theirs, seats);
    shares.ceiling = setl_memory_in_use() + left / OWN_SHARE;
    shares.tray_bytes = 0;
    if (with_trays && seats)
        theirs -= set_trays_aside(theirs, seats);
    for (unsigned place = 0; place < shares.trays_made; place++)
        setl_tray_limit(shares.trays[place], place <= seats ? shares.tray_bytes : 0);
    shares.fund->limit = (int64_t)theirs;
    return seats;
}

Purse *setl_shares_purse(void)
{
    return setl_own_purse() ? setl_own_purse() : shares.fund;
}

bool setl_shares_are_outgrown(void)
{
    return !setl_own_purse() && setl_memory_in_use() > shares.ceiling;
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
