/* The kernel can count a process's private pages, but slowly. So it is asked only when a cheap
 * upper bound on their growth says that the allowance may have gone. */
#include "runtime/parallel/allowance.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { KIBIBYTE = 1024, LEAST_STEP_FRACTION = 8 };

static size_t allowance;
static size_t next_count; /* the bound at which to ask */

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

void setl_allowance_start(size_t bytes)
{
    allowance = bytes;
    next_count = growth_bound() + bytes;
}

bool setl_allowance_is_kept(void)
{
    size_t bound = growth_bound();
    if (bound < next_count)
        return true;
    size_t used = private_bytes();
    if (used > allowance)
        return false;
    next_count = bound + allowance - used + allowance / LEAST_STEP_FRACTION;
    return true;
}
