/* Starting child processes: shell commands, and copies of this program. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <unistd.h>

#include "runtime/library/arguments.h"
#include "runtime/library/draft.h"
#include "runtime/library/error.h"
#include "runtime/library/stream/events.h"
#include "runtime/library/stream/medium.h"
#include "runtime/library/stream/restricted.h"
#include "runtime/library/system/child.h"
#include "runtime/library/system/clock.h"
#include "runtime/library/system/sharing.h"

/* The two ends of a connection to a child. The mode is that of the parent's end. */
typedef struct {
    ModeId mode;
    int parent;
    int child;
} Channel;

static const Channel no_channel = {MODE_NONE, -1, -1};

static SETL_FAULTS void fault_starting(const char *who, Channel channel, int error)
{
    close(channel.parent);
    close(channel.child);
    setl_fault("%s cannot start a process: %s", who, strerror(error));
}

static int open_raw_terminal(int *ends)
{
    if (openpty(&ends[0], &ends[1], NULL, NULL, NULL) < 0)
        return -1;
    /* Unlike a socket, this can't be shut down, so a later command must not keep it open. */
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    struct termios settings;
    tcgetattr(ends[1], &settings);
    cfmakeraw(&settings);
    return tcsetattr(ends[1], TCSANOW, &settings);
}

/* While SIGCHLD is ignored, as a parent may have left it, the system discards children's status. */
static void keep_status_of_children(void)
{
    struct sigaction action;
    sigaction(SIGCHLD, NULL, &action);
    if (action.sa_handler == SIG_IGN)
        action.sa_handler = SIG_DFL;
    action.sa_flags &= ~SA_NOCLDWAIT;
    sigaction(SIGCHLD, &action, NULL);
}

/* Whatever starts a child comes here first, so that output is neither repeated nor overtaken. */
static Channel prepare(const char *who, ModeId mode)
{
    setl_stream_auto_flush_all();
    setl_child_reap_abandoned();
    keep_status_of_children();
    if (mode == MODE_NONE)
        return no_channel;
    int ends[2];
    if (mode == MODE_TTY_PUMP ? open_raw_terminal(ends) : socketpair(AF_UNIX, SOCK_STREAM, 0, ends))
        fault_starting(who, no_channel, errno);
    return (Channel){mode, ends[0], ends[1]};
}

/* Whether the child's end becomes its descriptor `fd`. */
static bool replaces(Channel channel, int fd)
{
    unsigned abilities = setl_modes[channel.mode].abilities;
    return (fd == STDIN_FILENO && abilities & CAN_WRITE) ||
           (fd == STDOUT_FILENO && abilities & CAN_READ);
}

static Stream *adopt(Channel channel, pid_t child, Value name)
{
    Stream *stream = setl_stream_add(channel.parent, channel.mode, name);
    stream->child.pid = child;
    stream->owner = getpid();
    return stream;
}

static pid_t start_shell(const char *who, char *command, Channel channel)
{
    setl_bystander_starts();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (channel.mode != MODE_NONE) {
        posix_spawn_file_actions_addclose(&actions, channel.parent);
        for (int fd = STDIN_FILENO; fd <= STDOUT_FILENO; fd++)
            if (replaces(channel, fd))
                posix_spawn_file_actions_adddup2(&actions, channel.child, fd);
        if (!replaces(channel, channel.child))
            posix_spawn_file_actions_addclose(&actions, channel.child);
    }
    pid_t child;
    char *words[] = {"sh", "-c", command, NULL};
    int error = posix_spawn(&child, "/bin/sh", &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error)
        fault_starting(who, channel, error);
    if (channel.mode != MODE_NONE)
        close(channel.child);
    return child;
}

static Stream *open_command(const char *who, Value command, ModeId mode)
{
    char *text = setl_need_c_string(who, 0, command);
    Channel channel = prepare(who, mode);
    return adopt(channel, start_shell(who, text, channel), command);
}

static void close_command(Stream *stream, Closing closing)
{
    bool is_parent = setl_stream_owns_child(stream);
    setl_sharing_leave(stream, is_parent && closing == CLOSE_AWAIT);
    setl_stream_end(stream);
    if (is_parent && closing == CLOSE_AWAIT)
        setl_child_await(stream->child.pid);
    else if (is_parent && closing == CLOSE_AUTOREAP)
        setl_child_abandon(stream->child.pid);
}

const MediumOperations setl_command_medium = {open_command, close_command};

/* While a command runs in the foreground, the keyboard's signals are for it alone. They are caught
 * rather than ignored, so that the command starts with their default effect. */
typedef struct {
    struct sigaction interrupt;
    struct sigaction quit;
    struct sigaction child; /* a host that ignores it goes on doing so afterwards */
} SignalActions;

static void do_nothing(int signal)
{
    (void)signal;
}

static void overlook(int signal, struct sigaction *before)
{
    sigaction(signal, NULL, before);
    if (before->sa_handler != SIG_IGN)
        sigaction(signal, &(struct sigaction){.sa_handler = do_nothing}, NULL);
}

/* Sends `input` and collects what comes back, at once, so that neither side can block the other. */
static void exchange(int fd, Window input, Draft *output)
{
    for (bool is_sending = true;;) {
        if (is_sending && !window_length(&input)) {
            shutdown(fd, SHUT_WR);
            is_sending = false;
        }
        struct pollfd channel = {.fd = fd, .events = POLLIN | (is_sending ? POLLOUT : 0)};
        if (poll(&channel, 1, -1) < 0)
            continue;
        if (channel.revents & POLLOUT) {
            ssize_t sent = send(fd, input.next, window_length(&input), MSG_DONTWAIT | MSG_NOSIGNAL);
            if (sent >= 0 || errno != EAGAIN)
                input.next = sent >= 0 ? input.next + sent : input.end;
        }
        if (channel.revents & ~POLLOUT) {
            char bytes[STREAM_BUFFER_BYTES];
            ssize_t received = TEMP_FAILURE_RETRY(read(fd, bytes, sizeof bytes));
            if (received <= 0)
                return;
            setl_draft_add(output, bytes, (size_t)received);
        }
    }
}

/* With no `output`, the command keeps our standard streams. */
static void run_in_foreground(const char *who, Value command, Window input, Draft *output)
{
    char *text = setl_need_c_string(who, 0, command);
    setl_check_allowed(who, command);
    SignalActions before;
    sigaction(SIGCHLD, NULL, &before.child);
    Channel channel = prepare(who, output ? MODE_PUMP : MODE_NONE);
    overlook(SIGINT, &before.interrupt);
    overlook(SIGQUIT, &before.quit);
    pid_t child = start_shell(who, text, channel);
    if (output) {
        exchange(channel.parent, input, output);
        close(channel.parent);
    }
    setl_child_await(child);
    sigaction(SIGINT, &before.interrupt, NULL);
    sigaction(SIGQUIT, &before.quit, NULL);
    sigaction(SIGCHLD, &before.child, NULL);
}

Value setl_system(Value command)
{
    run_in_foreground("system", command, (Window){0}, NULL);
    return setl_status();
}

Value setl_filter(Value command, Value input)
{
    StringView text;
    setl_need_string("filter", 1, input == SETL_ABSENT ? SETL_EMPTY_STRING : input, &text);
    Draft output;
    setl_draft_start(&output);
    run_in_foreground("filter", command, (Window){text.bytes, text.bytes + text.length}, &output);
    return setl_draft_finish(&output);
}

static pid_t fork_program(void)
{
    /* A signal for the child must wait until its streams are its own. */
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    pid_t child = fork();
    if (child == 0) {
        setl_clock_restart();
        setl_events_after_fork();
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
    return child;
}

Value setl_fork(void)
{
    prepare("fork", MODE_NONE);
    setl_sharer_starts();
    return setl_number_or_om(fork_program());
}

static void become_standard_stream(Channel channel, int fd, ModeId mode)
{
    if (!replaces(channel, fd))
        return;
    Stream *old = setl_stream_find("pump", setl_small(fd), 0);
    if (old)
        setl_stream_remove(old);
    dup2(channel.child, fd);
    setl_stream_add(fd, mode, setl_small(fd))->is_inherited = true;
}

/* Gives the parent its stream, and the child -1. */
static Value fork_with_channel(const char *who, ModeId mode)
{
    Channel channel = prepare(who, mode);
    setl_bystander_starts();
    pid_t child = fork_program();
    if (child < 0)
        fault_starting(who, channel, errno);
    if (child) {
        close(channel.child);
        return setl_small(adopt(channel, child, setl_small(channel.parent))->fd);
    }
    close(channel.parent);
    setl_sharing_leave_all();
    become_standard_stream(channel, STDIN_FILENO, MODE_READ);
    become_standard_stream(channel, STDOUT_FILENO, MODE_WRITE);
    if (!replaces(channel, channel.child))
        close(channel.child);
    return setl_small(-1);
}

Value setl_pump(void)
{
    return fork_with_channel("pump", MODE_PUMP);
}

Value setl_tty_pump(void)
{
    return fork_with_channel("tty_pump", MODE_TTY_PUMP);
}

Value setl_pipe_from_child(void)
{
    return fork_with_channel("pipe_from_child", MODE_PIPE_FROM);
}

Value setl_pipe_to_child(void)
{
    return fork_with_channel("pipe_to_child", MODE_PIPE_TO);
}

Value setl_exec(Value path, Value arguments, Value environment)
{
    char *file = setl_need_c_string("exec", 0, path);
    char *name_alone[] = {file, NULL};
    char **words =
        arguments == SETL_ABSENT ? name_alone : setl_need_c_strings("exec", 1, arguments);
    setl_stream_auto_flush_all();
    if (environment == SETL_ABSENT)
        execvp(file, words);
    else
        execve(file, words, setl_need_c_strings("exec", 2, environment));
    setl_fault_operand(0, path, "exec cannot run it: %s", strerror(errno));
}
