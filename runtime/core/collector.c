/* Starting or joining the collector, and telling it where values are. */
#include "runtime/core/collector.h"

#define GC_THREADS
#define GC_NO_THREAD_REDIRECTS
#include <gc/gc.h>
#include <gc/gc_inline.h>
#include <gc/gc_mark.h>

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "runtime/core/fault.h"
#include "runtime/core/loader.h"
#include "runtime/core/machine.h"

#define LEAST_BETWEEN_COLLECTIONS (16 * MEBIBYTE)

/* The collector clears all memory that it scans, which would make a large block resident long
 * before it is filled. So one of these is taken as unscanned, and its contents count as roots until
 * it is freed or collected. The collector has room for only so many ranges at once, so a
 * block adds a slot only while there are fewer than one for each LARGE_BYTES_STEP of its size. */
enum { LARGE_BYTES_MIN = 1 << 16, LARGE_BYTES_STEP = 1 << 11, LARGE_BLOCKS_MAX = 1024 };

typedef struct {
    GC_hidden_pointer block; /* 0 in a free slot; the collector clears it if the block dies */
    size_t bytes;
} LargeBlock;

/* The collector's own table of roots holds only a few thousand ranges. */
typedef struct Roots {
    void *first, *end;
    struct Roots *next;
} Roots;

static struct {
    bool is_ours;
    pthread_t thread;
    bool has_registered; /* that thread, which the host had not */
    int scanned_kind;
    FreeListHooks hooks;
    GC_start_callback_proc other_start_callback;
    GC_push_other_roots_proc push_other_roots;
    size_t heap_limit;
    bool may_put_off;                /* an allocation is under way, and no collection */
    size_t collected_at, put_off_to; /* sizes of the heap */
    Roots *roots;
    size_t slots_used; /* no slot beyond these has ever held a block */
    LargeBlock large[LARGE_BLOCKS_MAX];
} collector;

/* Counting leaves most programs no garbage, and then marking a growing heap again and again is all
 * waste. So a collection that is due is put off, within bounds, if the last one found little and
 * the free lists have little to give back. */
static int puts_off_collection(void)
{
    enum { MOST_GROWTH = 12, LITTLE = 16, NEAR_LIMIT = 4, LOOKS_IN_A_DOUBLING = 4 };
    size_t heap = GC_get_heap_size();
    if (!collector.may_put_off || heap >= collector.collected_at * MOST_GROWTH ||
        heap > collector.heap_limit / NEAR_LIMIT)
        return false;
    if (heap < collector.put_off_to)
        return true;
    struct GC_prof_stats_s past;
    GC_get_prof_stats_unsafe(&past, sizeof past);
    if (past.bytes_reclaimed_since_gc > collector.collected_at / LITTLE ||
        collector.hooks.may_exceed(heap / LITTLE))
        return false;
    collector.put_off_to = heap + heap / LOOKS_IN_A_DOUBLING;
    return true;
}

static void before_full_collection(void)
{
    collector.may_put_off = false;
    collector.collected_at = GC_get_heap_size();
    collector.put_off_to = 0;
    if (pthread_equal(pthread_self(), collector.thread))
        collector.hooks.forget();
    if (collector.other_start_callback)
        collector.other_start_callback();
}

static void push_roots(void)
{
    for (size_t i = 0; i < collector.slots_used; i++) {
        LargeBlock large = collector.large[i];
        char *block = GC_REVEAL_POINTER(large.block);
        if (large.block)
            GC_push_all(block, block + large.bytes);
    }
    for (const Roots *roots = collector.roots; roots; roots = roots->next)
        GC_push_all_eager(roots->first, roots->end);
    collector.hooks.mark();
    if (collector.push_other_roots)
        collector.push_other_roots();
}

void setl_collector_mark_list(void *list)
{
    /* An incremental step may run beside our thread, and so meet a link that was overwritten. The
     * last step of a collection never does. */
    for (; list && GC_base(list) == list; list = *(void **)list)
        GC_set_mark_bit(list);
}

void setl_collector_limit(size_t heap_limit)
{
    collector.heap_limit = heap_limit;
    GC_set_max_heap_size(heap_limit);
}

static void start_our_own(size_t heap_limit)
{
    GC_set_all_interior_pointers(0);
    GC_set_markers_count(1);
    GC_set_handle_fork(1);
    GC_set_dont_precollect(1);
    GC_set_free_space_divisor(1);
    GC_set_min_bytes_allocd(LEAST_BETWEEN_COLLECTIONS);
    GC_set_max_retries(1);
    setl_collector_limit(heap_limit);
    /* By default it takes SIGXCPU and SIGPWR, and a limit on processor time would go unheeded. */
    GC_set_thr_restart_signal(SIGRTMAX - 2);
    GC_set_suspend_signal(SIGRTMAX - 1);
    GC_set_warn_proc(GC_ignore_warn_proc);
    GC_init();
    GC_set_stop_func(puts_off_collection);
    /* Pages cost nothing until they are used, and a short program then never collects. */
    GC_expand_hp(FIRST_HEAP_BYTES);
}

static void unregister_thread(void *unused)
{
    (void)unused;
    if (GC_thread_is_registered())
        GC_unregister_my_thread();
}

static void allow_threads(void)
{
    static bool is_allowed;
    if (!is_allowed)
        GC_allow_register_threads();
    is_allowed = true;
}

/* Until it ends at the latest, or the next collection would wait for it to stop. */
static bool register_thread(void)
{
    static _Thread_local struct GC_stack_base base;
    static pthread_key_t key;
    static bool has_key;
    if (!base.mem_base) {
        allow_threads();
        has_key = has_key || pthread_key_create(&key, unregister_thread) == 0;
        if (GC_get_stack_base(&base) != GC_SUCCESS || !has_key)
            return false;
        pthread_setspecific(key, &collector);
    }
    return GC_register_my_thread(&base) == GC_SUCCESS;
}

void setl_collector_join(void)
{
    collector.has_registered =
        (collector.is_ours || !GC_thread_is_registered()) && register_thread();
    collector.thread = pthread_self();
}

void setl_collector_leave(void)
{
    allow_threads();
    collector.thread = 0;
    if (collector.has_registered)
        GC_unregister_my_thread();
}

void setl_collector_start(FreeListHooks hooks, size_t heap_limit)
{
    setl_keep_loaded(&collector);
    collector.is_ours = !GC_is_init_called();
    if (collector.is_ours)
        start_our_own(heap_limit);
    collector.has_registered =
        collector.is_ours || (!GC_thread_is_registered() && register_thread());
    collector.thread = pthread_self();
    collector.hooks = hooks;
    /* Unlike the usual kind, it has no byte added at its end for a host's interior pointers. */
    collector.scanned_kind = (int)GC_new_kind(GC_new_free_list(), GC_DS_LENGTH, 1, 1);
    collector.other_start_callback = GC_get_start_callback();
    GC_set_start_callback(before_full_collection);
    collector.push_other_roots = GC_get_push_other_roots();
    GC_set_push_other_roots(push_roots);
}

bool setl_collector_is_ours(void)
{
    return collector.is_ours;
}

const char *setl_collector_objection(void)
{
    if (GC_is_incremental_mode() && GC_get_manual_vdb_allowed())
        return "SETL cannot share an incremental collector that must be told of each write";
    return NULL;
}

void setl_collector_add_roots(void *first, void *end)
{
    Roots *roots = malloc(sizeof *roots);
    if (!roots)
        setl_fault("out of memory");
    *roots = (Roots){first, end, collector.roots};
    atomic_signal_fence(memory_order_release);
    collector.roots = roots;
}

/* Collections are spaced by how much each must scan, and the collector overlooks large blocks. */
static void pace_collections(void)
{
    size_t bytes = 0;
    for (size_t i = 0; i < collector.slots_used; i++)
        bytes += collector.large[i].block ? collector.large[i].bytes : 0;
    if (collector.is_ours)
        GC_set_min_bytes_allocd(LEAST_BETWEEN_COLLECTIONS + 2 * bytes);
}

static LargeBlock *slot_with(GC_hidden_pointer block)
{
    for (size_t i = 0; i < collector.slots_used; i++)
        if (collector.large[i].block == block)
            return &collector.large[i];
    return NULL;
}

static LargeBlock *free_slot(size_t bytes)
{
    LargeBlock *slot = slot_with(0);
    if (slot)
        return slot;
    bool may_add =
        collector.slots_used < LARGE_BLOCKS_MAX && collector.slots_used < bytes / LARGE_BYTES_STEP;
    return may_add ? &collector.large[collector.slots_used++] : NULL;
}

static void *large_block(LargeBlock *slot, size_t bytes)
{
    void *block = GC_generic_malloc(bytes, GC_I_PTRFREE);
    if (!block || GC_general_register_disappearing_link((void **)&slot->block, block) != GC_SUCCESS)
        return NULL;
    slot->bytes = bytes;
    atomic_signal_fence(memory_order_release);
    slot->block = GC_HIDE_POINTER(block);
    pace_collections();
    return block;
}

static int kind_for(bool is_scanned)
{
    return is_scanned ? collector.scanned_kind : GC_I_PTRFREE;
}

void *setl_collector_block(size_t bytes, bool is_scanned)
{
    LargeBlock *slot = is_scanned && bytes > LARGE_BYTES_MIN ? free_slot(bytes) : NULL;
    collector.may_put_off = true;
    void *block = slot ? large_block(slot, bytes) : GC_generic_malloc(bytes, kind_for(is_scanned));
    collector.may_put_off = false;
    return block;
}

void setl_collector_free(void *block, size_t bytes)
{
    LargeBlock *slot = bytes > LARGE_BYTES_MIN ? slot_with(GC_HIDE_POINTER(block)) : NULL;
    if (slot) {
        slot->block = 0;
        GC_unregister_disappearing_link((void **)&slot->block);
        pace_collections();
    }
    GC_free(block);
}

void setl_collector_cells(void **list, size_t bytes, bool is_scanned)
{
    collector.may_put_off = true;
    GC_generic_malloc_many(bytes, kind_for(is_scanned), list);
    collector.may_put_off = false;
}

static size_t large_count(void)
{
    size_t count = 0;
    for (size_t i = 0; i < collector.slots_used; i++)
        count += collector.large[i].block != 0;
    return count;
}

/* What a dead large block held outlives it by one collection. */
void setl_collector_exhaust(void)
{
    size_t before;
    do {
        before = large_count();
        GC_gcollect();
    } while (large_count() < before);
    pace_collections();
}
