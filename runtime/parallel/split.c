/* One split of a loop, from the offer that was taken to the verdict on it.
 *
 * A partial is a log, so carrying and merging it can cost more than its rounds did. Where rounds
 * are short, two small *probes* in this process find that out before anything is forked. The
 * accounts are kept after that too, and a split that loses is given up. */
#include "runtime/parallel/split.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "runtime/core/code_map.h"
#include "runtime/core/memory.h"
#include "runtime/core/unwind.h"
#include "runtime/parallel/head_start.h"
#include "runtime/parallel/price.h"
#include "runtime/parallel/progress.h"
#include "runtime/parallel/ranks.h"
#include "runtime/parallel/settings.h"
#include "runtime/parallel/walks.h"
#include "runtime/parallel/worker.h"

enum {
    PROBES = 2, /* the first only warms the caches */
    PROBE_TIME = 150 * MICROSECOND,
    PROBE_SHARE = 8, /* of a short loop */
    LEAST_PROBE_ROUNDS = 8,
    FIRST_AUDIT = 20 * MILLISECOND,  /* of work for each hand; each later one is twice as long */
    LEAST_FAR_WORK = 2 * MILLISECOND /* for each seat here, if other ranks are to be called */
};

/* The nanoseconds that a byte spends in the sockets, which a probe does not use, nor workers that
 * stay. */
static const double CARRYING = 0.7;

static SetlSplit *innermost;

unsigned setl_open_splits(void)
{
    unsigned count = 0;
    for (const SetlSplit *split = innermost; split; split = split->outer)
        count++;
    return count;
}

static bool comes_again(const History *history)
{
    return (history->gap || history->splits) &&
           history->gap < (double)WORKER_IDLE_MILLISECONDS * MILLISECOND;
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
    bool is_doubtful = !history->is_trusted && history->pace * LEAST_PROBE_ROUNDS < PROBE_TIME;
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
    else
        split->takes_part = setl_may_take_part(history);
    /* The listing of the rounds is part of what a split costs. */
    int64_t listing = setl_work_time() - history->last.work;
    /* Workers that have stayed do not have the code that this makes. */
    if (!task->run)
        setl_pool_dismiss();
    if (!split->has_crew && !setl_pool_is_warm(task))
        setl_task_prepare(task);
    split->began_wall = setl_wall_time() - listing;
    split->began_own = setl_split_own_time(split);
    return split;
}

/* The serial loop goes through the chunk that failed, and most likely faults there. */
static void leave_to_serial_loop(SetlSplit *split, uint64_t rounds, const char *why)
{
    end_early(split, why);
    split->history->serial_until = split->run.done + split->accounts.rounds + rounds;
}

static Value unpack(SetlSplit *split, Message *message)
{
    Value partial = setl_unpack(setl_message_body(message), setl_job_common(&split->job, NULL));
    if (partial)
        setl_split_enter(split, &message->header);
    else
        setl_split_give_up(split, "there is no room for the results");
    setl_message_release(message);
    return partial ? partial : SETL_OM;
}

/* The next rounds are the serial loop's own, so the program's types hold in them. */
static Header next_rounds(const SetlSplit *split, uint64_t rounds)
{
    uint64_t left = split->rounds - split->accounts.rounds;
    rounds = rounds < left ? rounds : left;
    return (Header){.first = split->accounts.rounds,
                    .count = rounds,
                    .work = (int64_t)((double)rounds * split->history->pace)};
}

static Value take_part(SetlSplit *split, uint64_t rounds)
{
    Header chunk = next_rounds(split, rounds);
    Value partial = setl_job_run_briefly(&split->job, &chunk);
    split->working += chunk.spent = chunk.work;
    if (!partial) {
        split->history->has_long_rounds |= chunk.work > LONGEST_OWN_ROUND;
        leave_to_serial_loop(split, chunk.count, "a chunk failed");
        return SETL_OM;
    }
    setl_crew_note_own(&split->crew, &chunk);
    setl_split_enter(split, &chunk);
    return partial;
}

/* The partial goes through a parcel, to find out what that costs. */
static Value run_here(SetlSplit *split, uint64_t rounds)
{
    Header chunk = next_rounds(split, rounds);
    int64_t start = setl_work_time();
    Value partial = setl_job_run_briefly(&split->job, &chunk);
    Message *message = NULL;
    if (partial) {
        message = setl_pack(chunk, NULL, partial, setl_job_common(&split->job, NULL), INT64_MAX);
        setl_release(partial);
    }
    if (!message) {
        leave_to_serial_loop(split, chunk.count, "a chunk failed");
        return SETL_OM;
    }
    message->header.spent = setl_work_time() - start;
    split->working += message->header.spent;
    if (!comes_again(split->history))
        message->header.spent += (int64_t)(message->header.length * CARRYING);
    return unpack(split, message);
}

static Value probe(SetlSplit *split)
{
    split->audited = split->accounts;
    split->probes_left--;
    double time = fmin(PROBE_TIME, split->history->expected / PROBE_SHARE);
    return run_here(split, 1 + (uint64_t)(time / split->history->pace));
}

/* What the loop has run for since it first went without the ranks, and will in the runs to come. */
static double far_credit(const History *history)
{
    double share = history->expected / (history->expected + history->gap);
    double missed = history->far_missed ? (double)(setl_work_time() - history->far_missed) : 0;
    return missed * share + (history->has_gone_far ? 0 : history->outlook);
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
    double budget = setl_parallel.forcing ? 1e18 : (alone + far_credit(history)) / 2;
    bool is_due = setl_parallel.forcing
                      ? !crew->chunks
                      : (alone >= LEAST_FAR_WORK || seats < 2) && budget >= 2 * history->far_budget;
    if (!is_due)
        return;
    if (setl_crew_call_ranks(crew, (int64_t)fmin(budget, 1e18))) {
        history->has_gone_far = true;
        history->far_budget = 0;
        history->far_missed = 0;
    } else {
        history->far_budget = budget;
        history->far_missed = history->far_missed ? history->far_missed : setl_work_time();
    }
}

static void start_crew(SetlSplit *split)
{
    History *history = split->history;
    if (split->accounts.rounds)
        setl_split_audit(split);
    if (split->is_over)
        return;
    split->has_crew = history->is_trusted = true;
    setl_crew_begin(&split->crew, &split->job, split->accounts.rounds, split->rounds, history->pace,
                    setl_seats_for(history),
                    comes_again(history) || setl_parallel.forcing ? STAY_CLOSE : STAY_NOT);
    consider_ranks(split);
    if (split->takes_part && split->crew.seats && setl_crew_size(&split->crew) > 1)
        setl_crew_take_part(&split->crew);
    split->accounts.own = setl_split_own_time(split) - split->began_own;
    split->audited = split->accounts;
    if (setl_split_hands(split) > 1 || setl_parallel.forcing)
        return;
    setl_split_give_up(split, "there is only one worker to be had");
    /* By then the budget for the ranks has doubled. */
    if (history->far_budget > 0)
        history->paused_until = setl_work_time() + (int64_t)(2 * history->far_budget);
}

static void take_stock(SetlSplit *split)
{
    const Crew *crew = &split->crew;
    const Piece *front = crew->ledger.front;
    if (front && front->state == PIECE_DONE) {
        split->is_over = true; /* its first round leaves the loop */
    } else if (!front || front->state != PIECE_FAILED) {
        setl_split_give_up(split, "no worker can be started");
    } else if (crew->failure == FATE_FLOODED) {
        setl_split_give_up(split, "a round has too many results");
    } else if (crew->failure == FATE_NO_ROOM) {
        leave_to_serial_loop(split, front->count, "a worker ran out of memory");
        split->history->most_seats = (crew->seats + 1) / 2;
    } else {
        leave_to_serial_loop(split, front->count, "a chunk failed");
    }
}

static void go_on_waiting(SetlSplit *split)
{
    const Piece *front = split->crew.ledger.front;
    double expected = (double)front->count * split->crew.pace;
    VigilNews news = setl_vigil_keep(&split->vigil, expected, split->frame);
    if (news == VIGIL_IN_SCOUT)
        setl_scheduler_forget();
    else if (news == VIGIL_IS_VAIN)
        leave_to_serial_loop(split, front->count, "a chunk's events may end the loop");
    else
        consider_ranks(split);
}

static Value next_from_crew(SetlSplit *split)
{
    Crew *crew = &split->crew;
    while (!split->is_over) {
        if (setl_crew_is_spent(crew)) {
            take_stock(split);
            break;
        }
        uint64_t own_rounds = setl_crew_own_rounds(crew);
        Message *message = own_rounds || setl_crew_is_spent(crew) ? NULL : setl_crew_next(crew);
        if (setl_parallel.shows_progress)
            setl_progress_advance(split->job.task, split->run, crew->rounds_done);
        setl_worker_heed_parent();
        setl_heed_ending();
        if (setl_interrupted == INTERRUPT_KEY)
            end_early(split, "it was interrupted");
        if (message || own_rounds) {
            setl_vigil_end(&split->vigil);
            return message ? unpack(split, message) : take_part(split, own_rounds);
        }
        go_on_waiting(split);
    }
    return SETL_OM;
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
        setl_split_audit_if_due(split);
    return next_from_crew(split);
}

Value setl_split_next(SetlSplit *split)
{
    if (!split)
        return SETL_OM;
    int64_t before = split->accounts.own;
    split->accounts.own = setl_split_own_time(split) - split->began_own;
    split->accounts.merging += split->accounts.own - before;
    Value partial = split->is_over ? SETL_OM : next_partial(split);
    split->accounts.own = setl_split_own_time(split) - split->began_own;
    return partial;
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
                  " bytes, %.3f ms of work in %.3f ms on %u cores%s%s%s\n",
                  setl_place_source(place)->name,
                  setl_source_line(setl_place_source(place), place.site->whole.begin),
                  split->accounts.rounds, split->rounds, split->crew.chunks, split->crew.far_chunks,
                  costs.forks - split->began_costs.forks,
                  split->crew.bytes + costs.brief_bytes - split->began_costs.brief_bytes,
                  (double)split->accounts.work / MILLISECOND, wall / MILLISECOND,
                  split->has_crew ? setl_crew_size(&split->crew) : 1, losses,
                  split->why_ended ? "; then " : "", split->why_ended ? split->why_ended : "");
}

void setl_split_end(SetlSplit *split)
{
    if (!split) {
        setl_release_lists();
        return;
    }
    setl_vigil_end(&split->vigil);
    if (split->has_crew)
        setl_crew_end(&split->crew);
    double wall = (double)(setl_wall_time() - split->began_wall);
    split->accounts.own = setl_split_own_time(split) - split->began_own;
    /* A short split ends before its first audit is due. */
    if (split->has_crew && !split->why_ended && !setl_parallel.forcing &&
        split->accounts.merging > split->accounts.work)
        setl_split_audit(split);
    if (split->has_crew)
        setl_split_settle(split, wall);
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
    for (SetlSplit *split = innermost; split; split = split->outer) {
        end_early(split, "the program forked");
        split->vigil = (Vigil){0};
    }
    if (leaves)
        innermost = NULL;
}
