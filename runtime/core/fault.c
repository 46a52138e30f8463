/* Raising faults, and the handlers that they unwind to.
 *
 * A trial turns a fault into `false` and needs no report, and a `catch` needs only its message. But
 * Ctrl-C and `stop` say nothing about the code that was running, so they pass both. */
#include "runtime/core/fault.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "runtime/core/handler.h"
#include "runtime/core/hooks.h"
#include "runtime/core/observers.h"
#include "runtime/core/report.h"
#include "runtime/core/shrink.h"
#include "runtime/core/stack.h"
#include "runtime/core/unwind.h"

typedef enum { BY_HOST, BY_CATCH, BY_TRIAL } HandlerKind;

typedef struct Handler {
    void *landing[5]; /* for __builtin_setjmp, which saves three words and no signal mask */
    struct Handler *outer;
    HandlerKind kind;
} Handler;

typedef struct {
    void (*body)(void *);
    void *context;
    Outcome outcome;
} Attempt;

static Handler *innermost;
static Outcome thrown;
static bool has_overflowed; /* that is what the latest `catch` was sent */
static int stop_status;

volatile int setl_interrupted;
void (*setl_at_end)(void);
void (*setl_at_last_fault)(void);
bool (*setl_verdict)(void);

/* __builtin_longjmp may not share a function with __builtin_setjmp. */
__attribute__((noreturn, noinline)) static void land(Handler *handler)
{
    innermost = handler->outer;
    if (setl_on_unwinding)
        setl_on_unwinding(handler);
    __builtin_longjmp(handler->landing, 1);
}

int setl_finish(int status)
{
    setl_heed_ending();
    bool flushed = setl_library_flush();
    bool (*verdict)(void) = setl_verdict;
    setl_verdict = NULL;
    if (verdict && !verdict() && !status)
        status = 1;
    void (*at_end)(void) = setl_at_end;
    setl_at_end = NULL;
    if (at_end)
        at_end();
    return flushed || status ? status : 1;
}

void setl_fault_print(void)
{
    setl_library_flush();
    if (setl_before_output)
        setl_before_output(STDERR_FILENO, "\n", 1);
    (void)fputs(setl_fault_report(), stderr);
}

__attribute__((noreturn)) static void unwind(Outcome outcome)
{
    Handler *handler = innermost;
    while (handler && handler->kind != BY_HOST)
        handler = handler->outer;
    if (outcome == OUTCOME_FAULTED && setl_at_last_fault && handler && !handler->outer)
        setl_at_last_fault();
    thrown = outcome;
    if (handler)
        land(handler);
    if (outcome == OUTCOME_FAULTED)
        setl_fault_print();
    exit(setl_finish(outcome == OUTCOME_FAULTED ? 1 : stop_status));
}

bool setl_is_in_trial(void)
{
    return innermost && innermost->kind == BY_TRIAL;
}

void setl_fault_begin(int operand)
{
    if (setl_is_in_trial())
        land(innermost);
    setl_report_begin(setl_chain_here(), operand);
}

SETL_FAULTS static void go_to_host(void)
{
    setl_report_finish();
    unwind(OUTCOME_FAULTED);
}

SETL_FAULTS static void go_to_catch(bool is_overflow)
{
    Handler *handler = innermost;
    while (handler && handler->kind == BY_TRIAL)
        handler = handler->outer;
    has_overflowed = is_overflow;
    if (handler && handler->kind == BY_CATCH)
        land(handler);
    go_to_host();
}

void setl_fault_finish(void)
{
    go_to_catch(false);
}

void setl_fault(const char *format, ...)
{
    setl_fault_begin(WHOLE_OPERATION);
    va_list arguments;
    va_start(arguments, format);
    setl_report_add_list(format, arguments);
    va_end(arguments);
    setl_fault_finish();
}

/* A trial that is itself at the end of the stack did not fill it, and has no room to go on. */
SETL_FAULTS static void overflow(void)
{
    for (Handler *handler = innermost; handler && handler->kind == BY_TRIAL;
         handler = handler->outer)
        if (setl_stack_has_room(handler))
            land(handler);
    setl_report_overflow(setl_chain_here());
    go_to_catch(true);
}

void setl_interrupt(void)
{
    int cause = setl_interrupted;
    setl_interrupted = INTERRUPT_NONE;
    if (cause == INTERRUPT_OVERFLOW)
        overflow();
    setl_report_begin(setl_chain_here(), WHOLE_OPERATION);
    setl_report_add("interrupted");
    go_to_host();
}

void setl_heed_interrupt(void)
{
    setl_heed_ending();
    setl_shrink_if_due();
    if (setl_interrupted == INTERRUPT_KEY && innermost)
        setl_interrupt();
}

void setl_end_by_overflow(const ucontext_t *registers)
{
    setl_report_overflow(setl_chain_overflowed(registers));
    setl_report_finish();
    setl_fault_print();
    _exit(setl_finish(1));
}

void setl_exit(int status)
{
    stop_status = status;
    unwind(OUTCOME_STOPPED);
}

int setl_stop_status(void)
{
    return stop_status;
}

static void recover_stack(void)
{
    if (setl_stack_rearm() && setl_interrupted == INTERRUPT_OVERFLOW)
        setl_interrupted = INTERRUPT_NONE;
}

Value setl_call_on_trial(SetlEntry *entry, size_t count, Value *arguments)
{
    Handler handler;
    handler.outer = innermost;
    handler.kind = BY_TRIAL;
    if (__builtin_setjmp(handler.landing)) {
        recover_stack();
        return 0;
    }
    innermost = &handler;
    Value result = entry(count, arguments);
    innermost = handler.outer;
    if (UNLIKELY(setl_interrupted))
        recover_stack();
    return result;
}

void setl_leave_trial_below(const void *frame)
{
    Handler *handler = innermost;
    while (handler->outer && (const void *)handler->outer < frame)
        handler = handler->outer;
    land(handler);
}

bool setl_call_catching(SetlEntry *entry)
{
    Handler handler;
    handler.outer = innermost;
    handler.kind = BY_CATCH;
    if (__builtin_setjmp(handler.landing))
        return false;
    innermost = &handler;
    entry(0, NULL);
    innermost = handler.outer;
    if (UNLIKELY(setl_interrupted))
        recover_stack();
    return true;
}

void setl_settle_in_catch(void)
{
    if (has_overflowed && !setl_stack_has_room(__builtin_frame_address(0)))
        overflow();
    recover_stack();
}

__attribute__((noinline)) static Outcome run_handled(const Attempt *attempt)
{
    Handler handler = {.outer = innermost};
    if (__builtin_setjmp(handler.landing))
        return thrown;
    innermost = &handler;
    attempt->body(attempt->context);
    innermost = handler.outer;
    return OUTCOME_RETURNED;
}

static void run_attempt(void *context)
{
    Attempt *attempt = context;
    const uintptr_t *outermost = setl_outermost_frame;
    if (!outermost)
        setl_outermost_frame = __builtin_frame_address(0);
    attempt->outcome = run_handled(attempt);
    setl_outermost_frame = outermost;
    recover_stack();
}

Outcome setl_try(void (*body)(void *), void *context)
{
    Attempt attempt = {body, context, OUTCOME_RETURNED};
    setl_on_deep_stack(run_attempt, &attempt);
    return attempt.outcome;
}
