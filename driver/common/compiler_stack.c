/* A large stack for the compiler, on the calling thread so that `fork` inherits no held lock. */
#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <ucontext.h>

#include "driver/common/compile.h"

enum { LARGEST_STACK = 512 << 20, GUARD_BYTES = 64 << 10 };

static struct {
    void (*work)(void *);
    void *context;
} running;

/* The stack costs only address space until it is used, but `ulimit -v` may ration that. */
static size_t stack_size(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur / 16 > LARGEST_STACK)
        return LARGEST_STACK;
    return limit.rlim_cur / 16 / GUARD_BYTES * GUARD_BYTES;
}

static char *map_stack(size_t size)
{
    char *stack = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (stack == MAP_FAILED || mprotect(stack, GUARD_BYTES, PROT_NONE) != 0)
        command_fail("no memory for the compiler's stack: %s", strerror(errno));
    return stack;
}

static void run_work(void)
{
    running.work(running.context);
}

void run_on_compiler_stack(void (*work)(void *), void *context)
{
    static stack_t stack;
    if (running.work) {
        work(context);
        return;
    }
    if (!stack.ss_sp) {
        stack.ss_size = stack_size();
        stack.ss_sp = map_stack(stack.ss_size);
    }
    ucontext_t caller, callee;
    getcontext(&callee);
    callee.uc_stack = stack;
    callee.uc_link = &caller;
    makecontext(&callee, run_work, 0);
    running.work = work;
    running.context = context;
    swapcontext(&caller, &callee);
    running.work = NULL;
}
