/* Ctrl-C, and the other signals that end a job. None unwinds from its handler, since the runtime
 * may be halfway through an update. Ctrl-C may leave a note for recoverable code. Otherwise the
 * process ends; and before flushing the streams for that, it waits a little for a safe point:
 * generated code, a system call that is blocked, or a call of setl_heed_ending. */
#include <errno.h>
#include <sys/time.h>
#include <unistd.h>

#include "runtime/arch/processor.h"
#include "runtime/core/handler.h"
#include "runtime/core/report.h"
#include "runtime/core/stack.h"
#include "runtime/core/unwind.h"

enum {
    RETRY_MICROSECONDS = 200,
    MOST_RETRIES = 500,
    RETRIES_WHILE_BLOCKED = 10, /* in a row at one instruction */
    GRACE_SECONDS = 5,          /* for a slow reader to take the output */
    RETRIES_IN_GRACE = GRACE_SECONDS * 1000000 / RETRY_MICROSECONDS,
};

volatile bool setl_is_writing;

static bool faults;
static pid_t first_process;

static struct {
    volatile int signal; /* 0 until one has come */
    bool has_begun;
    int retries, retries_in_place;
    uintptr_t instruction;
} ending;

static void set_blocked(int how, int number)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, number);
    sigprocmask(how, &set, NULL);
}

/* Dying of the signal tells a parent the cause, and a shell to stop its script after Ctrl-C. */
__attribute__((noreturn)) static void die(int unused)
{
    (void)unused;
    (void)signal(ending.signal, SIG_DFL);
    set_blocked(SIG_UNBLOCK, ending.signal);
    (void)raise(ending.signal);
    _exit(128 + ending.signal);
}

/* The flush may block. Then another Ctrl-C must work. Other senders, such as `timeout`, often
 * repeat a signal at once, so there it is the clock that ends the wait. */
static void limit_the_wait(void)
{
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    set_blocked(SIG_BLOCK, SIGPIPE);
    int escape = ending.signal == SIGINT ? SIGINT : SIGALRM;
    (void)signal(escape, die);
    set_blocked(SIG_UNBLOCK, escape);
    if (escape == SIGALRM)
        alarm(GRACE_SECONDS);
}

__attribute__((noreturn)) static void end_process(CallChain chain)
{
    ending.has_begun = true;
    limit_the_wait();
    setl_report_begin(chain, WHOLE_OPERATION);
    if (ending.signal == SIGINT)
        setl_report_add("interrupted");
    else
        setl_report_add("ended by SIG%s", sigabbrev_np(ending.signal));
    setl_report_finish();
    /* Programs kill their own children as a matter of course. */
    if (ending.signal == SIGINT || getpid() == first_process)
        setl_fault_print();
    setl_finish(0);
    die(0);
}

void setl_heed_ending(void)
{
    if (UNLIKELY(ending.signal) && !ending.has_begun)
        end_process(setl_chain_here());
}

static bool is_time_to_end(uintptr_t instruction)
{
    ending.retries_in_place = instruction == ending.instruction ? ending.retries_in_place + 1 : 0;
    ending.instruction = instruction;
    ending.retries++;
    if (setl_is_writing && ending.signal != SIGINT)
        return ending.retries > RETRIES_IN_GRACE;
    return setl_code_map_at(instruction) || ending.retries > MOST_RETRIES ||
           (!setl_is_writing && ending.retries_in_place >= RETRIES_WHILE_BLOCKED);
}

static void end_when_safe(int number, siginfo_t *info, void *context)
{
    (void)number;
    (void)info;
    const ucontext_t *registers = context;
    if (ending.has_begun)
        return;
    if (is_time_to_end(setl_registers_of(registers).instruction))
        end_process(setl_chain_interrupted(registers));
    int saved_errno = errno;
    setl_handle_signal(SIGALRM, end_when_safe, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = RETRY_MICROSECONDS}, NULL);
    errno = saved_errno;
}

static void on_ending(int number, siginfo_t *info, void *registers)
{
    if (ending.signal)
        return;
    ending.signal = number;
    end_when_safe(number, info, registers);
}

static void on_interrupt(int number, siginfo_t *info, void *registers)
{
    bool was_pending = setl_interrupted == INTERRUPT_KEY;
    if (faults)
        setl_interrupted = INTERRUPT_KEY;
    if (!faults || was_pending)
        on_ending(number, info, registers);
}

/* SIGQUIT is left, as the way to end a process at once. */
static void handle_interrupts(void)
{
    static const int others[] = {SIGHUP, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGXCPU, SIGXFSZ};
    first_process = getpid();
    struct sigaction current;
    if (sigaction(SIGINT, NULL, &current) == 0 && current.sa_handler != SIG_IGN)
        setl_handle_signal(SIGINT, on_interrupt, NULL);
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (sigaction(others[i], NULL, &current) == 0 && current.sa_handler == SIG_DFL)
            setl_handle_signal(others[i], on_ending, NULL);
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
