#include "runtime/parallel/balance.h"

#include <math.h>
#include <string.h>

#include "runtime/core/memory.h"
#include "runtime/parallel/allowance.h"
#include "runtime/parallel/history.h"

enum {
    LOSS_SHARE = 50,
    FIRST_LOSS = 3 * MILLISECOND, /* forks that only later splits repay */
    LARGE_GAIN = 2,               /* times the losses: it is worth a try regardless */
    LOAD_SAMPLE = 10 * MILLISECOND,
};

static struct {
    double saved, spent; /* processor time, and wall time */
    double waiting;      /* for each unit of work on one core, when that was last measured */
    Moment refused;      /* since when no loop has been split; all 0 if one has */
    bool counts_faults;
    double faults; /* when the last split ended */
} balance;

/* Other than those that have brought in new memory. */
static double faults_so_far(void)
{
    Footprint footprint = setl_footprint();
    return ((double)footprint.faulted - (double)footprint.peak) / PAGE_BYTES;
}

static void charge_faults(void)
{
    double most = (double)setl_memory_in_use() / PAGE_BYTES;
    if (balance.counts_faults)
        balance.saved -= fmin(fmax(faults_so_far() - balance.faults, 0), most) * PAGE_COPY;
    balance.counts_faults = false;
}

/* One split that was held up for long must not stop all the rest. */
void setl_balance_add(double serial, double wall)
{
    charge_faults();
    balance.saved += serial;
    balance.spent += fmin(wall, (2 * serial + MILLISECOND) * (1 + balance.waiting));
    balance.refused = (Moment){0};
    balance.counts_faults = true;
    balance.faults = faults_so_far();
}

/* On a busy machine the serial loop would have had to wait too. */
static void measure_waiting(Moment now)
{
    int64_t work = now.work - balance.refused.work;
    if (!balance.refused.wall)
        balance.refused = now;
    else if (work >= LOAD_SAMPLE)
        balance.waiting = fmax((double)(now.wall - balance.refused.wall) / (double)work - 1, 0);
}

bool setl_balance_allows(double gain)
{
    charge_faults();
    Moment now = setl_moment_now();
    double lost = balance.spent / (1 + balance.waiting) - balance.saved;
    if (lost <= FIRST_LOSS + (double)now.work / LOSS_SHARE || gain >= LARGE_GAIN * lost)
        return true;
    measure_waiting(now);
    return false;
}

void setl_balance_forget(void)
{
    memset(&balance, 0, sizeof balance);
}
