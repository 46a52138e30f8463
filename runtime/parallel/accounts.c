/* What a split has cost and saved, and the verdicts that follow. */
#include <math.h>

#include "runtime/core/memory.h"
#include "runtime/parallel/balance.h"
#include "runtime/parallel/settings.h"
#include "runtime/parallel/split.h"

enum { PAUSE_FACTOR = 40 }; /* times what a split that was given up has wasted */

/* A split must take less than this part of the serial time. */
static const double MOST_TIME = 0.85;

int64_t setl_split_own_time(const SetlSplit *split)
{
    return setl_processor_time() - setl_time_compiling - setl_pool_costs().forking - split->working;
}

unsigned setl_split_hands(const SetlSplit *split)
{
    return split->has_crew ? setl_crew_size(&split->crew) : setl_hands_for(split->history);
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

void setl_split_give_up(SetlSplit *split, const char *why)
{
    History *history = split->history;
    end_early(split, why);
    history->has_paid = history->is_trusted = false;
    double wall = (double)(setl_wall_time() - split->began_wall);
    double wasted = fmax(wall - serial_time(split, split->accounts), wall / PAUSE_FACTOR);
    history->pause = (int64_t)fmax(2.0 * (double)history->pause, PAUSE_FACTOR * wasted);
    history->paused_until = setl_work_time() + history->pause;
}

/* The part of the rounds that a probe stands for, whose results will not have to travel. */
static double own_share(const SetlSplit *split)
{
    return split->takes_part && !split->has_crew ? 1.0 / setl_split_hands(split) : 0;
}

/* A loop that is run again and again mostly reads what its last run has made, and so that must
 * travel back to the workers before any can start. */
static double likely_briefing(const SetlSplit *split, Accounts stretch)
{
    if (split->has_crew || !split->history->needs_repeats)
        return 0;
    double unpacking = (double)(stretch.own - stretch.merging);
    return (double)(stretch.spent - stretch.work) + unpacking * (1 - own_share(split));
}

/* A probe is a better measure than the pace, and what it shows must still repay the price. Its few
 * rounds find the processor's caches cold, and may take twice as long as the rest. */
static double least_part_saved(const SetlSplit *split)
{
    return split->has_crew ? 0 : 2 * split->history->price / split->history->expected;
}

/* Copying pages was in the price, and is soon over. */
void setl_split_audit(SetlSplit *split)
{
    Accounts stretch = since(split->accounts, split->audited);
    split->audited = split->accounts;
    double kept = 1 - own_share(split);
    double own = (double)stretch.merging + kept * (double)(stretch.own - stretch.merging);
    double spent = (double)stretch.work + kept * (double)(stretch.spent - stretch.work);
    double shared = (spent - (double)stretch.copying + own) / setl_split_hands(split);
    double time = fmax(own, shared) + likely_briefing(split, stretch);
    double serial = serial_time(split, stretch);
    if (!split->has_learnt && time > serial * fmin(MOST_TIME, 1 - least_part_saved(split)))
        setl_split_give_up(split, "merging costs too much");
}

void setl_split_enter(SetlSplit *split, const Header *partial)
{
    split->accounts.rounds += partial->count;
    split->accounts.work += partial->work;
    split->accounts.copying += (int64_t)fmin((double)partial->faults * PAGE_COPY, partial->work);
    split->accounts.spent += partial->spent;
    split->has_learnt |= partial->has_learnt;
    split->is_over |= partial->fate == FATE_LEAVES || split->accounts.rounds == split->rounds;
}

void setl_split_audit_if_due(SetlSplit *split)
{
    Accounts stretch = since(split->accounts, split->audited);
    if (setl_parallel.forcing ||
        stretch.spent + stretch.own < split->audit_length * setl_split_hands(split))
        return;
    split->audit_length *= 2;
    setl_split_audit(split);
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
    double serial = serial_time(split, accounts), hands = setl_split_hands(split);
    history->must_run_alone = split->has_learnt && wall > serial && !setl_parallel.forcing;
    bool is_briefing = setl_pool_costs().forks == split->began_costs.forks &&
                       !split->had_head_start && !split->why_ended;
    bool is_settling = is_briefing && history->briefings++ < setl_settling_splits(history) &&
                       wall > MOST_TIME * serial;
    if (!split->why_ended && accounts.rounds && !history->must_run_alone && !is_settling) {
        /* One loss after a gain is most likely a passing load. */
        if (wall < serial || !history->has_paid)
            learn_costs(split, wall - serial / fmin(hands, (double)accounts.rounds));
        history->is_trusted &= wall < serial || history->has_paid || !history->briefings;
        history->has_paid = wall < serial;
        history->pause = 0;
        history->pace = history->sure_pace = serial / (double)accounts.rounds;
    }
    history->splits++;
    history->forgone = 0;
    history->worked += serial / fmax(hands, 1);
    history->reach = split->run.done + accounts.rounds;
}

void setl_split_settle(const SetlSplit *split, double wall)
{
    int64_t serial = (int64_t)serial_time(split, split->accounts);
    int64_t forking = setl_pool_costs().forking - split->began_costs.forking;
    setl_work_was_shared(serial, split->accounts.own + split->working + forking);
    setl_balance_add((double)serial, wall);
    learn(split, wall);
}
