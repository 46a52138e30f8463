/* Passes messages between the child's socket and the other ranks. What is for all of them goes down
 * a tree, and the rest straight to or from rank 0. */
#include "runtime/parallel/mpi/relay.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "runtime/parallel/mpi/debts.h"
#include "runtime/parallel/mpi/library.h"
#include "runtime/parallel/mpi/naps.h"
#include "runtime/parallel/mpi/post.h"
#include "runtime/parallel/mpi/roll.h"

enum { BRANCHES = 2 };

/* A rank with nothing to do looks without a pause for so long, since more work mostly follows. */
enum { EAGER_TIME = 5 * MILLISECOND };

static struct {
    int rank, size;
    pid_t child;
    Link link;
    bool quits;
    bool is_asked;       /* in this job, the program says when to look */
    bool is_looking;     /* and waits for its MESSAGE_LOOK to come back, */
    int64_t looks_until; /* which it does then, or after any news */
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

static void note(const Header *header)
{
    if (relay.rank == 0)
        setl_naps_note(header, setl_wall_time());
    else
        setl_debts_note(header);
}

static void from_child(Message *message)
{
    Header *header = &message->header;
    if (relay.rank != 0) {
        header->rank = (uint32_t)relay.rank;
        setl_post_send(message, 0);
    } else if (is_for_all(header)) {
        relay.is_asked = false;
        pass_down(message);
    } else if (header->kind == MESSAGE_LOOK) {
        relay.is_asked = relay.is_looking = true;
        relay.looks_until = setl_wall_time() + header->work;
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

static void from_rank(Message *message)
{
    const Header *header = &message->header;
    if (is_for_all(header))
        pass_down(message);
    relay.quits |= header->kind == MESSAGE_QUIT;
    relay.looks_until = 0;
    if (relay.link.is_open && (relay.rank == 0 || is_for_all(header)))
        setl_link_send(&relay.link, message);
}

/* If the child has been killed, the other ranks do its work. */
static void settle_debts(void)
{
    Header header;
    for (;;) {
        if (setl_debts_next_answer(&header, !relay.link.is_open))
            as_if_from_child(header);
        else if (setl_debts_next_chunk(&header))
            setl_link_tell(&relay.link, header);
        else
            return;
    }
}

static void end_look_if_due(void)
{
    if (relay.is_looking && setl_wall_time() >= relay.looks_until) {
        relay.is_looking = false;
        setl_link_tell(&relay.link, (Header){.kind = MESSAGE_LOOK});
    }
}

/* False if there were none. */
static bool pass_messages(void)
{
    bool has_passed = false;
    for (Message *message; (message = setl_link_receive(&relay.link)); has_passed = true) {
        note(&message->header);
        from_child(message);
        setl_message_release(message);
    }
    for (Message *message; (message = setl_post_receive()); has_passed = true) {
        note(&message->header);
        from_rank(message);
        setl_message_release(message);
    }
    return has_passed;
}

enum { NO_NAP = 0, UNTIL_WOKEN = -1 };

/* A message from the child ends a nap, and if all its seats are busy that is the next to come. */
static int64_t length_of_nap(int64_t last_busy)
{
    enum { HAULING_HASTE = 8 };
    int64_t now = setl_wall_time(), idle_time = now - last_busy;
    if (relay.is_looking || (relay.rank != 0 && idle_time < EAGER_TIME && setl_debts_are_none()))
        return NO_NAP;
    if (setl_post_is_hauling())
        return setl_nap_while_idle(idle_time / HAULING_HASTE);
    if (relay.rank == 0)
        return relay.is_asked ? UNTIL_WOKEN : setl_nap_until_answers(now, idle_time);
    return setl_debts_fill_seats() ? LONGEST_NAP : setl_nap_while_idle(idle_time);
}

static void nap(int64_t length)
{
    struct pollfd interest = setl_link_interest(&relay.link);
    if (length == NO_NAP)
        sched_yield();
    else
        ppoll(&interest, 1, length == UNTIL_WOKEN ? NULL : &(struct timespec){0, length}, NULL);
}

static void serve(void)
{
    for (int64_t last_busy = setl_wall_time(); !relay.quits;) {
        if (pass_messages())
            last_busy = setl_wall_time();
        if (relay.rank == 0)
            end_look_if_due();
        else
            settle_debts();
        if (relay.rank == 0 && !relay.link.is_open) {
            as_if_from_child((Header){.kind = MESSAGE_QUIT});
            return;
        }
        nap(length_of_nap(last_busy));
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
        setl_debts_open(share.count);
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
