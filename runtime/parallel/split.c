/* One split of a loop, from the offer that was taken to the verdict on it.
 *
 * A partial is a log, so carrying and merging it can cost more than its rounds did. Where rounds
 * are short, two small *probes* in this process find that out before anything is forked. The
 * accounts are kept after that too, and a split that loses is given up. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "runtime/core/code_map.h"
#include "runtime/core/memory.h"
#include "runtime/core/unwind.h"
#include "runtime/parallel/balance.h"
#include "runtime/parallel/crew.h"
#include "runtime/parallel/head_start.h"
#include "runtime/parallel/history.h"
#include "runtime/parallel/pool.h"
#include "runtime/parallel/progress.h"
#include "runtime/parallel/ranks.h"
#include "runtime/parallel/settings.h"
#include "runtime/parallel/walks.h"
#include "runtime/parallel/worker.h"

enum {
    PROBES = 2, /* the first only warms the caches */
    PROBE_TIME = 150 * MICROSECOND,
    LEAST_PROBE_ROUNDS = 8,
    FIRST_AUDIT = 20 * MILLISECOND,  /* of work for each hand; each later one is twice as long */
    PAUSE_FACTOR = 40,               /* times what a split that was given up has wasted */
    LEAST_FAR_WORK = 2 * MILLISECOND /* for each seat here, if other ranks are to be called */
};

/* A split must take less than this part of the serial time. */
static const double MOST_TIME = 0.85;

/* The nanoseconds that a byte spends in the sockets, which a probe does not use. */
static const double CARRYING = 0.7;

/* For the partials that have been given out. Times are the processor's. */
typedef struct {
    uint64_t rounds;
    int64_t work;    /* in the rounds */
    int64_t copying; /* the part of that which page faults may account for */
    int64_t spent;   /* in the rounds, and in packing */
    int64_t own;     /* in this process: on briefing, handing out, unpacking and merging */
    int64_t merging; /* the last of those */
} Accounts;

struct SetlSplit {
    SetlSplit *outer;
    const void *frame;
    History *history;
    Job job;
    SetlPace run; /* at the offer */
    uint64_t rounds;
    unsigned probes_left;
    bool has_crew, had_head_start, is_over, has_learnt;
    const char *why_ended; /* early, for the trace */
    Crew crew;
    Accounts accounts, audited;
    int64_t audit_length;
    int64_t probing; /* the time that this process has spent on rounds, and on packing them */
    int64_t began_wall, began_own;
    PoolCosts began_costs;
};

static SetlSplit *innermost;

unsigned setl_open_splits(void)
{
    unsigned count = 0;
    for (const SetlSplit *split = innermost; split; split = split->outer)
        count++;
    return count;
}

static int64_t own_time(const SetlSplit *split)
{
    return setl_processor_time() - setl_time_compiling - setl_pool_costs().forking - split->probing;
}

static unsigned hands_for(const SetlSplit *split)
{
    return split->has_crew ? setl_crew_size(&split->crew)
                           : setl_seats_for(split->history) + setl_ranks_cores();
}

/* NULL is a split that gives nothing. */
SetlSplit *setl_split_begin(SetlTask *task, Value captured, uint64_t rounds)
{
    static uint64_t jobs;
    History *history = task->history;
    Job job = {++jobs, task, captured};
    SetlSplit *split = setl_head_start_keeps(&job) ? NULL : malloc(sizeof *split);
    if (!split)
        return NULL;
    bool is_doubtful = !history->has_paid && history->pace * LEAST_PROBE_ROUNDS < PROBE_TIME;
    *split = (SetlSplit){.outer = innermost,
                         .frame = __builtin_frame_address(0),
                         .history = history,
                         .job = job,
                         .run = history->last.run,
                         .rounds = rounds,
                         .probes_left = is_doubtful && !setl_parallel.forcing ? PROBES : 0,
                         .audit_length = FIRST_AUDIT,
                         .began_costs = setl_pool_costs()};
    innermost = split;
    split->has_crew = split->had_head_start = setl_head_start_hand_over(&split->job, &split->crew);
    if (split->has_crew)
        split->probes_left = 0;
    /* The listing of the rounds is part of what a split costs. */
    int64_t listing = setl_work_time() - history->last.work;
    /* Workers that have stayed do not have the code that this makes. */
    if (!task->run)
        setl_pool_dismiss();
    if (!split->has_crew && !setl_pool_is_warm(task))
        setl_task_prepare(task);
    split->began_wall = setl_wall_time() - listing;
    split->began_own = own_time(split);
    return split;
}

static void end_early(SetlSplit *split, const char *why)
{
    split->is_over = true;
    split->why_ended = why;
}

static Accounts since(Accounts now, Accounts then)
{
    return (Accounts){now.rounds - then.rounds, now.work - then.work, now.copying - then.copying,
                      now.spent - then.spent,   now.own - then.own,   now.merging - then.merging};
}

/* The serial loop does the work and the merge, without the log. Its pace says how long that takes,
 * unless the rounds have changed since; but writing the log costs no more than reading it. A probe
 * goes by the pace alone, in case the task's code is slower than the loop's. So do workers that
 * fill a cache, which the serial loop would have done once for all its runs. */
static double serial_time(const SetlSplit *split, Accounts stretch)
{
    double by_pace = (double)stretch.rounds * split->history->pace;
    bool goes_by_pace = !split->has_crew || split->has_learnt;
    double least = goes_by_pace ? 0 : (double)(stretch.work - stretch.copying - stretch.merging);
    return fmin((double)(stretch.work + stretch.merging), fmax(by_pace, least));
}

/* Lets the loop run alone for long enough that trying again costs little. */
static void give_up(SetlSplit *split, const char *why)
{
    History *history = split->history;
    end_early(split, why);
    history->has_paid = false;
    double wall = (double)(setl_wall_time() - split->began_wall);
    double wasted = fmax(wall - serial_time(split, split->accounts), wall / PAUSE_FACTOR);
    history->pause = (int64_t)fmax(2.0 * (double)history->pause, PAUSE_FACTOR * wasted);
    history->paused_until = setl_work_time() + history->pause;
}

/* A loop that is run again and again mostly reads what its last run has made, and so that must
 * travel back to the workers before any can start. */
static double likely_briefing(const SetlSplit *split, Accounts stretch)
{
    if (split->has_crew || !split->history->needs_repeats)
        return 0;
    return (double)(stretch.spent - stretch.work + stretch.own - stretch.merging);
}

/* A probe is a better measure than the pace, and what it shows must still repay the price. Its few
 * rounds find the processor's caches cold, and may take twice as long as the rest. */
static double least_saving(const SetlSplit *split, Accounts stretch)
{
    const History *history = split->history;
    if (split->has_crew)
        return 0;
    return 2 * history->price * (double)stretch.rounds * history->pace / history->expected;
}

/* Copying pages was in the price, and is soon over. */
static void audit(SetlSplit *split)
{
    Accounts stretch = since(split->accounts, split->audited);
    split->audited = split->accounts;
    double shared = (double)(stretch.spent - stretch.copying + stretch.own) / hands_for(split);
    double time = fmax((double)stretch.own, shared) + likely_briefing(split, stretch);
    double serial = serial_time(split, stretch);
    if (!split->has_learnt &&
        time > fmin(MOST_TIME * serial, serial - least_saving(split, stretch)))
        give_up(split, "merging costs too much");
}

static void enter(SetlSplit *split, const Header *partial)
{
    split->accounts.rounds += partial->count;
    split->accounts.work += partial->work;
    split->accounts.copying += (int64_t)fmin((double)partial->faults * PAGE_COPY, partial->work);
    split->accounts.spent += partial->spent;
    split->has_learnt |= partial->has_learnt;
    split->is_over |= partial->fate == FATE_LEAVES || split->accounts.rounds == split->rounds;
}

/* The serial loop goes through the chunk that failed, and most likely faults there. */
static void leave_to_serial_loop(SetlSplit *split, uint64_t rounds, const char *why)
{
    end_early(split, why);
    split->history->serial_until = split->run.done + split->accounts.rounds + rounds;
}

static Value unpack(SetlSplit *split, Message *message)
{
    Value partial = setl_unpack(message->body, setl_job_common(&split->job));
    if (partial)
        enter(split, &message->header);
    else
        give_up(split, "there is no room for the results");
    setl_message_release(message);
    return partial ? partial : SETL_OM;
}

/* The next rounds are the serial loop's own, so running them here risks nothing. Their partial goes
 * through a parcel, to find out what that costs. */
static Value run_here(SetlSplit *split, uint64_t rounds)
{
    uint64_t left = split->rounds - split->accounts.rounds;
    Header chunk = {.first = split->accounts.rounds, .count = rounds < left ? rounds : left};
    int64_t start = setl_work_time();
    Value partial = setl_job_run(&split->job, &chunk);
    Message *message = NULL;
    if (partial) {
        message = setl_pack(chunk, partial, setl_job_common(&split->job), INT64_MAX);
        setl_release(partial);
    }
    if (!message) {
        leave_to_serial_loop(split, chunk.count, "a chunk failed");
        return SETL_OM;
    }
    message->header.spent = setl_work_time() - start;
    split->probing += message->header.spent;
    message->header.spent += (int64_t)(message->header.length * CARRYING);
    return unpack(split, message);
}

static Value probe(SetlSplit *split)
{
    split->audited = split->accounts;
    split->probes_left--;
    return run_here(split, (uint64_t)(PROBE_TIME / split->history->pace));
}

/* Briefing them may take half of the time that this machine alone has needed or will need. One that
 * fails has cost its budget, so the next must have twice that. */
static void consider_ranks(SetlSplit *split)
{
    History *history = split->history;
    Crew *crew = &split->crew;
    if (crew->far_hands || !setl_ranks_cores())
        return;
    double seats = fmax(crew->seats, 1), waited = (double)(setl_wall_time() - crew->began);
    double alone = fmax(history->expected / seats, waited);
    double budget = setl_parallel.forcing ? 1e18 : (alone + history->far_credit) / 2;
    bool is_due = setl_parallel.forcing
                      ? !crew->chunks
                      : (alone >= LEAST_FAR_WORK || seats < 2) && budget >= 2 * history->far_budget;
    if (is_due)
        history->far_budget = setl_crew_call_ranks(crew, (int64_t)fmin(budget, 1e18)) ? 0 : budget;
}

static void start_crew(SetlSplit *split)
{
    History *history = split->history;
    if (split->accounts.rounds)
        audit(split);
    if (split->is_over)
        return;
    bool comes_again = (history->gap || history->splits) &&
                       history->gap < (double)WORKER_IDLE_MILLISECONDS * MILLISECOND;
    split->has_crew = true;
    setl_crew_begin(&split->crew, &split->job, split->accounts.rounds, split->rounds, history->pace,
                    setl_seats_for(history), comes_again || setl_parallel.forcing);
    consider_ranks(split);
    split->accounts.own = own_time(split) - split->began_own;
    split->audited = split->accounts;
    if (hands_for(split) < 2 && !setl_parallel.forcing)
        give_up(split, "there is only one worker to be had");
}

static void take_stock(SetlSplit *split)
{
    const Crew *crew = &split->crew;
    const Piece *front = crew->ledger.front;
    if (front && front->state == PIECE_DONE) {
        split->is_over = true; /* its first round leaves the loop */
    } else if (!front || front->state != PIECE_FAILED) {
        give_up(split, "no worker can be started");
    } else if (crew->failure == FATE_NO_ROOM) {
        leave_to_serial_loop(split, front->count, "a worker ran out of memory");
        split->history->most_seats = (crew->seats + 1) / 2;
    } else {
        leave_to_serial_loop(split, front->count, "a chunk failed");
    }
}

static Value next_from_crew(SetlSplit *split)
{
    Crew *crew = &split->crew;
    while (!split->is_over) {
        if (setl_crew_is_spent(crew)) {
            take_stock(split);
            break;
        }
        Message *message = setl_crew_next(crew);
        if (setl_parallel.shows_progress)
            setl_progress_advance(split->job.task, split->run, crew->rounds_done);
        setl_worker_heed_parent();
        setl_heed_ending();
        if (setl_interrupted == INTERRUPT_KEY)
            end_early(split, "it was interrupted");
        if (message)
            return unpack(split, message);
        consider_ranks(split);
    }
    return SETL_OM;
}

static void audit_if_due(SetlSplit *split)
{
    Accounts stretch = since(split->accounts, split->audited);
    if (setl_parallel.forcing ||
        stretch.spent + stretch.own < split->audit_length * hands_for(split))
        return;
    split->audit_length *= 2;
    audit(split);
}

static Value next_partial(SetlSplit *split)
{
    if (setl_parallel.forcing == FORCED_IN_PROCESS) {
        static unsigned turn;
        return run_here(split, 1 + turn++ % 3 + split->accounts.rounds / 8);
    }
    if (split->probes_left)
        return probe(split);
    if (!split->has_crew)
        start_crew(split);
    else if (setl_pool_is_outgrown())
        end_early(split, "memory must be shared out again");
    else
        audit_if_due(split);
    return next_from_crew(split);
}

Value setl_split_next(SetlSplit *split)
{
    if (!split)
        return SETL_OM;
    int64_t before = split->accounts.own;
    split->accounts.own = own_time(split) - split->began_own;
    split->accounts.merging += split->accounts.own - before;
    Value partial = split->is_over ? SETL_OM : next_partial(split);
    split->accounts.own = own_time(split) - split->began_own;
    return partial;
}

/* The program is taken to write as many pages afterwards as a worker has. Forks are part of the
 * overhead only if the next split will need them too. */
static void learn_costs(const SetlSplit *split, double overhead)
{
    History *history = split->history;
    PoolCosts costs = setl_pool_costs();
    if (costs.forks != split->began_costs.forks || split->had_head_start) {
        bool is_typical = history->splits && !setl_pool_holdings() && !split->had_head_start;
        double written = 2 * costs.pages * PAGE_BYTES / (double)(setl_memory_in_use() + 1);
        history->unwritten = is_typical ? 1 : fmax(1 - written, 0);
        if (!is_typical)
            return;
        overhead += costs.pages * PAGE_COPY;
        history->overhead = fmax(history->overhead, overhead);
    }
    history->overhead = (history->overhead + overhead) / 2;
}

static void learn(const SetlSplit *split, double wall)
{
    History *history = split->history;
    Accounts accounts = split->accounts;
    double serial = serial_time(split, accounts), hands = hands_for(split);
    history->must_run_alone = split->has_learnt && wall > serial && !setl_parallel.forcing;
    if (!split->why_ended && accounts.rounds && !history->must_run_alone) {
        /* One loss after a gain is most likely a passing load. */
        if (wall < serial || !history->has_paid)
            learn_costs(split, wall - serial / fmin(hands, (double)accounts.rounds));
        history->has_paid = wall < serial;
        history->pause = 0;
        history->pace = history->sure_pace = serial / (double)accounts.rounds;
    }
    history->splits++;
    history->forgone = 0;
    history->worked += serial / fmax(hands, 1);
    history->far_credit = split->crew.far_hands ? 0 : history->far_credit + wall;
    history->reach = split->run.done + accounts.rounds;
}

static void trace(const SetlSplit *split, double wall)
{
    const SetlTask *task = split->job.task;
    Place place = {task->module, &task->module->sites[task->site]};
    PoolCosts costs = setl_pool_costs();
    const char *losses = split->crew.losses ? "; a worker was lost" : "";
    setl_progress_clear();
    (void)fprintf(stderr,
                  "%s:%ld: split: %" PRIu64 " of %" PRIu64 " rounds, %" PRIu64 " chunks, %" PRIu64
                  " on other ranks, %" PRIu64 " forks, %" PRIu64
                  " bytes, %.3f ms of work in %.3f ms%s%s%s\n",
                  setl_place_source(place)->name,
                  setl_source_line(setl_place_source(place), place.site->whole.begin),
                  split->accounts.rounds, split->rounds, split->crew.chunks, split->crew.far_chunks,
                  costs.forks - split->began_costs.forks,
                  split->crew.bytes + costs.brief_bytes - split->began_costs.brief_bytes,
                  (double)split->accounts.work / MILLISECOND, wall / MILLISECOND, losses,
                  split->why_ended ? "; then " : "", split->why_ended ? split->why_ended : "");
}

void setl_split_end(SetlSplit *split)
{
    if (!split) {
        setl_release_lists();
        return;
    }
    if (split->has_crew)
        setl_crew_end(&split->crew);
    double wall = (double)(setl_wall_time() - split->began_wall);
    split->accounts.own = own_time(split) - split->began_own;
    if (split->has_crew) {
        int64_t serial = (int64_t)serial_time(split, split->accounts);
        int64_t forking = setl_pool_costs().forking - split->began_costs.forking;
        setl_work_was_shared(serial, split->accounts.own + split->probing + forking);
        setl_balance_add((double)serial, wall);
        learn(split, wall);
    }
    if (setl_parallel.traces)
        trace(split, wall);
    /* The next offer measures the serial loop alone. */
    Sample *last = &split->history->last;
    last->run.done += split->accounts.rounds;
    last->run.left -= split->accounts.rounds;
    last->work = setl_work_time();
    last->compiling = setl_time_compiling;
    setl_job_drop_caches();
    if (!setl_pool_holdings())
        setl_release_lists();
    if (split->had_head_start)
        setl_release(split->job.captured);
    innermost = split->outer;
    free(split);
}

void setl_splits_unwind(const void *frame)
{
    while (innermost && innermost->frame < frame) {
        end_early(innermost, "a merge was cut short");
        setl_split_end(innermost);
    }
}

void setl_splits_forget(bool leaves)
{
    for (SetlSplit *split = innermost; split; split = split->outer)
        end_early(split, "the program forked");
    if (leaves)
        innermost = NULL;
}
