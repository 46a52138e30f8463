/* The Boehm collector, as memory.c uses it.
 *
 * A host may have started it, and then keeps its settings. So it may be incremental, and another
 * thread may stop ours anywhere in order to collect. */
#ifndef SETL_CORE_COLLECTOR_H
#define SETL_CORE_COLLECTOR_H

#include <stdbool.h>
#include <stddef.h>

#define FIRST_HEAP_BYTES ((size_t)8 << 20)

/* What the collector asks of free lists. */
typedef struct {
    void (*forget)(void);             /* before a full collection that our own thread makes */
    void (*mark)(void);               /* in each collection, whichever thread makes it */
    bool (*may_exceed)(size_t bytes); /* it takes a bounded time */
} FreeListHooks;

/* Starts the collector, with this limit on its heap, or joins one that has been started. */
void setl_collector_start(FreeListHooks hooks, size_t heap_limit);

void setl_collector_limit(size_t heap_limit);

/* The runtime passes from one thread to another. A thread that has left is neither scanned nor
 * stopped by collections, unless the host registered it. */
void setl_collector_leave(void);
void setl_collector_join(void);

/* Whether we started it. */
bool setl_collector_is_ours(void);

/* Why the host's collector cannot hold values, or NULL. */
const char *setl_collector_objection(void);

void setl_collector_add_roots(void *first, void *end);

/* NULL if there is no room. A block that is scanned need not be cleared. */
void *setl_collector_block(size_t bytes, bool is_scanned);
void setl_collector_free(void *block, size_t bytes);

/* Fills an empty list with cells, unless there is no room. */
void setl_collector_cells(void **list, size_t bytes, bool is_scanned);

/* For the `mark` hook: keeps the members of a list whose links the collector does not follow. */
void setl_collector_mark_list(void *list);

/* Takes back all that is garbage, which may need several collections. */
void setl_collector_exhaust(void);

#endif
