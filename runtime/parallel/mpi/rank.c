/* The relay's child. On rank 0 it goes on to run the program. On the others it only passes chunks
 * to its own workers, so nothing that a round does can harm it. */
#include "runtime/parallel/mpi/rank.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "runtime/arch/processor.h"
#include "runtime/core/c_locale.h"
#include "runtime/core/handler.h"
#include "runtime/core/memory.h"
#include "runtime/library/library.h"
#include "runtime/parallel/mpi/fingerprint.h"
#include "runtime/parallel/mpi/library.h"
#include "runtime/parallel/mpi/relay.h"
#include "runtime/parallel/pool.h"
#include "runtime/parallel/ranks.h"
#include "runtime/parallel/settings.h"

/* The programs that a rank starts inherit the launcher's variables, but are no ranks. */
#define JOINED_VARIABLE "SETL_MPI_JOINED"

static struct {
    int number;
    Link relay;
    Job job;
    Value held;
    int argc;
    char **argv;
} rank = {.number = -1};

int setl_mpi_start(void)
{
    rank.number = getenv(JOINED_VARIABLE) ? -1 : setl_mpi_launched_rank();
    if (rank.number < 0)
        return -1;
    int fds[2];
    sighandler_t on_child = signal(SIGCHLD, SIG_DFL);
    pid_t relay = getpid(), child = setl_link_pair(fds) ? fork() : -1;
    if (child < 0)
        setl_mpi_fail("rank %d cannot start: %s", rank.number, strerror(errno));
    close(fds[child ? 1 : 0]);
    if (child)
        setl_relay(rank.number, child, setl_link_open(fds[0]));
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != relay)
        _exit(1);
    /* Launchers signal the relay's whole group, and the relay passes that on. */
    if (!isatty(STDIN_FILENO))
        setpgid(0, 0);
    (void)signal(SIGCHLD, on_child);
    setenv(JOINED_VARIABLE, "1", true);
    rank.relay = setl_link_open(fds[1]);
    return rank.number;
}

static void begin_job(const Message *brief)
{
    setl_pool_finish();
    Header ready = {.kind = MESSAGE_READY, .job = brief->header.job, .first = setl_jobs()};
    if (setl_brief_read(brief, &rank.job, &rank.held))
        ready.count = setl_pool_begin(&rank.job, setl_jobs(), STAY_APART);
    else
        ready.fate = FATE_NO_ROOM;
    setl_link_tell(&rank.relay, ready);
}

static void take_message(Message *message)
{
    const Header *header = &message->header;
    if (header->kind == MESSAGE_BRIEF)
        begin_job(message);
    else if (header->kind == MESSAGE_FINISH)
        setl_pool_finish();
    else if (header->kind == MESSAGE_CHUNK)
        setl_pool_assign(*header);
    else if (header->kind == MESSAGE_PARTIAL || header->kind == MESSAGE_FAILURE)
        setl_link_send(&rank.relay, message);
}

static void work(void *unused)
{
    (void)unused;
    setl_processor_survey(); /* an executable's later constructors never run here */
    setl_memory_start();
    setl_library_start(rank.argc, rank.argv);
    while (rank.relay.is_open) {
        Message *message = setl_pool_await(&rank.relay, true);
        if (message)
            take_message(message);
        setl_message_release(message);
    }
}

void setl_mpi_join(uint64_t program, int argc, char **argv)
{
    if (rank.number < 0)
        return;
    program = setl_fingerprint_files(program);
    setl_parallel.rank_cores = 1;
    setl_parallel_settle();
    setl_link_tell(&rank.relay,
                   (Header){.kind = MESSAGE_JOIN, .first = program, .count = setl_parallel.jobs});
    Message *share = setl_link_await(&rank.relay, -1);
    if (!share)
        _exit(1);
    setl_parallel.rank_cores = (unsigned)share->header.count;
    setl_parallel.ranks_here = (unsigned)share->header.first;
    unsigned other_cores = (unsigned)share->header.work;
    setl_message_release(share);
    if (rank.number == 0) {
        setl_ranks_connect(rank.relay, other_cores);
        pthread_atfork(NULL, NULL, setl_ranks_forget);
        return;
    }
    rank.argc = argc;
    rank.argv = argv;
    setl_parallel.shows_progress = setl_parallel.traces = false;
    setl_use_c_locale(true);
    setl_try(work, NULL);
    setl_pool_end();
    _exit(0);
}

void setl_mpi_start_executable(int argc, char **argv)
{
    if (setl_mpi_start() >= 0)
        setl_mpi_join(1, argc, argv);
}
