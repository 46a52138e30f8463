/* The deep stack. From low addresses to high it is: the stack for signals, a wall, a reserve, and
 * the part in use. Running into the reserve opens it and asks code that polls to fault, which it
 * does at a point where the runtime's data is whole. Running into the wall ends the process. */
#include "runtime/core/stack.h"

#include <errno.h>
#include <gc/gc_mark.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "runtime/arch/processor.h"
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
    MEBIBYTE = 1 << 20,
    SIGNAL_BYTES = MEBIBYTE / 4,
    WALL_BYTES = MEBIBYTE,
    RESERVE_BYTES = MEBIBYTE / 2,
    LEAST_BYTES = 4 * MEBIBYTE,
    USUAL_MEBIBYTES = 1024,
    MOST_MEBIBYTES = 1 << 20,
};

static struct {
    char *wall, *reserve, *floor, *end;
    bool reserve_is_open;
    char *outer_top, *outer_end; /* what is in use of the stack that we came from */
    GC_push_other_roots_proc push_other_roots;
    struct sigaction other_handler;
} stack;

typedef struct {
    void (*body)(void *);
    void *context;
} Job;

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
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, previous);
}

/* A bad access that is no overflow belongs to whoever handled those before us. */
static void pass_on(int number, siginfo_t *info, void *registers)
{
    if (stack.other_handler.sa_flags & SA_SIGINFO) {
        stack.other_handler.sa_sigaction(number, info, registers);
        return;
    }
    sigaction(number, &stack.other_handler, NULL);
    if (info->si_code <= 0)
        (void)raise(number);
}

static void on_bad_access(int number, siginfo_t *info, void *registers)
{
    char *address = info->si_addr;
    if (info->si_code <= 0 || address < stack.wall || address >= stack.floor) {
        pass_on(number, info, registers);
        return;
    }
    if (address < stack.reserve || mprotect(stack.reserve, RESERVE_BYTES, PROT_READ | PROT_WRITE))
        setl_end_by_overflow(registers);
    stack.reserve_is_open = true;
    setl_interrupted = INTERRUPT_OVERFLOW;
}

bool setl_stack_has_room(const void *frame)
{
    return (const char *)frame >= stack.floor + MEBIBYTE + RESERVE_BYTES;
}

bool setl_stack_rearm(void)
{
    if (!stack.reserve_is_open)
        return false;
    char *unused_end = (char *)__builtin_frame_address(0) - MEBIBYTE;
    if (unused_end < stack.floor)
        return false;
    madvise(stack.reserve, (size_t)(unused_end - stack.reserve) & -(size_t)MEBIBYTE, MADV_DONTNEED);
    mprotect(stack.reserve, RESERVE_BYTES, PROT_NONE);
    stack.reserve_is_open = false;
    return true;
}

static size_t wanted_bytes(void)
{
    const char *setting = getenv("SETL_STACK");
    size_t mebibytes = USUAL_MEBIBYTES;
    if (setting && *setting) {
        char *rest;
        mebibytes = strtoul(setting, &rest, 10);
        if (*rest || mebibytes == 0 || mebibytes > MOST_MEBIBYTES) {
            (void)fprintf(stderr, "setl: warning: SETL_STACK=%s is not a number of mebibytes\n",
                          setting);
            mebibytes = USUAL_MEBIBYTES;
        }
    }
    static const int limits[] = {RLIMIT_AS, RLIMIT_DATA};
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        struct rlimit limit;
        if (getrlimit(limits[i], &limit) == 0 && limit.rlim_cur / 3 / MEBIBYTE < mebibytes)
            mebibytes = limit.rlim_cur / 3 / MEBIBYTE;
    }
    return mebibytes * MEBIBYTE < LEAST_BYTES ? LEAST_BYTES : mebibytes * MEBIBYTE;
}

static void map_stack(void)
{
    for (size_t bytes = wanted_bytes(); bytes >= LEAST_BYTES;
         bytes = bytes / MEBIBYTE / 2 * MEBIBYTE) {
        char *start = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
        if (start == MAP_FAILED)
            continue;
        stack.wall = start + SIGNAL_BYTES;
        stack.reserve = stack.wall + WALL_BYTES;
        stack.floor = stack.reserve + RESERVE_BYTES;
        stack.end = start + bytes;
        mprotect(stack.wall, WALL_BYTES + RESERVE_BYTES, PROT_NONE);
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

static void set_up(void)
{
    map_stack();
    stack_t signal_stack;
    if (sigaltstack(NULL, &signal_stack) == 0 && signal_stack.ss_size < SIGNAL_BYTES) {
        signal_stack = (stack_t){.ss_sp = stack.wall - SIGNAL_BYTES, .ss_size = SIGNAL_BYTES};
        sigaltstack(&signal_stack, NULL);
    }
    setl_handle_signal(SIGSEGV, on_bad_access, &stack.other_handler);
    stack.push_other_roots = GC_get_push_other_roots();
    GC_set_push_other_roots(push_outer_stack);
}

static void *set_collector_stack(void *end)
{
    struct GC_stack_base base = {.mem_base = end};
    GC_set_stackbottom(NULL, &base);
    return NULL;
}

/* Before the collector has started, nothing above this frame can point into its heap. */
static char *outer_stack_end(char *frame)
{
    struct GC_stack_base base = {.mem_base = frame};
    if (GC_is_init_called())
        GC_get_my_stackbottom(&base);
    return base.mem_base;
}

static void run_job(void *context)
{
    const Job *job = context;
    __attribute__((unused)) const void *outer;
    __attribute__((unused)) size_t outer_bytes;
    FINISH_SWITCH(NULL, &outer, &outer_bytes);
    stack.outer_top = *(char **)__builtin_frame_address(0);
    GC_call_with_alloc_lock(set_collector_stack, stack.end);
    job->body(job->context);
    GC_call_with_alloc_lock(set_collector_stack, stack.outer_end);
    stack.outer_top = NULL;
    START_SWITCH(NULL, outer, outer_bytes);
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
    /* Puts our callers' registers in this frame, where the collector finds them. */
    __builtin_unwind_init();
    stack.outer_end = outer_stack_end(frame);
    Job job = {body, context};
    __attribute__((unused)) void *sanitizer_state;
    START_SWITCH(&sanitizer_state, stack.floor, (size_t)(stack.end - stack.floor));
    setl_switch_stack(&job, run_job, stack.end);
    FINISH_SWITCH(sanitizer_state, NULL, NULL);
}
