/* A worker's life. It never goes back to the code that forked it, and always ends by _exit. */
#include "runtime/parallel/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "runtime/core/handler.h"
#include "runtime/core/machine.h"
#include "runtime/core/memory.h"
#include "runtime/core/stack.h"
#include "runtime/core/unwind.h"
#include "runtime/debug/profile.h"
#include "runtime/parallel/allowance.h"
#include "runtime/parallel/heartbeat.h"
#include "runtime/parallel/home.h"
#include "runtime/parallel/settings.h"

/* How long a round that is no longer wanted may go on, since a new worker costs more than that. */
enum { GRACE_BEATS = 2 };

enum { BEATS_AT_HOME = 8 };

static Birth self;
static volatile uint64_t running;          /* the job of the chunk in hand, or 0 */
static volatile int beats, unwanted_beats; /* in that chunk */

static volatile struct {
    int64_t work;
    size_t peak, taken;
} chunk_began;

__attribute__((noreturn)) static void leave(Fate fate)
{
    self.board->fate = fate;
    _exit(0);
}

static bool is_unwanted(void)
{
    return running && running <= self.board->finished;
}

unsigned setl_worker_jobs(void)
{
    return self.board ? self.board->jobs : 0;
}

void setl_worker_leave_home(void)
{
    if (self.board)
        setl_home_stay(self.home, false);
}

void setl_worker_heed_parent(void)
{
    if (is_unwanted())
        leave(FATE_DISMISSED);
}

/* Nothing else tells in time that one long round notes too much. The JIT raises the peak too, and
 * the allocator's count goes on rising while blocks are reused, so the lesser growth counts. */
static bool is_flooding(void)
{
    enum { LEAST_BYTES = 16 * MEBIBYTE, MERGING_TIME = 4 }; /* nanoseconds a byte */
    if (!running || !(self.job.task->flags & TASK_LOGS_IN_NEST) || setl_parallel.forcing)
        return false;
    size_t risen = setl_footprint().peak - chunk_began.peak;
    size_t taken = setl_bytes_taken - chunk_began.taken, growth = risen < taken ? risen : taken;
    return growth > LEAST_BYTES &&
           (int64_t)growth * MERGING_TIME > setl_work_time() - chunk_began.work;
}

static void on_beat(bool is_poke, const ucontext_t *registers)
{
    if (is_unwanted()) {
        setl_chunk_is_due = true;
        if (!is_poke && ++unwanted_beats > GRACE_BEATS)
            leave(FATE_DISMISSED);
    }
    if (running && ++beats == BEATS_AT_HOME)
        setl_worker_leave_home();
    if (!setl_allowance_is_kept())
        leave(FATE_NO_ROOM);
    if (is_flooding())
        leave(FATE_FLOODED);
    setl_job_watch_time(registers);
}

/* Neither may become a fault, which a `try` in the round would see. */
static void on_crash(int number, siginfo_t *info, void *registers)
{
    (void)number;
    (void)info;
    (void)registers;
    leave(FATE_FAULTED);
}

static void on_exhaustion(void)
{
    leave(FATE_NO_ROOM);
}

static void run_chunk(Link *link, Header chunk)
{
    link->is_eager = chunk.is_eager;
    if (!setl_board_claim(self.board, chunk.claim))
        return;
    chunk_began.work = setl_work_time();
    chunk_began.peak = self.job.task->flags & TASK_LOGS_IN_NEST ? setl_footprint().peak : 0;
    chunk_began.taken = setl_bytes_taken;
    beats = unwanted_beats = 0;
    setl_chunk_is_due = false;
    running = chunk.job;
    Value partial = is_unwanted() ? 0 : setl_job_run(&self.job, &chunk);
    chunk.kind = MESSAGE_PARTIAL;
    Common common = setl_job_common(&self.job, setl_tray_for(self.tray, chunk.job));
    Message *reply =
        partial && !is_unwanted() ? setl_pack(chunk, NULL, partial, common, INT64_MAX) : NULL;
    running = 0;
    self.after_chunk();
    if (reply) {
        reply->header.spent = setl_work_time() - chunk_began.work;
        setl_link_send(link, reply);
    } else {
        chunk.kind = MESSAGE_FAILURE;
        chunk.fate = FATE_FAULTED;
        setl_link_tell(link, chunk);
    }
    setl_message_release(reply);
    if (partial)
        setl_release(partial);
    setl_home_stay(self.home, true);
    /* Its next chunk may never end. */
    while (setl_link_drain(link, WORKER_IDLE_MILLISECONDS) && chunk.job > self.board->finished)
        continue;
}

static void read_brief(const Message *brief)
{
    if (!setl_brief_read(brief, &self.job, &self.held))
        leave(FATE_NO_ROOM);
    self.board->briefed = self.job.number;
}

static void serve(void *unused)
{
    (void)unused;
    Link link = setl_link_open(self.fd);
    for (;;) {
        Message *message = setl_link_await(&link, WORKER_IDLE_MILLISECONDS);
        if (!link.is_open || (!message && self.job.number <= self.board->finished))
            leave(FATE_DISMISSED);
        if (message && message->header.kind == MESSAGE_CHUNK)
            run_chunk(&link, message->header);
        else if (message)
            read_brief(message);
        setl_message_release(message);
    }
}

/* So a pipe that the program closes is closed, and output that it has buffered can go nowhere. */
void setl_close_all_but(int kept)
{
    if ((kept < 1 || close_range(0, (unsigned)kept - 1, 0) == 0) &&
        close_range((unsigned)kept + 1, ~0U, 0) == 0)
        return;
    for (long fd = sysconf(_SC_OPEN_MAX); fd--;)
        if (fd != kept)
            close((int)fd);
}

/* If the machine runs out of memory, it is better that a worker is killed than the program. */
static void volunteer_to_be_killed(void)
{
    int fd = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
    if (fd < 0)
        return;
    (void)!write(fd, "1000", strlen("1000"));
    close(fd);
}

/* Signals from the terminal are for the program to act on. */
static void unblock_own_signals(void)
{
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGILL, SIGTRAP, SIGABRT};
    sigset_t own;
    sigemptyset(&own);
    for (size_t i = 0; i < sizeof crashes / sizeof *crashes; i++) {
        setl_handle_signal(crashes[i], on_crash, NULL);
        sigaddset(&own, crashes[i]);
    }
    sigaddset(&own, HEARTBEAT_SIGNAL);
    if (setl_profile_resume())
        sigaddset(&own, SIGPROF);
    sigprocmask(SIG_UNBLOCK, &own, NULL);
}

__attribute__((noreturn)) static void live(const Birth *birth)
{
    self = *birth;
    self.forget_parent();
    setl_close_all_but(self.fd);
    volunteer_to_be_killed();
    setl_memory_forget_lists();
    setl_retain(self.job.captured);
    setl_interrupted = INTERRUPT_NONE;
    setl_allowance_start(&self.board->purse, on_exhaustion);
    setl_heartbeat_start(on_beat, true);
    unblock_own_signals();
    setl_try(serve, NULL);
    leave(FATE_FAULTED);
}

static bool has_other_threads(void)
{
    enum { LINKS_WITH_ONE_THREAD = 3 };
    struct stat threads;
    return stat("/proc/self/task", &threads) == 0 && threads.st_nlink > LINKS_WITH_ONE_THREAD;
}

/* A child that ends without a signal is unseen by `wait` and raises no SIGCHLD. But only the C
 * library's fork can free the locks that a host's other threads may hold. */
pid_t setl_fork_unseen(void)
{
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    pid_t parent = getpid();
    pid_t child =
        has_other_threads() ? fork() : (pid_t)syscall(SYS_clone, CLONE_UNTRACED, 0, 0, 0, 0);
    if (child)
        sigprocmask(SIG_SETMASK, &before, NULL);
    else if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(0);
    return child;
}

pid_t setl_worker_start(const Birth *birth)
{
    pid_t worker = setl_fork_unseen();
    if (worker == 0)
        live(birth);
    if (worker > 0)
        setl_home_settle(worker, birth->home);
    return worker;
}

bool setl_worker_reap(pid_t worker, bool waits)
{
    return TEMP_FAILURE_RETRY(waitpid(worker, NULL, __WALL | (waits ? 0 : WNOHANG))) != 0;
}
