/* Takes the profiler's samples. A timer on the processor's clock samples time. Allocations and
 * copies are announced by the runtime: the first ones and the large ones are all counted, and of
 * the rest a random few stand for the others. */
#include "runtime/debug/profile.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "runtime/core/call_chain.h"
#include "runtime/core/fault.h"
#include "runtime/core/memory.h"
#include "runtime/core/stack.h"
#include "runtime/core/unwind.h"
#include "runtime/debug/profile_tally.h"
#include "runtime/index/scans.h"
#include "runtime/value/compare.h"
#include "runtime/value/widening.h"

enum {
    PERIOD_NANOSECONDS = 1000000,
    DEEPEST_CHAIN = 200,
    EXACT_EVENTS = 10000,
    MEAN_GAP = 256,
    LARGE_ALLOCATION = 1 << 14,
    LARGE_COPY = 1 << 11,
    LARGE_SCAN = 1 << 9,
};

typedef struct {
    uint64_t taken;
    int64_t gap; /* events until the next sample */
} Sampler;

/* The signal handler has tables of its own, since it can interrupt the counting of an event.
 * Workers share them all, without a lock, since one may be killed at any time. */
typedef struct {
    Tallies timed, chains, counted, widened, scanned;
} Tables;

static struct {
    Tables *tables;
    FILE *folded;
    const char *suffix; /* of its name */
    timer_t timer;
    pid_t process, sampled; /* the one that reports, and this one */
    uint64_t last_time;
    Sampler allocations, copies, widenings, scans;
} profile;

void (*setl_before_profile)(void);

static Tally *new_tally(Tallies *tallies)
{
    for (size_t count = tallies->count; count < TALLY_CAPACITY;)
        if (atomic_compare_exchange_weak(&tallies->count, &count, count + 1))
            return &tallies->all[count];
    return NULL;
}

static Tally *tally_for(Tallies *tallies, const void *key, const Tally *caller, Place place)
{
    uint64_t hash = setl_hash_word((uintptr_t)key * 31 + (uintptr_t)caller);
    Tally *_Atomic *bucket = &tallies->buckets[(hash >> 32) % TALLY_BUCKETS];
    Tally *first = *bucket, *added = NULL;
    do {
        for (Tally *tally = first; tally; tally = tally->next)
            if (tally->key == key && tally->caller == caller)
                return tally;
        if (!key || (!added && !(added = new_tally(tallies))))
            return &tallies->all[0];
        *added = (Tally){.key = key, .caller = caller, .place = place, .next = first};
    } while (!atomic_compare_exchange_strong(bucket, &first, added));
    return added;
}

static _Atomic uint64_t *costs_at(Tallies *tallies, Place place)
{
    return tally_for(tallies, place.site, NULL, place)->costs;
}

static _Atomic uint64_t *costs_of_chain(CallChain chain)
{
    Place places[DEEPEST_CHAIN];
    size_t depth = 0;
    for (; chain.place.site && depth < DEEPEST_CHAIN; setl_chain_step(&chain))
        places[depth++] = chain.place;
    Tallies *chains = &profile.tables->chains;
    Tally *tally = chain.place.site ? tally_for(chains, "...", NULL, (Place){0}) : NULL;
    while (depth-- > 0)
        tally = tally_for(chains, setl_place_routine(places[depth]), tally, places[depth]);
    return tally ? tally->costs : chains->all[0].costs;
}

/* The kernel may tick more slowly than we ask, so a sample weighs what has passed since the last.
 */
static uint64_t take_elapsed_time(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    uint64_t last_time = profile.last_time;
    profile.last_time = (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
    return profile.last_time - last_time;
}

static void on_tick(int number, siginfo_t *info, void *registers)
{
    (void)number;
    (void)info;
    if (gettid() != profile.sampled)
        return;
    uint64_t elapsed = take_elapsed_time();
    CallChain chain = setl_chain_interrupted(registers);
    costs_at(&profile.tables->timed, chain.place)[MEASURE_NANOSECONDS] += elapsed;
    if (profile.folded)
        costs_of_chain(chain)[MEASURE_NANOSECONDS] += elapsed;
}

static bool skips(Sampler *sampler, bool is_large)
{
    return !is_large && --sampler->gap >= 0;
}

/* How many events a sample stands for. Gaps vary, so as not to beat with a loop. */
static uint64_t weigh(Sampler *sampler, bool is_large)
{
    if (is_large)
        return 1;
    bool is_exact = sampler->taken++ < EXACT_EVENTS;
    sampler->gap = is_exact ? 0 : (setl_hash_word(sampler->taken) >> 32) % (2 * MEAN_GAP - 1);
    return is_exact ? 1 : MEAN_GAP;
}

static _Atomic uint64_t *costs_here(void)
{
    return costs_at(&profile.tables->counted, setl_chain_here().place);
}

static void on_allocation(size_t bytes)
{
    bool is_large = bytes >= LARGE_ALLOCATION;
    if (!skips(&profile.allocations, is_large))
        costs_here()[MEASURE_ALLOCATED] += weigh(&profile.allocations, is_large) * bytes;
}

__attribute__((noinline)) static void sample_copy(size_t size)
{
    uint64_t weight = weigh(&profile.copies, size >= LARGE_COPY);
    _Atomic uint64_t *costs = costs_here();
    costs[MEASURE_COPIES] += weight;
    costs[MEASURE_COPIED_SIZE] += weight * size;
}

/* A small copy takes a few nanoseconds, so passing over one must take less. */
static void on_copy(Kind kind, size_t size)
{
    (void)kind;
    if (!skips(&profile.copies, size >= LARGE_COPY))
        sample_copy(size);
}

static void on_widening(const char *change)
{
    if (skips(&profile.widenings, false))
        return;
    Tallies *widened = &profile.tables->widened;
    Place place = setl_chain_here().place;
    const Tally *site = tally_for(widened, place.site, NULL, place);
    tally_for(widened, change, site, place)->costs[MEASURE_WIDENINGS] +=
        weigh(&profile.widenings, false);
}

static void on_scan(size_t members)
{
    if (skips(&profile.scans, members >= LARGE_SCAN))
        return;
    costs_at(&profile.tables->scanned, setl_chain_here().place)[MEASURE_SCANNED] +=
        weigh(&profile.scans, members >= LARGE_SCAN) * members;
}

static void write_chains(const Tallies *chains, FILE *out)
{
    bool is_page = !strcasecmp(profile.suffix, ".html") || !strcasecmp(profile.suffix, ".htm");
    bool is_made = true;
    if (is_page || !strcasecmp(profile.suffix, ".svg"))
        is_made = setl_profile_print_flames(chains, is_page, out);
    else
        setl_profile_print_folded(chains, out);
    if (!is_made || ferror(out) || fclose(out) != 0)
        setl_fault("cannot write the profile's file: %s", strerror(errno));
}

static void finish(void)
{
    if (getpid() != profile.process)
        return;
    timer_delete(profile.timer);
    if (setl_before_profile)
        setl_before_profile();
    setl_profile_print(&profile.tables->timed, &profile.tables->counted, stderr);
    setl_profile_print_widenings(&profile.tables->widened, stderr);
    setl_profile_print_scans(&profile.tables->scanned, stderr);
    if (profile.folded)
        write_chains(&profile.tables->chains, profile.folded);
    if (ferror(stderr))
        setl_fault("cannot write the profile to standard error");
}

static bool make_timer(void)
{
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGPROF};
    return timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &profile.timer) == 0;
}

static void start_sampling(void)
{
    setl_copy_log.on_copy = on_copy;
    setl_on_allocation = on_allocation;
    setl_on_widening = on_widening;
    setl_on_scan = on_scan;
    profile.sampled = getpid();
    take_elapsed_time();
    setl_handle_signal(SIGPROF, on_tick, NULL);
    struct timespec period = {.tv_nsec = PERIOD_NANOSECONDS};
    timer_settime(profile.timer, 0, &(struct itimerspec){period, period}, NULL);
}

/* The program's own children are not profiled. */
static void stop_counting(void)
{
    setl_copy_log.on_copy = NULL;
    setl_on_allocation = NULL;
    setl_on_widening = NULL;
    setl_on_scan = NULL;
    profile.tables = NULL;
}

void setl_profile_start(const char *folded_path)
{
    profile.folded = folded_path ? fopen(folded_path, "we") : NULL;
    if (folded_path && !profile.folded)
        setl_fault("cannot write %s: %s", folded_path, strerror(errno));
    profile.suffix = folded_path && strchr(folded_path, '.') ? strrchr(folded_path, '.') : "";
    Tables *tables = mmap(NULL, sizeof *tables, PROT_READ | PROT_WRITE,
                          MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (tables == MAP_FAILED || !make_timer())
        setl_fault("cannot start the profiler: %s", strerror(errno));
    tables->timed.count = tables->chains.count = tables->counted.count = tables->widened.count = 1;
    profile.tables = tables;
    profile.process = getpid();
    setl_at_end = finish;
    tables->scanned.count = 1;
    pthread_atfork(NULL, NULL, stop_counting);
    start_sampling();
}

bool setl_profile_is_on(void)
{
    return profile.tables;
}

bool setl_profile_resume(void)
{
    if (!profile.tables || !make_timer())
        return false;
    start_sampling();
    return true;
}
