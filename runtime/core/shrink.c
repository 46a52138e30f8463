/* When to give memory back, and how. */
#include "runtime/core/shrink.h"

#include <errno.h>
#include <gc/gc.h>
#include <malloc.h>
#include <time.h>

#include "runtime/core/collector.h"
#include "runtime/core/machine.h"
#include "runtime/core/memory.h"
#include "runtime/core/stack.h"

#define WORTH_RETURNING (32 * MEBIBYTE)

enum {
    LEAST_PAUSE = 50, /* milliseconds between looks */
    PAUSE_PER_COST = 20,
    /* The collector unmaps only what has stayed free through this many collections. */
    UNMAPPING_ROUNDS = 3,
};

static int64_t next_look;

static int64_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

static bool is_large(void)
{
    return GC_get_heap_size() >= WORTH_RETURNING || setl_stack_was_deep();
}

/* Only when most of the heap is unused, so that what is returned pays for marking the rest. A
 * host's collector gets our lists, and runs when the host sees fit. */
static void shrink_heap(void)
{
    size_t unused = setl_memory_listed() + (setl_collector_is_ours() ? GC_get_free_bytes() : 0);
    if (unused < WORTH_RETURNING || unused < GC_get_heap_size() / 2)
        return;
    setl_memory_drop_lists();
    if (!setl_collector_is_ours())
        return;
    for (int i = 0; i < UNMAPPING_ROUNDS; i++)
        GC_gcollect_and_unmap();
    malloc_trim(0);
}

static void look(void)
{
    int saved_errno = errno;
    int64_t start = now();
    setl_stack_shrink();
    shrink_heap();
    int64_t end = now();
    next_look = end + LEAST_PAUSE + PAUSE_PER_COST * (end - start);
    errno = saved_errno;
}

void setl_shrink_before_wait(struct pollfd *polls, nfds_t count, int64_t timeout)
{
    if (!is_large())
        return;
    int64_t pause = next_look - now();
    if (pause <= 0 || ((timeout < 0 || timeout > pause) && poll(polls, count, (int)pause) == 0))
        look();
}

void setl_shrink_if_due(void)
{
    setl_shrink_before_wait(NULL, 0, 0);
}
