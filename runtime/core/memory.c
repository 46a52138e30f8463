/* Allocation. Counting frees nearly everything, so memory goes round our own free lists, and the
 * collector supplies fresh memory and sweeps up what counting misses.
 *
 * There are lists for each number of granules up to FREE_LIST_MAX, then for four sizes in each
 * doubling up to LISTED_BYTES_MAX. Larger blocks go to and from the collector one by one. */
#include "runtime/core/memory.h"

#define GC_THREADS
#define GC_NO_THREAD_REDIRECTS
#include <gc/gc.h>
#include <gc/gc_inline.h>
#include <gc/gc_mark.h>

#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "runtime/core/fault.h"

#define MEBIBYTE ((size_t)1 << 20)
#define HUGE_PAGE (2 * MEBIBYTE)

/* A larger block gives its pages back when it is freed, and so does a smaller one that is outgrown.
 */
#define RESIDENT_BYTES_MAX (16 * MEBIBYTE)
#define OUTGROWN_BYTES_MIN (MEBIBYTE / 2)

enum {
    CELL_BYTES_MAX = FREE_LIST_MAX * GRANULE_BYTES,
    CELL_BYTES_LOG = 9,
    LISTED_BYTES_LOG = 16,
    LISTED_BYTES_MAX = 1 << LISTED_BYTES_LOG,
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
    int gc_kind;
    void **cells;
    void *blocks[BLOCK_LISTS];
} Pool;

void *setl_free_cells[FREE_LIST_MAX + 1];
size_t setl_recycled_granules;
CopyLog setl_copy_log;
void (*setl_on_allocation)(size_t bytes);

static void *unscanned_cells[FREE_LIST_MAX + 1];
static Pool scanned = {.cells = setl_free_cells};
static Pool unscanned = {.gc_kind = GC_I_PTRFREE, .cells = unscanned_cells};

static bool is_started;
static bool is_stressed; /* collect at each allocation */
static size_t heap_limit;
static bool is_limit_chosen;
static void *reserve; /* given up so that running out of memory can still be reported */
static GC_start_callback_proc host_start_callback;

/* Lets a collection reuse listed memory for other sizes. It would not follow the links of the
 * unscanned lists in any case. */
static void forget_lists(void)
{
    Pool *pools[] = {&scanned, &unscanned};
    for (size_t i = 0; i < 2; i++) {
        memset(pools[i]->cells, 0, sizeof setl_free_cells);
        memset(pools[i]->blocks, 0, sizeof pools[i]->blocks);
    }
    if (host_start_callback)
        host_start_callback();
}

/* The memory of the machine, or of the container if that is less. */
static size_t machine_memory(void)
{
    size_t bytes = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    int file = open("/sys/fs/cgroup/memory.max", O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return bytes;
    char text[32] = {0};
    size_t allowed = read(file, text, sizeof text - 1) > 0 ? strtoull(text, NULL, 10) : 0;
    close(file);
    return allowed && allowed < bytes ? allowed : bytes;
}

static void report_copies(void)
{
    (void)fprintf(stderr, "copies: %" PRIu64 ", size: %" PRIu64 "\n", setl_copy_log.copies,
                  setl_copy_log.copied_size);
}

/* A host that started the collector itself keeps its own settings. */
static void start_collector(void)
{
    if (GC_is_init_called())
        return;
    GC_set_all_interior_pointers(0);
    GC_set_markers_count(1);
    GC_set_handle_fork(1);
    GC_set_dont_precollect(1);
    GC_set_free_space_divisor(1);
    GC_set_min_bytes_allocd(16 * MEBIBYTE);
    GC_set_max_retries(1);
    /* By default it takes SIGXCPU and SIGPWR, and a limit on processor time would go unheeded. */
    GC_set_thr_restart_signal(SIGRTMAX - 2);
    GC_set_suspend_signal(SIGRTMAX - 1);
    GC_set_warn_proc(GC_ignore_warn_proc);
    GC_init();
    /* Pages cost nothing until they are used, and a short program then never collects. */
    GC_expand_hp(8 * MEBIBYTE);
}

static void set_heap_limit(size_t bytes)
{
    is_limit_chosen = bytes != 0;
    /* Short of all there is, so that we fault before the system kills the process. */
    heap_limit = bytes ? bytes : machine_memory() / 8 * 7;
    GC_set_max_heap_size(heap_limit);
}

void setl_memory_start(void)
{
    if (is_started)
        return;
    is_started = true;
    start_collector();
    scanned.gc_kind = (int)GC_new_kind(GC_new_free_list(), GC_DS_LENGTH, 1, 0);
    host_start_callback = GC_get_start_callback();
    GC_set_start_callback(forget_lists);
    set_heap_limit(0);
    reserve = malloc(MEBIBYTE);
    is_stressed = getenv("SETL_GC_STRESS") != NULL;
    setl_recycled_granules = uses_malloc || is_stressed ? 0 : FREE_LIST_MAX;
    if (getenv("SETL_COUNT_COPIES"))
        (void)atexit(report_copies);
}

void setl_memory_limit(size_t bytes)
{
    setl_memory_start();
    set_heap_limit(bytes);
}

void setl_memory_add_roots(Value *first, size_t count)
{
    setl_memory_start();
    if (count)
        GC_add_roots(first, first + count);
}

bool setl_memory_can_spare(size_t bytes)
{
    enum { SHARE = 8 };
    return setl_memory_in_use() + bytes * SHARE < heap_limit;
}

size_t setl_memory_in_use(void)
{
    return GC_get_heap_size() - GC_get_free_bytes();
}

SETL_FAULTS static void out_of_memory(size_t bytes)
{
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

static void *fresh_block(const Pool *pool, size_t bytes)
{
    setl_memory_start();
    if (bytes > heap_limit)
        out_of_memory(bytes);
    if (is_stressed)
        GC_gcollect();
    void *block = uses_malloc ? malloc(bytes) : GC_generic_malloc(bytes, pool->gc_kind);
    if (!block)
        out_of_memory(bytes);
    if (setl_on_allocation)
        setl_on_allocation(bytes);
    if (bytes >= 2 * HUGE_PAGE)
        advise(block, bytes, HUGE_PAGE, MADV_HUGEPAGE);
    return block;
}

static size_t list_length(void *list)
{
    size_t length = 0;
    for (; list; list = *(void **)list)
        length++;
    return length;
}

static void *refill(Pool *pool, size_t granules)
{
    size_t bytes = granules * GRANULE_BYTES;
    void *cells = NULL;
    if (setl_recycled_granules) {
        GC_generic_malloc_many(bytes, pool->gc_kind, &cells);
        if (!cells)
            out_of_memory(bytes);
        if (setl_on_allocation)
            setl_on_allocation(bytes * list_length(cells));
    } else {
        cells = fresh_block(pool, bytes);
        *(void **)cells = NULL;
    }
    pool->cells[granules] = cells;
    return cells;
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
    if (is_stressed)
        memset(block, 0xd0, GC_size(block));
    GC_free(block);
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
    return block;
}

static inline void give_back(Pool *pool, void *block, size_t bytes)
{
    if (!block)
        return;
    if (bytes > LISTED_BYTES_MAX || !setl_recycled_granules) {
        if (bytes > RESIDENT_BYTES_MAX)
            advise(block, bytes, HUGE_PAGE, MADV_DONTNEED);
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
    if (bytes > largest_outgrown && bytes >= OUTGROWN_BYTES_MIN && !uses_malloc) {
        largest_outgrown = bytes;
        advise(block, bytes, (size_t)sysconf(_SC_PAGESIZE), MADV_DONTNEED);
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

void setl_note_copy(Kind kind, size_t size)
{
    setl_copy_log.copies++;
    setl_copy_log.copied_size += size;
    if (UNLIKELY(setl_copy_log.on_copy))
        setl_copy_log.on_copy(kind, size);
}
