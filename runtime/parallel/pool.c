#include "runtime/parallel/pool.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "runtime/core/machine.h"
#include "runtime/core/memory.h"
#include "runtime/debug/profile.h"
#include "runtime/index/index.h"
#include "runtime/parallel/history.h"
#include "runtime/parallel/home.h"
#include "runtime/parallel/seat.h"
#include "runtime/parallel/settings.h"
#include "runtime/parallel/shares.h"
#include "runtime/value/tuple.h"

enum {
    BRIEF_FORKS = 6, /* a brief may cost as much as so many forks, and the pages that those copy */
    DEAR_BRIEFS = 2, /* after so many in a row that would have cost more, */
    JOBS_WITHOUT_BRIEFS = 16, /* workers do not stay for so many jobs */
    FORK_TIME = 200 * MICROSECOND,
    FORK_TIME_PER_MEBIBYTE = 20 * MICROSECOND,
    LARGE_HEAP = 16 * MEBIBYTE,
    LENDING_MILLISECONDS = 2,
    WAITING_MILLISECONDS = 50,
};

static struct {
    Seat *seats; /* SETL_JOBS_MAX of each, in pages that cost nothing until they are used */
    Board *boards;
    struct pollfd *polls;
    unsigned seats_used; /* no later seat has ever had a worker */
    unsigned seat_count, worker_count;
    unsigned next_ready, polled; /* the part of `polls` that is yet to be looked at */
    Job job;
    volatile bool is_working;
    const SetlModule *module; /* of the last job */
    Value held;               /* what the workers hold, or 0 if they are not to stay */
    uint64_t claims;
    int64_t finished_at;
    unsigned dear_briefs, jobs_without_briefs;
    bool has_lent;
    bool is_eager; /* as the last chunk was */
    PoolCosts costs;
} pool;

void (*setl_on_new_worker)(void);

PoolCosts setl_pool_costs(void)
{
    PoolCosts costs = pool.costs;
    if (!costs.forks)
        costs.fork_time =
            FORK_TIME + (int64_t)(setl_memory_in_use() / MEBIBYTE) * FORK_TIME_PER_MEBIBYTE;
    return costs;
}

/* It is not waited for now, since giving back its memory takes as long as the fork did. */
static void dismiss(Seat *seat)
{
    if (!seat->worker)
        return;
    kill(seat->worker, SIGKILL);
    setl_link_close(&seat->link);
    reap(seat, true);
    setl_purse_empty(&pool.boards[seat - pool.seats].purse);
    seat->corpse = seat->worker;
    seat->worker = 0;
    pool.worker_count--;
}

static void hold(Value holdings)
{
    Value old = pool.held;
    pool.held = holdings;
    if (old)
        setl_release(old);
}

void setl_pool_dismiss(void)
{
    for (unsigned i = 0; i < pool.seats_used; i++)
        dismiss(&pool.seats[i]);
}

/* So their time counts as the program's, and no zombie is left to a parent that never waits. */
void setl_pool_end(void)
{
    setl_pool_dismiss();
    for (unsigned i = 0; i < pool.seats_used; i++)
        reap(&pool.seats[i], true);
}

void setl_pool_abandon(void)
{
    setl_pool_dismiss();
    pool.held = 0;
}

static bool open_pool(void)
{
    static bool ends_at_exit;
    if (!ends_at_exit)
        ends_at_exit = atexit(setl_pool_end) == 0;
    setl_before_profile = setl_pool_end;
    if (!pool.seats)
        pool.seats = calloc(SETL_JOBS_MAX, sizeof(Seat));
    if (!pool.polls)
        pool.polls = calloc(SETL_JOBS_MAX + 1, sizeof(struct pollfd));
    if (!pool.boards || pool.boards == MAP_FAILED)
        pool.boards = mmap(NULL, SETL_JOBS_MAX * sizeof(Board), PROT_READ | PROT_WRITE,
                           MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return pool.seats && pool.polls && pool.boards != MAP_FAILED;
}

void setl_pool_forget(void)
{
    for (unsigned i = 0; i < pool.seats_used; i++)
        setl_link_close(&pool.seats[i].link);
    PoolCosts costs = pool.costs;
    memset(&pool, 0, sizeof pool);
    pool.costs = costs;
    setl_shares_forget();
}

/* A count is only an upper bound, so the collector takes back what is not released. */
bool setl_pool_watch_time(void)
{
    if (pool.is_working || !pool.held || setl_workers_have_stayed(pool.finished_at))
        return false;
    pool.held = 0;
    setl_shares_shrink_trays();
    return true;
}

/* A worker would have to compile for itself a task that has not been prepared. */
bool setl_pool_is_warm(const SetlTask *task)
{
    return pool.worker_count && pool.held && pool.module == task->module && task->run &&
           setl_workers_have_stayed(pool.finished_at) && !setl_pool_is_outgrown();
}

bool setl_pool_is_outgrown(void)
{
    return pool.worker_count && setl_shares_are_outgrown();
}

Value setl_pool_holdings(void)
{
    return pool.held;
}

bool setl_pool_has_worker(unsigned seat)
{
    return seat < pool.seats_used && pool.seats[seat].worker;
}

bool setl_pool_was_briefed(unsigned seat)
{
    return setl_pool_has_worker(seat) && pool.seats[seat].first_job != pool.job.number;
}

/* A container travels without its indexes, so each worker would scan it, and build them again. */
static bool would_lose_index(void)
{
    for (size_t i = 0; i < setl_tuple_length(pool.job.captured); i++) {
        Value value = setl_tuple_item(pool.job.captured, i);
        if (setl_watch_count && is_container_object(value) && watch_of(value) &&
            !setl_holdings_have(pool.held, value))
            return true;
    }
    return false;
}

/* A worker that has fallen behind may still be reading the last brief. */
static Tray *tray_for_brief(void)
{
    Tray *tray = setl_shares_tray_for_briefs();
    for (unsigned i = 0; tray && i < pool.seats_used; i++)
        if (pool.seats[i].worker && pool.boards[i].briefed < tray->job)
            return NULL;
    return setl_tray_for(tray, pool.job.number);
}

static bool brief_workers(Value holdings)
{
    int64_t budget =
        BRIEF_FORKS * pool.costs.fork_time + (int64_t)(2 * pool.costs.pages * PAGE_COPY);
    Message *brief = would_lose_index() ? NULL
                                        : setl_brief_write(&pool.job, pool.held, holdings,
                                                           tray_for_brief(), budget);
    pool.dear_briefs = brief ? 0 : pool.dear_briefs + 1;
    if (pool.dear_briefs >= DEAR_BRIEFS)
        pool.jobs_without_briefs = JOBS_WITHOUT_BRIEFS;
    if (!brief)
        return false;
    for (unsigned i = 0; i < pool.seats_used; i++)
        if (pool.seats[i].worker)
            setl_link_send(&pool.seats[i].link, brief);
    pool.costs.brief_bytes += brief->header.length;
    setl_message_release(brief);
    return true;
}

/* What is held is copied if the program updates it. And the profiler would see in a worker the
 * chain of calls that led to its first job. */
static bool can_stay(void)
{
    if (pool.jobs_without_briefs) {
        pool.jobs_without_briefs--;
        return false;
    }
    return setl_shares_are_plentiful() && !setl_profile_is_on();
}

static void start_afresh(unsigned seats, Stay stay)
{
    setl_pool_dismiss();
    pool.seat_count = setl_shares_divide(seats, stay == STAY_CLOSE);
    pool.costs.pages = 0;
}

unsigned setl_pool_begin(const Job *job, unsigned seats, Stay stay)
{
    if (!open_pool())
        return 0;
    pool.is_working = true;
    pool.job = *job;
    bool is_warm = setl_pool_is_warm(job->task) && seats == pool.seat_count;
    if (!job->task->run)
        setl_task_prepare(job->task);
    bool may_stay = (stay != STAY_NOT || is_warm) && can_stay();
    if (may_stay && !pool.held)
        hold(setl_tuple_new(0));
    Value holdings = may_stay ? setl_job_holdings(job, pool.held, 0) : 0;
    if (!is_warm || !may_stay || !brief_workers(holdings))
        start_afresh(seats, may_stay ? stay : STAY_NOT);
    hold(holdings);
    pool.module = job->task->module;
    return pool.seat_count;
}

static void forget_parent(void)
{
    setl_pool_forget();
    if (setl_on_new_worker)
        setl_on_new_worker();
}

static void start_worker(Seat *seat, Board *board)
{
    int fds[2];
    reap(seat, true); /* or it might yet write on the board */
    setl_purse_empty(&board->purse);
    *board = (Board){.purse.above = setl_shares_purse(),
                     .jobs = 1,
                     .fate = FATE_UNBORN,
                     .briefed = pool.job.number};
    unsigned number = (unsigned)(seat - pool.seats);
    Tray *tray = setl_shares_tray_of(number);
    if (!setl_link_pair(fds))
        return;
    board->fate = FATE_KILLED;
    int64_t start = setl_processor_time();
    setl_worker_leave_home();
    int home = setl_worker_jobs() ? -1 : setl_home_for(number, pool.seat_count);
    pid_t worker = setl_worker_start(
        &(Birth){pool.job, pool.held, fds[1], board, tray, home, forget_parent, setl_pool_end});
    close(fds[1]);
    if (worker < 0) {
        board->fate = FATE_UNBORN;
        close(fds[0]);
        return;
    }
    pool.costs.forks++;
    pool.costs.fork_time = setl_processor_time() - start;
    pool.costs.forking += pool.costs.fork_time;
    pool.worker_count++;
    seat->worker = worker;
    seat->first_job = pool.job.number;
    seat->link = setl_link_open(fds[0]);
}

static bool is_busy(unsigned seat)
{
    return find_chunk(&pool.seats[seat], true);
}

/* The chunks of a worker that has gone are answered for before another is started. */
bool setl_pool_has_room(unsigned seat)
{
    return pool.seats[seat].worker ? find_chunk(&pool.seats[seat], false) != NULL : !is_busy(seat);
}

void setl_pool_take_last_seat(void)
{
    setl_home_visit(setl_home_for(pool.seat_count - 1, pool.seat_count));
}

static void lend_idle_cores(bool lends)
{
    unsigned busy = 0;
    for (unsigned i = 0; i < pool.seats_used; i++)
        busy += is_busy(i);
    for (unsigned i = 0, cores = pool.seat_count; i < pool.seats_used; i++) {
        bool borrows = lends && is_busy(i) && cores > busy;
        unsigned share = borrows ? cores / busy-- : 1;
        pool.boards[i].jobs = share;
        cores -= borrows ? share : 0;
    }
    pool.has_lent = lends;
}

void setl_pool_assign(Header chunk)
{
    Seat *seat = &pool.seats[chunk.seat];
    if (chunk.seat >= pool.seats_used)
        pool.seats_used = chunk.seat + 1;
    if (pool.has_lent)
        lend_idle_cores(false);
    if (!seat->worker)
        start_worker(seat, &pool.boards[chunk.seat]);
    Header *place = find_chunk(seat, false);
    chunk.claim = ++pool.claims * QUEUE_LENGTH + (uint64_t)(place - seat->chunks);
    pool.boards[chunk.seat].claims[chunk.claim % QUEUE_LENGTH] = chunk.claim;
    *place = chunk;
    pool.is_eager = chunk.is_eager;
    setl_link_tell(&seat->link, chunk);
}

bool setl_pool_withdraw(uint64_t ticket)
{
    for (unsigned i = 0; i < pool.seats_used; i++)
        for (Header *chunk = pool.seats[i].chunks; chunk < pool.seats[i].chunks + QUEUE_LENGTH;
             chunk++)
            if (chunk->job && chunk->ticket == ticket &&
                setl_board_claim(&pool.boards[i], chunk->claim)) {
                chunk->job = 0;
                return true;
            }
    return false;
}

static Message *answer_for_loss(unsigned number)
{
    dismiss(&pool.seats[number]);
    Header *chunk = find_chunk(&pool.seats[number], true);
    if (!chunk)
        return NULL;
    chunk->kind = MESSAGE_FAILURE;
    chunk->fate = pool.boards[number].fate;
    return setl_message_new(*chunk);
}

/* A worker's answers to earlier jobs may still come. One that has gone is answered for. */
static Message *answer_from(unsigned number)
{
    Seat *seat = &pool.seats[number];
    Message *answer;
    while ((answer = setl_link_receive(&seat->link)) && !chunk_of(seat, answer))
        setl_message_release(answer);
    if (!answer && !seat->link.is_open)
        answer = answer_for_loss(number);
    if (answer)
        chunk_of(seat, answer)->job = 0;
    if (answer && seat->first_job == pool.job.number)
        pool.costs.pages +=
            (double)answer->header.faults / (pool.worker_count + !pool.worker_count);
    return answer;
}

static bool needs_no_wait(unsigned seat)
{
    return is_busy(seat) && !pool.seats[seat].link.is_open;
}

/* `other` comes last. False if nothing has happened. */
static bool poll_links(const Link *other, bool waits)
{
    bool has_loss = false;
    for (unsigned i = 0; i < pool.seats_used; i++) {
        pool.polls[i] = setl_link_interest(&pool.seats[i].link);
        has_loss |= needs_no_wait(i);
    }
    pool.polls[pool.seats_used] = setl_link_interest(other ? other : &(Link){0});
    int milliseconds = pool.has_lent ? WAITING_MILLISECONDS : LENDING_MILLISECONDS;
    if (!pool.is_working && !pool.worker_count)
        milliseconds = -1;
    waits &= !has_loss;
    int ready = setl_poll(pool.polls, pool.seats_used + 1, waits ? milliseconds : 0,
                          waits && pool.is_eager);
    if (waits && ready == 0)
        lend_idle_cores(true);
    pool.next_ready = 0;
    pool.polled = pool.seats_used + 1;
    return has_loss || ready > 0;
}

Message *setl_pool_await(Link *other, bool waits)
{
    if (!open_pool())
        return other ? setl_link_await(other, waits ? WAITING_MILLISECONDS : 0) : NULL;
    do {
        while (pool.next_ready < pool.polled) {
            unsigned i = pool.next_ready++;
            bool is_other = pool.next_ready == pool.polled;
            Message *message = NULL;
            if (is_other && other && pool.polls[i].revents)
                message = setl_link_receive(other);
            else if (!is_other && (pool.polls[i].revents || needs_no_wait(i)))
                message = answer_from(i);
            if (message)
                return message;
        }
    } while ((!other || other->is_open) && poll_links(other, waits));
    return NULL;
}

/* While a worker lives, each page that the program writes is copied, and a huge one is broken up.
 */
static bool has_large_heap(void)
{
    return setl_memory_in_use() >= LARGE_HEAP;
}

void setl_pool_finish(void)
{
    if (!pool.is_working)
        return;
    if (!pool.held)
        setl_pool_dismiss();
    for (unsigned i = 0; i < pool.seats_used; i++) {
        Seat *seat = &pool.seats[i];
        pool.boards[i].finished = pool.job.number;
        if (is_busy(i) && seat->worker)
            kill(seat->worker, HEARTBEAT_SIGNAL);
        memset(seat->chunks, 0, sizeof seat->chunks);
        reap(seat, has_large_heap());
    }
    lend_idle_cores(false);
    pool.finished_at = setl_wall_time();
    pool.job.captured = 0;
    pool.is_working = false;
}
