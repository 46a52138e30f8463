/* Allocation. Counting frees nearly everything, so memory goes round our own free lists, and the
 * collector supplies fresh memory and sweeps up what counting misses.
 *
 * There are lists for each number of granules up to FREE_LIST_MAX, then for four sizes in each
 * doubling up to LISTED_BYTES_MAX. Larger blocks go to and from the collector one by one, and the
 * largest by way of spares.h. */
#include "runtime/core/memory.h"

#include <gc/gc.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "runtime/core/collector.h"
#include "runtime/core/fault.h"
#include "runtime/core/machine.h"
#include "runtime/core/spares.h"
#include "runtime/core/stack.h"

enum {
    CELL_BYTES_MAX = FREE_LIST_MAX * GRANULE_BYTES,
    CELL_BYTES_LOG = 9,
    LISTED_BYTES_LOG = 16,
    LISTED_BYTES_MAX = 1 << LISTED_BYTES_LOG,
    REFILL_BYTES = 4096, /* about */
    STEPS_LOG = 2,
    BLOCK_LISTS = (LISTED_BYTES_LOG - CELL_BYTES_LOG) << STEPS_LOG,
};
_Static_assert(CELL_BYTES_MAX == 1 << CELL_BYTES_LOG, "block lists begin where cell lists end");

/* Sanitizers cannot see inside the collector's heap, so their builds take everything from malloc.
 */
#ifdef SETL_MALLOC
static const bool uses_malloc = true;
#else
static const bool uses_malloc = false;
#endif

/* Scanned and unscanned memory never mix. */
typedef struct {
    bool is_scanned;
    void **cells;
    void *blocks[BLOCK_LISTS];
} Pool;

void *setl_free_cells[FREE_LIST_MAX + 1];
size_t setl_recycled_granules;
size_t setl_bytes_taken;
CopyLog setl_copy_log;
void (*setl_on_shortage)(void);
void (*setl_on_allocation)(size_t bytes);

static void *unscanned_cells[FREE_LIST_MAX + 1];
static Pool scanned = {.is_scanned = true, .cells = setl_free_cells};
static Pool unscanned = {.cells = unscanned_cells};

static bool is_started;
static bool is_stressed; /* collect at each allocation */
static size_t heap_limit;
static bool is_limit_chosen;
static void (*when_confined)(void);
bool (*setl_memory_may_hold)(size_t bytes);
static void *reserve; /* given up so that running out of memory can still be reported */

/* Lets a collection reuse listed memory for other sizes. */
static void forget_lists(void)
{
    Pool *pools[] = {&scanned, &unscanned};
    for (size_t i = 0; i < 2; i++) {
        memset(pools[i]->cells, 0, sizeof setl_free_cells);
        memset(pools[i]->blocks, 0, sizeof pools[i]->blocks);
    }
}

void setl_memory_forget_lists(void)
{
    forget_lists();
    setl_spares_forget();
}

static void wipe_lists(void);

/* Wiping the lists costs a walk of them, so it waits until memory may run short. */
static void give_up_lists(void)
{
    if (GC_get_heap_size() > heap_limit / 2)
        wipe_lists();
    else
        forget_lists();
}

static void mark_lists(void)
{
    for (size_t i = 0; i <= FREE_LIST_MAX; i++)
        setl_collector_mark_list(unscanned.cells[i]);
    for (size_t i = 0; i < BLOCK_LISTS; i++)
        setl_collector_mark_list(unscanned.blocks[i]);
}

static void **list_for(Pool *pool, size_t room);

static bool lists_may_exceed(size_t bytes)
{
    enum { MOST_STEPS = 1 << 14 };
    Pool *pools[] = {&scanned, &unscanned};
    size_t listed = 0, steps = 0;
    for (size_t room = GRANULE_BYTES; room <= LISTED_BYTES_MAX; room = setl_block_room(room + 1))
        for (size_t i = 0; i < 2; i++)
            for (void *block = *list_for(pools[i], room); block; block = *(void **)block)
                if ((listed += room) > bytes || ++steps > MOST_STEPS)
                    return true;
    return false;
}

static void only_count(Kind kind, size_t size)
{
    (void)kind;
    (void)size;
}

static void report_copies(void)
{
    (void)fprintf(stderr, "copies: %" PRIu64 ", size: %" PRIu64 "\n", setl_copy_log.copies,
                  setl_copy_log.copied_size);
}

void setl_memory_start(void)
{
    if (is_started)
        return;
    is_started = true;
    /* Short of all there is, so that we fault before the system kills the process. */
    heap_limit = setl_machine_memory() / 8 * 7;
    setl_collector_start((FreeListHooks){give_up_lists, mark_lists, lists_may_exceed}, heap_limit);
    setl_stack_heed_collector();
    reserve = malloc(MEBIBYTE);
    is_stressed = getenv("SETL_GC_STRESS") != NULL;
    setl_recycled_granules = uses_malloc || is_stressed ? 0 : FREE_LIST_MAX;
    if (getenv("SETL_COUNT_COPIES")) {
        setl_copy_log.on_copy = only_count;
        (void)atexit(report_copies);
    }
}

void setl_memory_limit(size_t bytes)
{
    setl_memory_start();
    is_limit_chosen = true;
    heap_limit = bytes;
    setl_collector_limit(bytes);
    setl_stack_fit(bytes);
}

void setl_memory_add_roots(Value *first, size_t count)
{
    setl_memory_start();
    if (count)
        setl_collector_add_roots(first, first + count);
}

bool setl_memory_can_spare(size_t bytes)
{
    enum { SHARE = 8 };
    return setl_memory_in_use() + bytes * SHARE < heap_limit;
}

size_t setl_memory_in_use(void)
{
    return GC_get_heap_size() - GC_get_free_bytes() - setl_spare_bytes();
}

size_t setl_memory_left(void)
{
    size_t used = setl_memory_in_use() + setl_stack_depth();
    return used < heap_limit ? heap_limit - used : 0;
}

void setl_memory_confine(size_t bytes, void (*on_exhaustion)(void))
{
    heap_limit = setl_memory_in_use() + setl_stack_depth() + bytes;
    when_confined = on_exhaustion;
}

SETL_FAULTS static void out_of_memory(size_t bytes)
{
    if (when_confined)
        when_confined();
    free(reserve);
    reserve = NULL;
    if (is_limit_chosen)
        setl_fault("out of memory: %zu more bytes do not fit in the limit of %zu (--maxmem)", bytes,
                   heap_limit);
    setl_fault("out of memory: no room for %zu more bytes, with %zu MiB in use", bytes,
               setl_memory_in_use() / MEBIBYTE);
}

void setl_memory_require(size_t kept, size_t scratch)
{
    setl_memory_start();
    if (kept > heap_limit)
        out_of_memory(kept);
    void *volatile trial = malloc(scratch);
    if (!trial)
        out_of_memory(scratch);
    free(trial);
}

/* Advises the system about the whole pages of this size in a block of at least two. */
static void advise(char *block, size_t bytes, size_t page, int advice)
{
    size_t skipped = -(uintptr_t)block % page;
    (void)madvise(block + skipped, (bytes - skipped) / page * page, advice);
}

/* The collector keeps its heap within the limit. But a deep stack takes from the same memory, and a
 * host's collector has only the host's limit. */
static bool has_room(size_t bytes)
{
    size_t depth = setl_stack_depth();
    if (depth < MEBIBYTE && setl_collector_is_ours() && !when_confined)
        return true;
    size_t total = setl_memory_in_use() + depth + bytes;
    return total <= (heap_limit > FIRST_HEAP_BYTES ? heap_limit : FIRST_HEAP_BYTES) &&
           (!setl_memory_may_hold || setl_memory_may_hold(total));
}

/* After a failure to allocate: collects for one more try, or faults if that has been had. */
static void make_room(size_t bytes, bool *has_tried)
{
    if (*has_tried)
        out_of_memory(bytes);
    *has_tried = true;
    if (setl_on_shortage)
        setl_on_shortage();
    setl_spares_free();
    setl_collector_exhaust();
}

/* A program that has used much memory will likely use more, and huge pages spare it most page
 * faults and misses of the TLB. The collector hands out each part of its heap from the bottom up.
 * Advice that strays past the end of one does no harm. */
static void advise_heap_after(const void *fresh)
{
    static uintptr_t advised;
    uintptr_t next = ((uintptr_t)fresh | (HUGE_PAGE - 1)) + 1;
    if (next == advised || uses_malloc || !setl_collector_is_ours() ||
        setl_memory_in_use() < 2 * HUGE_PAGE)
        return;
    advised = next;
    (void)madvise((void *)next, 2 * HUGE_PAGE, MADV_HUGEPAGE);
}

static void *try_block(const Pool *pool, size_t bytes)
{
    if (uses_malloc)
        return malloc(bytes);
    return has_room(bytes) ? setl_collector_block(bytes, pool->is_scanned) : NULL;
}

static void *fresh_block(const Pool *pool, size_t bytes)
{
    setl_memory_start();
    if (bytes > heap_limit)
        out_of_memory(bytes);
    if (is_stressed)
        GC_gcollect();
    void *block = bytes >= SPARE_BYTES_MIN ? setl_spare_take(bytes, pool->is_scanned) : NULL;
    if (!block)
        setl_spares_make_way(bytes);
    for (bool has_tried = false; !block && !(block = try_block(pool, bytes));)
        make_room(bytes, &has_tried);
    setl_bytes_taken += bytes;
    if (setl_on_allocation)
        setl_on_allocation(bytes);
    if (bytes >= 2 * HUGE_PAGE)
        advise(block, bytes, HUGE_PAGE, MADV_HUGEPAGE);
    else if (bytes <= LISTED_BYTES_MAX)
        advise_heap_after(block);
    return block;
}

static size_t list_length(void *list)
{
    size_t length = 0;
    for (; list; list = *(void **)list)
        length++;
    return length;
}

/* The first cells of each size are the ones that a small program uses over and over, and the
 * collector starts with the last of a page. A vector that reaches from there into a page that has
 * never been touched costs hundreds of cycles, even if those lanes are masked. */
static void pass_over_page_end(void **list, size_t bytes)
{
    enum { SMALL_PROGRAM_BYTES = 1 << 20, PAGE = 4096, VECTOR_BYTES = 64 };
    while (setl_bytes_taken < SMALL_PROGRAM_BYTES && *(void **)*list &&
           (uintptr_t)*list % PAGE + bytes + VECTOR_BYTES > PAGE)
        *list = *(void **)*list;
}

static void *refill(Pool *pool, size_t granules)
{
    size_t bytes = granules * GRANULE_BYTES;
    void **list = &pool->cells[granules];
    if (!setl_recycled_granules) {
        void **cell = fresh_block(pool, bytes);
        *cell = NULL;
        return *list = cell;
    }
    setl_spares_make_way(bytes);
    for (bool has_tried = false;; make_room(bytes, &has_tried)) {
        if (has_room(bytes))
            setl_collector_cells(list, bytes, pool->is_scanned);
        if (*list)
            break;
    }
    pass_over_page_end(list, bytes);
    setl_bytes_taken += REFILL_BYTES;
    if (setl_on_allocation)
        setl_on_allocation(bytes * list_length(*list));
    advise_heap_after(*list);
    return *list;
}

void *setl_refill_cells(size_t granules)
{
    return refill(&scanned, granules);
}

void setl_memory_discard(void *block)
{
    if (uses_malloc) {
        free(block);
        return;
    }
    size_t bytes = GC_size(block);
    if (is_stressed)
        memset(block, 0xd0, bytes);
    setl_collector_free(block, bytes);
}

/* The logarithm of the step between the listed sizes near `bytes`. */
static unsigned step_log(size_t bytes)
{
    return 63 - (unsigned)__builtin_clzl(bytes - 1) - STEPS_LOG;
}

size_t setl_block_room(size_t bytes)
{
    if (bytes <= CELL_BYTES_MAX)
        return bytes ? setl_granules(bytes) * GRANULE_BYTES : GRANULE_BYTES;
    if (bytes > LISTED_BYTES_MAX)
        return bytes;
    return ((bytes - 1) | (((size_t)1 << step_log(bytes)) - 1)) + 1;
}

/* `room` is a result of setl_block_room, up to LISTED_BYTES_MAX. */
static void **list_for(Pool *pool, size_t room)
{
    if (room <= CELL_BYTES_MAX)
        return &pool->cells[room / GRANULE_BYTES];
    unsigned step = step_log(room);
    size_t doublings = step + STEPS_LOG - CELL_BYTES_LOG;
    return &pool->blocks[(doublings << STEPS_LOG) + ((room - 1) >> step) - (1 << STEPS_LOG)];
}

static inline void *take(Pool *pool, size_t bytes)
{
    size_t room = setl_block_room(bytes);
    if (room > LISTED_BYTES_MAX)
        return fresh_block(pool, room);
    void **list = list_for(pool, room);
    void *block = *list;
    if (UNLIKELY(!block)) {
        if (room > CELL_BYTES_MAX)
            return fresh_block(pool, room);
        block = refill(pool, room / GRANULE_BYTES);
    }
    memcpy(list, block, sizeof block);
    __builtin_prefetch(*list); /* what a large structure has left lies scattered */
    return block;
}

static inline void give_back(Pool *pool, void *block, size_t bytes)
{
    if (!block)
        return;
    if (bytes > LISTED_BYTES_MAX || !setl_recycled_granules) {
        if (bytes >= SPARE_BYTES_MIN && setl_recycled_granules)
            setl_spare_keep(block, bytes, pool->is_scanned);
        else
            setl_memory_discard(block);
        return;
    }
    void **list = list_for(pool, setl_block_room(bytes));
    memcpy(block, list, sizeof block);
    *list = block;
}

void *setl_block_new(size_t bytes)
{
    return take(&scanned, bytes);
}

void setl_block_free(void *block, size_t bytes)
{
    give_back(&scanned, block, bytes);
}

void setl_memory_outgrow(void *block, size_t bytes)
{
    /* A size that comes round again is likely to be wanted once more, and keeps its pages. */
    static size_t largest_outgrown;
    if (bytes > largest_outgrown && bytes >= SPARE_BYTES_MIN && !uses_malloc) {
        largest_outgrown = bytes;
        setl_release_pages(block, bytes);
    }
}

void *setl_bytes_new(size_t bytes)
{
    return take(&unscanned, bytes);
}

void setl_bytes_free(void *block, size_t bytes)
{
    give_back(&unscanned, block, bytes);
}

/* Calls `visit` on each list, with the size of its members, and gives the sum of the results. */
static size_t each_list(size_t (*visit)(void **list, size_t room))
{
    size_t sum = 0;
    for (size_t room = GRANULE_BYTES; room <= LISTED_BYTES_MAX; room = setl_block_room(room + 1))
        sum += visit(list_for(&scanned, room), room) + visit(list_for(&unscanned, room), room);
    return sum;
}

static size_t measure_list(void **list, size_t room)
{
    return list_length(*list) * room;
}

size_t setl_memory_listed(void)
{
    return each_list(measure_list) + setl_spare_bytes();
}

/* Or one stale pointer to a member would keep the rest of the list, and all that they once held. */
static size_t wipe_list(void **list, size_t room)
{
    for (void *block; (block = *list);) {
        memcpy(list, block, sizeof block);
        memset(block, 0, room);
    }
    return 0;
}

static void wipe_lists(void)
{
    each_list(wipe_list);
}

void setl_memory_drop_lists(void)
{
    wipe_lists();
    setl_spares_free();
}
