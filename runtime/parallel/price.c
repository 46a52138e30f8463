#include "runtime/parallel/price.h"

#include <math.h>

#include "runtime/core/memory.h"
#include "runtime/parallel/balance.h"
#include "runtime/parallel/crew.h"
#include "runtime/parallel/pace.h"
#include "runtime/parallel/pool.h"
#include "runtime/parallel/ranks.h"
#include "runtime/parallel/settings.h"

enum {
    LEAST_OVERHEAD = 200 * MICROSECOND, /* of a split, with workers that have stayed */
    LEAST_OVERHEAD_WITH_PART = 40 * MICROSECOND,
    /* The program takes part among so few hands, and in so short a loop of such short rounds. With
     * more, the merging that then comes last would keep too many idle. */
    MOST_HANDS_WITH_PART = 4,
    LONGEST_WITH_PART = 400 * MILLISECOND,
    /* Starting two workers takes more than their forks: they end too, and pages are copied. */
    COLD_FORKS = 4,
    COLD_TIME = MILLISECOND,
    LISTING = 40, /* an element of a set */
    MARGIN = 2,
    /* Merging may well cost more than rounds that are this short, so trying must be cheap. */
    SHORT_ROUND = 50,
    SHORT_ROUND_MARGIN = 10,
    GUESS_SHARE = 25, /* a wrong guess may cost this part of the run, */
    STAKE_SHARE = 12, /* or this at a price that is seldom paid in full */
};

/* Each refusal lowers a measured overhead, which may have been due to a passing load. */
static const double OVERHEAD_DECAY = 0.99;
static const double OVERHEAD_MARGIN = 1.25;

/* A program that takes part on a rank of one core has no workers of its own. */
static bool has_warm_hands(const History *history)
{
    return setl_pool_is_warm(history->task) ||
           (setl_ranks_are_warm() && setl_seats_for(history) == 1 && setl_may_take_part(history));
}

double setl_starting_cost(const History *history)
{
    double forks = COLD_TIME + COLD_FORKS * (double)setl_pool_costs().fork_time;
    return (has_warm_hands(history) ? 0 : forks) + setl_task_preparation(history->task) * SECOND;
}

double setl_copying_cost(const History *history)
{
    if (has_warm_hands(history))
        return 0;
    return (1 - history->unwritten) * (double)setl_memory_in_use() / PAGE_BYTES * PAGE_COPY;
}

bool setl_can_afford(double starting, double copying)
{
    return starting * GUESS_SHARE + copying * STAKE_SHARE <= (double)setl_work_time();
}

/* In a search, the rounds at the back are seldom needed. A few that have not been seen before may
 * grow long. */
bool setl_may_take_part(const History *history)
{
    unsigned hands = setl_hands_for(history);
    if (hands < 2)
        return false;
    if (setl_parallel.forcing)
        return setl_parallel.forcing == FORCED_TO_TAKE_PART;
    if (!history->gap && history->last.run.left < (uint64_t)FEW_ROUNDS_PER_HAND * hands)
        return false;
    return hands <= MOST_HANDS_WITH_PART && !(history->task->flags & TASK_MAY_LEAVE) &&
           history->expected < LONGEST_WITH_PART && history->pace < LONGEST_OWN_ROUND &&
           !history->has_long_rounds;
}

/* How often the outer loop in progress will run this one again. */
static double runs_ahead(const History *history)
{
    return history->gap ? setl_work_ahead() / (history->gap + history->expected) : 0;
}

/* What must be paid once is paid when the runs that went without have lost as much, or at once if
 * those to come will clearly repay it. */
static bool will_be_repaid(const History *history, double gain, double price)
{
    if (gain + history->forgone >= price)
        return true;
    return gain * runs_ahead(history) >= MARGIN * price &&
           price <= ((double)setl_work_time() + setl_work_ahead()) / STAKE_SHARE;
}

/* What it took to start its workers is lost anyway, and they are gaining or have yet to show. */
static bool is_paid_for(const History *history)
{
    return history->is_trusted && has_warm_hands(history) &&
           (history->has_paid || history->briefings <= setl_settling_splits(history));
}

bool setl_promises_gain(History *history, unsigned hands)
{
    SetlPace run = history->last.run;
    double rounds = setl_rounds_expected(history, run);
    history->expected = rounds * history->pace;
    history->outlook = history->expected * (1 + runs_ahead(history)) / hands;
    double starting = setl_starting_cost(history), copying = setl_copying_cost(history);
    if (!setl_can_afford(starting, copying))
        history->expected = fmin(history->expected, rounds * history->sure_pace);
    double listing = run.is_listed && !history->overhead ? (double)run.left * LISTING : 0;
    bool is_cheap = setl_may_take_part(history) && !setl_ranks_cores();
    double least = is_cheap ? LEAST_OVERHEAD_WITH_PART : LEAST_OVERHEAD;
    double gain = history->expected * (1 - 1 / fmin(hands, fmax(rounds, 1))) -
                  OVERHEAD_MARGIN * fmax(history->overhead, least + listing);
    if (gain <= 0) {
        history->overhead *= OVERHEAD_DECAY;
        return false;
    }
    history->refusals = 0;
    bool is_doubtful = history->pace < SHORT_ROUND && !history->has_paid;
    double price = (is_doubtful ? SHORT_ROUND_MARGIN : MARGIN) * starting + copying;
    history->needs_repeats = history->gap && gain < MARGIN * price;
    double runs = 1 + (history->gap ? runs_ahead(history) + history->splits : 0);
    history->price = history->needs_repeats ? 0 : (starting + copying) / runs;
    if (will_be_repaid(history, gain, price))
        return is_paid_for(history) || setl_balance_allows(gain);
    history->forgone += run.done ? 0 : gain;
    return false;
}
