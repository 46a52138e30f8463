/* Waiting for processes, and sending them signals. */
#include <errno.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "runtime/library/arguments.h"
#include "runtime/library/error.h"
#include "runtime/library/stream/names.h"
#include "runtime/library/stream/restricted.h"
#include "runtime/library/system/child.h"
#include "runtime/set/set.h"

/* `status` is one of these plus the number of the signal. */
enum { STATUS_KILLED = -128, STATUS_STOPPED = -32 };

static Value status = SETL_OM;
static Value abandoned = SETL_EMPTY_SET;

static int status_from(int report)
{
    if (WIFEXITED(report))
        return WEXITSTATUS(report);
    if (WIFSIGNALED(report))
        return STATUS_KILLED + WTERMSIG(report);
    return STATUS_STOPPED + (WIFSTOPPED(report) ? WSTOPSIG(report) : 0);
}

static pid_t wait_for(pid_t which, int options)
{
    for (;;) {
        int report = 0;
        pid_t child = (pid_t)TEMP_FAILURE_RETRY(waitpid(which, &report, options));
        if (!setl_succeeded(child) || !setl_set_has(abandoned, setl_small(child))) {
            status = child > 0 ? setl_small(status_from(report)) : SETL_OM;
            return child;
        }
        if (WIFEXITED(report) || WIFSIGNALED(report))
            abandoned = setl_set_less(abandoned, setl_small(child));
    }
}

void setl_child_await(pid_t child)
{
    wait_for(child, 0);
}

void setl_child_abandon(pid_t child)
{
    abandoned = setl_set_with(abandoned, setl_small(child));
    setl_child_reap_abandoned();
}

void setl_child_reap_abandoned(void)
{
    for (size_t i = setl_set_count(abandoned); i--;) {
        Value child = setl_set_member(abandoned, i);
        if (waitpid((pid_t)setl_small_value(child), NULL, WNOHANG) != 0)
            abandoned = setl_set_less(abandoned, child);
    }
}

Value setl_status(void)
{
    return status;
}

static Value wait_for_change(const char *who, pid_t which, int index, Value blocks)
{
    bool waits = blocks == SETL_ABSENT || setl_need_boolean(who, index, blocks);
    return setl_small(wait_for(which, WUNTRACED | WCONTINUED | (waits ? 0 : WNOHANG)));
}

Value setl_wait(Value blocks)
{
    return wait_for_change("wait", -1, 0, blocks);
}

Value setl_waitpid(Value process, Value blocks)
{
    return wait_for_change("waitpid", setl_need_int("waitpid", 0, process), 1, blocks);
}

Value setl_pid(Value f)
{
    if (f == SETL_ABSENT)
        return setl_getpid();
    const Stream *stream = setl_stream_require("pid", f);
    if (setl_modes[stream->mode].medium != MEDIUM_COMMAND)
        setl_fault_operand(0, f, "pid needs a stream to a child process");
    return setl_small(stream->child.pid ? stream->child.pid : -1);
}

/* A child that has been waited for is no longer one, since another process may have its number. */
static bool is_own_child(pid_t pid)
{
    siginfo_t report;
    FOR_EACH_STREAM (stream)
        if (pid > 0 && stream->child.pid == pid)
            return waitid(P_PID, (id_t)pid, &report, WEXITED | WNOHANG | WNOWAIT) == 0;
    return false;
}

static int need_signal(Value signal)
{
    if (signal == SETL_ABSENT)
        return SIGTERM;
    if (!setl_holds_string(signal))
        return setl_need_int("kill", 1, signal);
    int number = setl_signal_named(setl_need_c_string("kill", 1, signal));
    if (!number)
        setl_fault_operand(1, signal, "kill needs the name or number of a signal");
    return number;
}

Value setl_kill(Value process, Value signal)
{
    pid_t pid = setl_need_int("kill", 0, process);
    int number = need_signal(signal);
    if (setl_is_restricted() && !is_own_child(pid))
        setl_refuse_if_restricted("kill", process);
    setl_child_reap_abandoned();
    Value outcome = setl_outcome(kill(pid, number));
    setl_heed_ending(); /* it may have been sent to this very process */
    return outcome;
}

Value setl_pexists(Value process)
{
    pid_t pid = setl_need_int("pexists", 0, process);
    setl_child_reap_abandoned();
    return setl_boolean(kill(pid, 0) == 0 || errno == EPERM);
}
