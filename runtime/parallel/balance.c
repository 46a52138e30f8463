#include "runtime/parallel/balance.h"

#include <math.h>
#include <sys/resource.h>

#include "runtime/core/memory.h"
#include "runtime/parallel/history.h"

enum {
    LOSS_SHARE = 50,
    FIRST_LOSS = 3 * MILLISECOND, /* forks that only later splits repay */
    LARGE_GAIN = 4,               /* times the losses: it is worth a try regardless */
};

static struct {
    double gained;
    bool counts_faults;
    double faults; /* when the last split ended */
} balance;

/* Other than those that have brought in new memory. */
static double faults_so_far(void)
{
    enum { KIBIBYTES_A_PAGE = PAGE_BYTES / 1024 };
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_minflt - (double)usage.ru_maxrss / KIBIBYTES_A_PAGE;
}

static void charge_faults(void)
{
    double most = (double)setl_memory_in_use() / PAGE_BYTES;
    if (balance.counts_faults)
        balance.gained -= fmin(fmax(faults_so_far() - balance.faults, 0), most) * PAGE_COPY;
    balance.counts_faults = false;
}

void setl_balance_add(double gain)
{
    charge_faults();
    balance.gained += gain;
    balance.counts_faults = true;
    balance.faults = faults_so_far();
}

bool setl_balance_allows(double gain)
{
    charge_faults();
    double lost = -balance.gained;
    return lost <= FIRST_LOSS + (double)setl_work_time() / LOSS_SHARE || gain >= LARGE_GAIN * lost;
}

void setl_balance_forget(void)
{
    balance.gained = 0;
    balance.counts_faults = false;
}
