/* The deep stack. From low addresses to high it is: the stack for signals, a wall, a reserve, and
 * the part in use. Running into the reserve opens it and asks code that polls to fault, which it
 * does at a point where the runtime's data is whole. Running into the wall ends the process. */
#include "runtime/core/stack.h"

#define GC_THREADS
#define GC_NO_THREAD_REDIRECTS
#include <gc/gc_mark.h>

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "runtime/arch/processor.h"
#include "runtime/core/machine.h"
#include "runtime/core/unwind.h"

#if defined(__SANITIZE_ADDRESS__)
#define TELLS_SANITIZER 1
#elif defined(__has_feature)
#define TELLS_SANITIZER __has_feature(address_sanitizer)
#else
#define TELLS_SANITIZER 0
#endif

#if TELLS_SANITIZER
#include <sanitizer/common_interface_defs.h>
#define START_SWITCH __sanitizer_start_switch_fiber
#define FINISH_SWITCH __sanitizer_finish_switch_fiber
#else
#define START_SWITCH(...) ((void)0)
#define FINISH_SWITCH(...) ((void)0)
#endif

enum {
    SIGNAL_BYTES = MEBIBYTE / 4,
    WALL_BYTES = MEBIBYTE,
    RESERVE_BYTES = MEBIBYTE / 2,
    LEAST_BYTES = 4 * MEBIBYTE,
    FITTED_BYTES_MIN = 8 * MEBIBYTE, /* the compiler runs here too */
    SHALLOW_BYTES = 16 * MEBIBYTE,
    USUAL_MEBIBYTES = 1024,
    MOST_MEBIBYTES = 1 << 20,
};

static struct {
    char *start, *wall, *reserve, *floor, *end;
    size_t memory; /* that it shares with the heap, if a limit was chosen */
    bool reserve_is_open;
    char *outer_top, *outer_end; /* what is in use of the stack that we came from */
    GC_push_other_roots_proc push_other_roots;
    struct sigaction other_handler, collector_handler;
    bool heeds_collector;
} stack;

typedef struct {
    void (*body)(void *);
    void *context;
} Job;

void (*volatile setl_on_crash)(const ucontext_t *registers);

const void *setl_stack_floor(void)
{
    return stack.reserve_is_open ? stack.reserve : stack.floor;
}

bool setl_stack_holds(const void *address)
{
    return address >= setl_stack_floor() && (const char *)address < stack.end;
}

void setl_handle_signal(int number, void (*handler)(int, siginfo_t *, void *),
                        struct sigaction *previous)
{
    struct sigaction action = {.sa_sigaction = handler,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART};
    /* A collection by another thread must not find this one on the stack for signals. */
    sigemptyset(&action.sa_mask);
    if (GC_is_init_called())
        sigaddset(&action.sa_mask, GC_get_suspend_signal());
    sigaction(number, &action, previous);
}

/* A bad access that is no overflow belongs to whoever handled those before us. */
static void pass_on(struct sigaction *other, int number, siginfo_t *info, void *registers)
{
    if (other->sa_flags & SA_SIGINFO) {
        other->sa_sigaction(number, info, registers);
        return;
    }
    sigaction(number, other, NULL);
    other->sa_handler = SIG_DFL; /* in case that one passes it back */
    if (info->si_code <= 0)
        (void)raise(number);
}

static bool is_overflow(const siginfo_t *info)
{
    const char *address = info->si_addr;
    return info->si_code > 0 && address >= stack.wall && address < stack.floor;
}

static void on_bad_access(int number, siginfo_t *info, void *registers)
{
    if (!is_overflow(info)) {
        if (setl_on_crash && info->si_code > 0 &&
            setl_stack_holds(setl_registers_of(registers).top))
            setl_on_crash(registers);
        pass_on(&stack.other_handler, number, info, registers);
        return;
    }
    char *address = info->si_addr;
    if (address < stack.reserve || mprotect(stack.reserve, RESERVE_BYTES, PROT_READ | PROT_WRITE))
        setl_end_by_overflow(registers);
    stack.reserve_is_open = true;
    setl_interrupted = INTERRUPT_OVERFLOW;
}

static void before_collector(int number, siginfo_t *info, void *registers)
{
    if (is_overflow(info))
        on_bad_access(number, info, registers);
    else
        pass_on(&stack.collector_handler, number, info, registers);
}

void setl_stack_heed_collector(void)
{
    if (!stack.end || stack.heeds_collector || !GC_is_incremental_mode())
        return;
    stack.heeds_collector = true;
    sigaction(SIGSEGV, NULL, &stack.collector_handler);
    setl_handle_signal(SIGSEGV, before_collector, NULL);
}

void setl_stack_guard_again(void)
{
    struct sigaction current;
    if (stack.end && !stack.heeds_collector && sigaction(SIGSEGV, NULL, &current) == 0 &&
        !(current.sa_flags & SA_SIGINFO))
        setl_handle_signal(SIGSEGV, on_bad_access, &stack.other_handler);
}

size_t setl_stack_depth(void)
{
    const char *frame = __builtin_frame_address(0);
    return setl_stack_holds(frame) ? (size_t)(stack.end - frame) : 0;
}

/* Frames leave return addresses behind, and a page that was never used or was given back is zero.
 */
__attribute__((no_sanitize_address)) bool setl_stack_was_deep(void)
{
    enum { PROBED_WORDS = 64 };
    size_t depth = (setl_stack_depth() + SHALLOW_BYTES) & -MEBIBYTE;
    if (depth > (size_t)(stack.end - stack.floor))
        return false;
    uintptr_t traces = 0;
    for (size_t i = 0; i < PROBED_WORDS; i++)
        traces |= ((const uintptr_t *)(stack.end - depth))[i];
    return traces != 0;
}

/* Gives back the pages from `start` to well below the caller. False if there are none. */
static bool give_back_from(char *start)
{
    size_t kept = setl_stack_depth() + MEBIBYTE;
    if (kept > (size_t)(stack.end - stack.floor))
        return false;
    madvise(start, (size_t)(stack.end - kept - start) & -MEBIBYTE, MADV_DONTNEED);
    return true;
}

void setl_stack_shrink(void)
{
    give_back_from(stack.floor);
}

bool setl_stack_has_room(const void *frame)
{
    return (const char *)frame >= stack.floor + MEBIBYTE + RESERVE_BYTES;
}

bool setl_stack_rearm(void)
{
    if (!stack.reserve_is_open || !give_back_from(stack.reserve))
        return false;
    mprotect(stack.reserve, RESERVE_BYTES, PROT_NONE);
    stack.reserve_is_open = false;
    return true;
}

/* What SETL_STACK asks for, or 0. */
static size_t chosen_mebibytes(bool warns)
{
    const char *setting = getenv("SETL_STACK");
    if (!setting || !*setting)
        return 0;
    char *rest;
    size_t mebibytes = strtoul(setting, &rest, 10);
    if (!*rest && mebibytes > 0 && mebibytes <= MOST_MEBIBYTES)
        return mebibytes;
    if (warns)
        (void)fprintf(stderr, "setl: warning: SETL_STACK=%s is not a number of mebibytes\n",
                      setting);
    return 0;
}

/* Half is left for the heap, so that endless recursion faults before the system kills the process.
 */
static size_t fitted_mebibytes(size_t memory)
{
    size_t mebibytes = (memory / 2 < FITTED_BYTES_MIN ? FITTED_BYTES_MIN : memory / 2) / MEBIBYTE;
    return mebibytes < USUAL_MEBIBYTES ? mebibytes : USUAL_MEBIBYTES;
}

static size_t wanted_bytes(void)
{
    size_t mebibytes = chosen_mebibytes(true);
    if (!mebibytes)
        mebibytes = fitted_mebibytes(stack.memory ? stack.memory : setl_machine_memory());
    static const int limits[] = {RLIMIT_AS, RLIMIT_DATA};
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        struct rlimit limit;
        if (getrlimit(limits[i], &limit) == 0 && limit.rlim_cur / 3 / MEBIBYTE < mebibytes)
            mebibytes = limit.rlim_cur / 3 / MEBIBYTE;
    }
    return mebibytes * MEBIBYTE < LEAST_BYTES ? LEAST_BYTES : mebibytes * MEBIBYTE;
}

/* Guards the stack as if it had been mapped with this size. */
static void place_wall(size_t bytes)
{
    stack.wall = stack.end - bytes + SIGNAL_BYTES;
    stack.reserve = stack.wall + WALL_BYTES;
    stack.floor = stack.reserve + RESERVE_BYTES;
    mprotect(stack.wall, WALL_BYTES + RESERVE_BYTES, PROT_NONE);
}

void setl_stack_fit(size_t memory)
{
    stack.memory = memory;
    size_t bytes = fitted_mebibytes(memory) * MEBIBYTE;
    if (stack.end && !chosen_mebibytes(false) && bytes < (size_t)(stack.end - stack.wall))
        place_wall(bytes);
}

static void map_stack(void)
{
    for (size_t bytes = wanted_bytes(); bytes >= LEAST_BYTES;
         bytes = bytes / MEBIBYTE / 2 * MEBIBYTE) {
        char *start = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
        if (start == MAP_FAILED)
            continue;
        stack.start = start;
        stack.end = start + bytes;
        place_wall(bytes);
        /* Huge pages make deep recursion much quicker, but would slow a small program's start. */
        madvise(stack.floor, (size_t)(stack.end - stack.floor), MADV_HUGEPAGE);
        madvise(stack.end - LEAST_BYTES / 2, LEAST_BYTES / 2, MADV_NOHUGEPAGE);
        return;
    }
    (void)fprintf(stderr, "setl: error: no memory for the stack: %s\n", strerror(errno));
    exit(1);
}

static void push_outer_stack(void)
{
    if (stack.outer_top)
        GC_push_all_eager(stack.outer_top, stack.outer_end);
    if (stack.push_other_roots)
        stack.push_other_roots();
}

static bool lacks_signal_stack(void)
{
    stack_t current;
    return sigaltstack(NULL, &current) == 0 && current.ss_size < SIGNAL_BYTES;
}

static void free_signal_stack(void *start)
{
    sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL);
    free(start);
}

/* Threads may get signals at once, so each has a stack of its own for them, until it ends. */
void setl_stack_join(void)
{
    static _Thread_local bool has_joined;
    static pthread_key_t key;
    static bool has_key;
    if (has_joined)
        return;
    has_joined = true;
    has_key = has_key || pthread_key_create(&key, free_signal_stack) == 0;
    void *start = has_key && lacks_signal_stack() ? malloc(SIGNAL_BYTES) : NULL;
    if (!start)
        return;
    pthread_setspecific(key, start);
    sigaltstack(&(stack_t){.ss_sp = start, .ss_size = SIGNAL_BYTES}, NULL);
}

static void set_up(void)
{
    map_stack();
    if (lacks_signal_stack())
        sigaltstack(&(stack_t){.ss_sp = stack.start, .ss_size = SIGNAL_BYTES}, NULL);
    setl_handle_signal(SIGSEGV, on_bad_access, &stack.other_handler);
    stack.push_other_roots = GC_get_push_other_roots();
    GC_set_push_other_roots(push_outer_stack);
}

static void set_collector_stack(void *end)
{
    GC_set_stackbottom(NULL, &(struct GC_stack_base){.mem_base = end});
}

/* Before the collector has started, nothing above this frame can point into its heap. */
static char *outer_stack_end(char *frame)
{
    struct GC_stack_base base = {.mem_base = frame};
    if (GC_is_init_called())
        GC_get_my_stackbottom(&base);
    return base.mem_base;
}

/* The collector's lock is held across each switch, when its idea of the stack is wrong. */
static void run_job(void *context)
{
    const Job *job = context;
    __attribute__((unused)) const void *outer;
    __attribute__((unused)) size_t outer_bytes;
    FINISH_SWITCH(NULL, &outer, &outer_bytes);
    stack.outer_top = *(char **)__builtin_frame_address(0);
    set_collector_stack(stack.end);
    GC_alloc_unlock();
    job->body(job->context);
    GC_alloc_lock();
    set_collector_stack(stack.outer_end);
    stack.outer_top = NULL;
    START_SWITCH(NULL, outer, outer_bytes);
}

/* Meanwhile the collector's idea of the stack is wrong. */
void setl_on_outer_stack(void (*body)(void *), void *context)
{
    enum { RED_ZONE = 128, ALIGNMENT = 16 };
    if (!stack.outer_top) {
        body(context);
        return;
    }
    GC_disable();
    setl_switch_stack(context, body,
                      stack.outer_top - RED_ZONE - (uintptr_t)stack.outer_top % ALIGNMENT);
    GC_enable();
}

void setl_on_deep_stack(void (*body)(void *), void *context)
{
    char *frame = __builtin_frame_address(0);
    if (setl_stack_holds(frame)) {
        body(context);
        return;
    }
    if (!stack.end)
        set_up();
    setl_stack_heed_collector();
    /* Puts our callers' registers in this frame, where the collector finds them. */
    __builtin_unwind_init();
    stack.outer_end = outer_stack_end(frame);
    Job job = {body, context};
    __attribute__((unused)) void *sanitizer_state;
    START_SWITCH(&sanitizer_state, stack.floor, (size_t)(stack.end - stack.floor));
    GC_alloc_lock();
    setl_switch_stack(&job, run_job, stack.end);
    GC_alloc_unlock();
    FINISH_SWITCH(sanitizer_state, NULL, NULL);
}
