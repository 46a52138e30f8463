/* The kernel can count a process's private pages, but slowly. So it is asked only when a cheap
 * upper bound on their growth says that the allowance may have gone. */
#include "runtime/parallel/allowance.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "runtime/core/machine.h"
#include "runtime/core/memory.h"
#include "runtime/core/stack.h"

enum {
    KIBIBYTE = 1024,
    LEAST_STEP = MEBIBYTE,
    SPARE_FRACTION = 4, /* of the fund may be drawn before it is needed */
    GRACE_FRACTION = 8, /* of its pages may be added before they are counted again */
};

static struct {
    Purse *purse;
    int64_t limit;
    _Atomic size_t allowance;
    size_t inherited; /* of its heap and stack */
    size_t uncounted; /* the part of the bound that is known to be no growth */
} own;

Footprint setl_footprint(void)
{
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    return (Footprint){(size_t)usage.ru_maxrss * KIBIBYTE,
                       (size_t)usage.ru_minflt * (size_t)getpagesize()};
}

/* A copied page is a fault, and new pages, which may be huge, raise the peak. */
static size_t growth_bound(void)
{
    Footprint footprint = setl_footprint();
    return footprint.peak + footprint.faulted;
}

static size_t private_bytes(void)
{
    static const char label[] = "Private_Dirty:";
    char text[2 * KIBIBYTE] = "";
    int fd = open("/proc/self/smaps_rollup", O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return 0;
    const char *line = read(fd, text, sizeof text - 1) > 0 ? strstr(text, label) : NULL;
    close(fd);
    return line ? strtoul(line + strlen(label), NULL, 10) * KIBIBYTE : 0;
}

/* Has the allowance be at least `bytes`, if that leaves the fund within this part of its limit. */
static bool raise_to(size_t bytes, int64_t fraction)
{
    if (bytes <= own.allowance)
        return true;
    size_t more = bytes - own.allowance;
    if (!setl_purse_draw(own.purse, (int64_t)more, own.limit / fraction))
        return false;
    own.allowance += more;
    return true;
}

static bool draws_to_spare(size_t bytes)
{
    return bytes <= own.allowance || raise_to(bytes + bytes / 2 + LEAST_STEP, SPARE_FRACTION);
}

static bool covers(size_t bytes)
{
    return draws_to_spare(bytes) || raise_to(bytes, 1);
}

static bool may_hold(size_t bytes)
{
    return bytes <= own.inherited || covers(bytes - own.inherited);
}

void setl_allowance_start(Purse *purse, void (*on_exhaustion)(void))
{
    own.purse = purse;
    own.limit = setl_fund_of(purse)->limit;
    own.allowance = 0;
    own.inherited = setl_memory_in_use() + setl_stack_depth();
    own.uncounted = growth_bound();
    setl_memory_confine((size_t)own.limit, on_exhaustion);
    setl_memory_may_hold = may_hold;
}

Purse *setl_own_purse(void)
{
    return own.purse;
}

bool setl_allowance_is_kept(void)
{
    size_t bound = growth_bound();
    if (bound <= own.uncounted || draws_to_spare(bound - own.uncounted))
        return true;
    size_t used = private_bytes(), grace = used / GRACE_FRACTION + LEAST_STEP;
    own.uncounted = bound + grace > used ? bound + grace - used : 0;
    return covers(used);
}
