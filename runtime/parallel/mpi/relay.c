/* Passes messages between the child's socket and the other ranks. What is for all of them goes down
 * a tree, and the rest straight to or from rank 0. */
#include "runtime/parallel/mpi/relay.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "runtime/parallel/mpi/library.h"
#include "runtime/parallel/mpi/naps.h"
#include "runtime/parallel/mpi/post.h"
#include "runtime/parallel/mpi/roll.h"
#include "runtime/parallel/settings.h"

enum { BRANCHES = 2 };

static struct {
    int rank, size;
    pid_t child;
    Link link;
    uint64_t cores;
    bool quits;
    uint64_t unready;           /* the job whose brief the child has yet to answer, or 0 */
    Header owed[SETL_JOBS_MAX]; /* the chunk of each seat, until it is answered */
} relay;

static void pass_signal_on(int number)
{
    int saved_errno = errno;
    if (relay.rank == 0)
        kill(relay.child, number);
    errno = saved_errno;
}

/* A launcher signals every rank, and it is for the program to say what that means. */
static void pass_signals_on(void)
{
    static const int signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM};
    struct sigaction action = {.sa_handler = pass_signal_on, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++)
        sigaction(signals[i], &action, NULL);
}

static bool is_for_all(const Header *header)
{
    return header->kind == MESSAGE_BRIEF || header->kind == MESSAGE_FINISH ||
           header->kind == MESSAGE_QUIT;
}

static void pass_down(Message *message)
{
    for (int i = 1; i <= BRANCHES && relay.rank * BRANCHES + i < relay.size; i++)
        setl_post_send(message, relay.rank * BRANCHES + i);
}

static void from_child(Message *message)
{
    Header *header = &message->header;
    if (relay.rank != 0) {
        if (header->kind == MESSAGE_READY && header->job == relay.unready)
            relay.unready = 0;
        if (header->kind != MESSAGE_READY && header->job == relay.owed[header->seat].job)
            relay.owed[header->seat].job = 0;
        header->rank = (uint32_t)relay.rank;
        setl_post_send(message, 0);
    } else if (is_for_all(header)) {
        pass_down(message);
    } else {
        setl_post_send(message, (int)header->rank);
    }
}

static void as_if_from_child(Header header)
{
    Message *message = setl_message_new(header);
    if (!message)
        setl_mpi_fail("out of memory");
    from_child(message);
    setl_message_release(message);
}

/* If the child has been killed, the other ranks do its work. */
static void answer_for_child(void)
{
    if (relay.unready)
        as_if_from_child(
            (Header){.kind = MESSAGE_READY, .job = relay.unready, .first = relay.cores});
    for (size_t seat = 0; seat < relay.cores; seat++) {
        Header answer = relay.owed[seat];
        answer.kind = MESSAGE_FAILURE;
        answer.fate = FATE_UNBORN;
        if (answer.job)
            as_if_from_child(answer);
    }
}

static void from_rank(Message *message)
{
    const Header *header = &message->header;
    if (is_for_all(header))
        pass_down(message);
    if (header->kind == MESSAGE_BRIEF || header->kind == MESSAGE_FINISH)
        relay.unready = header->kind == MESSAGE_BRIEF ? header->job : 0;
    if (header->kind == MESSAGE_CHUNK)
        relay.owed[header->seat] = *header;
    else if (header->kind == MESSAGE_FINISH)
        memset(relay.owed, 0, relay.cores * sizeof(Header));
    relay.quits |= header->kind == MESSAGE_QUIT;
    if (relay.link.is_open)
        setl_link_send(&relay.link, message);
}

/* False if there were none. */
static bool pass_messages(void)
{
    bool has_passed = false;
    for (Message *message; (message = setl_link_receive(&relay.link)); has_passed = true) {
        if (relay.rank == 0)
            setl_naps_note(&message->header, setl_wall_time());
        from_child(message);
        setl_message_release(message);
    }
    for (Message *message; (message = setl_post_receive()); has_passed = true) {
        if (relay.rank == 0)
            setl_naps_note(&message->header, setl_wall_time());
        from_rank(message);
        setl_message_release(message);
    }
    return has_passed;
}

/* If so, the next message will come from the child, which ends a nap. */
static bool are_all_seats_busy(void)
{
    for (size_t seat = 0; seat < relay.cores; seat++)
        if (!relay.owed[seat].job)
            return false;
    return true;
}

static int64_t length_of_nap(int64_t last_busy)
{
    enum { HAULING_HASTE = 8 };
    int64_t now = setl_wall_time();
    if (setl_post_is_hauling())
        return setl_nap_while_idle((now - last_busy) / HAULING_HASTE);
    if (relay.rank == 0)
        return setl_nap_until_answers(now, now - last_busy);
    return are_all_seats_busy() ? LONGEST_NAP : setl_nap_while_idle(now - last_busy);
}

static void nap(int64_t last_busy)
{
    struct pollfd interest = setl_link_interest(&relay.link);
    ppoll(&interest, 1, &(struct timespec){.tv_nsec = length_of_nap(last_busy)}, NULL);
}

static void serve(void)
{
    for (int64_t last_busy = setl_wall_time(); !relay.quits;) {
        if (pass_messages())
            last_busy = setl_wall_time();
        if (relay.link.is_open) {
            nap(last_busy);
        } else if (relay.rank == 0) {
            as_if_from_child((Header){.kind = MESSAGE_QUIT});
            return;
        } else {
            answer_for_child();
            nap(last_busy);
        }
    }
}

/* As a shell would give it. */
static int child_status(void)
{
    int status = 0;
    TEMP_FAILURE_RETRY(waitpid(relay.child, &status, 0));
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

void setl_relay(int rank, pid_t child, Link link)
{
    relay.rank = rank;
    relay.child = child;
    relay.link = link;
    relay.size = setl_mpi_open();
    Message *join = setl_link_await(&relay.link, -1);
    Header share = setl_call_roll(join ? join->header : (Header){0}, rank, relay.size);
    setl_message_release(join);
    if (share.kind == MESSAGE_SHARE) {
        relay.cores = share.count;
        pass_signals_on();
        setl_link_tell(&relay.link, share);
        serve();
    }
    setl_link_close(&relay.link);
    setl_post_finish();
    int status = child_status();
    setl_mpi_close();
    _exit(rank == 0 ? status : 0);
}
