/* Ctrl-C. It never unwinds from a signal handler, since the runtime may be halfway through an
 * update. Either it leaves a note for recoverable code, or it ends the process; and before flushing
 * the streams for that, it waits a little for the runtime to return to generated code. */
#include <errno.h>
#include <sys/time.h>
#include <unistd.h>

#include "runtime/arch/processor.h"
#include "runtime/core/handler.h"
#include "runtime/core/report.h"
#include "runtime/core/stack.h"
#include "runtime/core/unwind.h"

enum { RETRY_MICROSECONDS = 200, MOST_RETRIES = 500 };

static bool faults;
static int retries;

static void end_process(const ucontext_t *registers)
{
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    /* The flush may block, and then another Ctrl-C must work. */
    (void)signal(SIGINT, SIG_DFL);
    sigset_t interrupt;
    sigemptyset(&interrupt);
    sigaddset(&interrupt, SIGINT);
    sigprocmask(SIG_UNBLOCK, &interrupt, NULL);

    setl_report_begin(setl_chain_interrupted(registers), WHOLE_OPERATION);
    setl_report_add("interrupted");
    setl_report_finish();
    setl_fault_print();
    setl_finish(0);
    /* Dying of the signal tells a shell to stop its script too. */
    (void)raise(SIGINT);
    _exit(128 + SIGINT);
}

static void end_when_safe(int number, siginfo_t *info, void *context)
{
    (void)number;
    (void)info;
    const ucontext_t *registers = context;
    bool in_generated_code = setl_code_map_at(setl_registers_of(registers).instruction);
    if (in_generated_code || retries++ == MOST_RETRIES)
        end_process(registers);
    int saved_errno = errno;
    setl_handle_signal(SIGALRM, end_when_safe, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = RETRY_MICROSECONDS}, NULL);
    errno = saved_errno;
}

static void on_interrupt(int number, siginfo_t *info, void *registers)
{
    bool was_pending = setl_interrupted == INTERRUPT_KEY;
    if (faults)
        setl_interrupted = INTERRUPT_KEY;
    if (!faults || was_pending)
        end_when_safe(number, info, registers);
}

static void handle_interrupts(void)
{
    struct sigaction current;
    if (sigaction(SIGINT, NULL, &current) == 0 && current.sa_handler != SIG_IGN)
        setl_handle_signal(SIGINT, on_interrupt, NULL);
}

void setl_interrupts_end(void)
{
    faults = false;
    handle_interrupts();
}

void setl_interrupts_fault(void)
{
    faults = true;
    handle_interrupts();
    /* A system call that is blocked must come back, so that its caller can look. */
    struct sigaction action;
    if (sigaction(SIGINT, NULL, &action) == 0) {
        action.sa_flags &= ~SA_RESTART;
        sigaction(SIGINT, &action, NULL);
    }
}
