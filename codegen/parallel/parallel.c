/* Chooses the loops that get a task, hottest first and within a budget. */
#include "codegen/parallel/parallel.h"

#include <math.h>
#include <stdlib.h>

#include "codegen/analysis/heat.h"
#include "codegen/analysis/uses.h"
#include "codegen/builtins/queries.h"
#include "codegen/parallel/offers.h"
#include "codegen/parallel/remarks.h"
#include "codegen/parallel/series.h"
#include "codegen/parallel/worth.h"
#include "runtime/parallel/task.h"

/* In instructions. */
enum {
    LARGEST_LOOP = 2000,
    BASE_BUDGET = 3000,
    BUDGET_SHARE = 64, /* and one more for so many in the program */
    TASK_COST = 80,    /* beyond the size of its loop */
    BAR_COST = 20,
    REFUSAL_SHARE = 8, /* looking at a loop in vain costs this part of its size */
    STRIP_WORK = 1 << 20,
    LONG_ROUND = 1000,
    LEAST_POLLED_WORK = 40, /* beside which a look at the clock is lost */
};

enum { LEAST_STRIP = 256, FORCED_STRIP = 5 }; /* rounds */

typedef struct {
    Slices slices;
    Series *series; /* that the loop is the model of, or NULL */
    Weight weight;
    uint32_t order;
    uint32_t flags, strip;
    bool is_chosen;
    Outline outline;
} Candidate;

typedef LIST(Candidate *) Candidates;
typedef LIST(SeriesList) SeriesLists; /* one for each function that has any */

static bool is_outer(const NaturalLoop *loop)
{
    return !loop->parent && loop->header->function->blocks.items[0]->heat < LEAST_GUESSED_HEAT;
}

/* Gives whether it can make offers at no cost to speak of. */
static bool choose_manner(Candidate *c)
{
    const Rounds *rounds = &c->slices.rounds;
    bool is_forced = c->slices.survey->module->options.splits_always;
    c->flags = (is_outer(rounds->loop) ? TASK_IS_OUTER : 0) |
               (may_leave_early(rounds) ? TASK_MAY_LEAVE : 0) |
               (c->weight.may_recur ? 0 : TASK_HAS_ALARM);
    if (c->weight.is_light && can_run_in_strips(rounds, c->slices.users))
        c->strip =
            is_forced ? FORCED_STRIP : LEAST_STRIP + (uint32_t)(STRIP_WORK / (c->weight.work + 1));
    if (is_forced || c->weight.work >= LEAST_POLLED_WORK)
        return true;
    return c->strip ? c->weight.entries < LEAST_GUESSED_HEAT * LEAST_GUESSED_HEAT
                    : !c->weight.is_light && is_outer(rounds->loop);
}

static bool can_split(Candidate *c)
{
    Slices *s = &c->slices;
    const CodegenOptions *options = &s->survey->module->options;
    if (options->splits_always) {
        s->has_own_containers = c->order % 4 != 0;
        return slice_loop(s);
    }
    bool is_sliced = slice_loop(s);
    if (is_sliced && task_has_most_work(s))
        return true;
    s->has_own_containers = true;
    if (is_sliced && slice_loop(s) && task_has_most_work(s))
        return true;
    if (options->explain)
        remark_on_refusal(s, c->series);
    return false;
}

static bool walks_few(const NaturalLoop *loop)
{
    const Block *block = loop->header->dominator;
    while (block && block->last->op == IR_JUMP && !ir_begins_walk_of_few(block))
        block = block->dominator;
    return block && block->last->op == IR_JUMP && ir_begins_walk_of_few(block);
}

static void add_candidates(const Survey *survey, const Function *function, Candidates *candidates)
{
    IrModule *module = survey->module;
    const InstList *users = list_users(function);
    FOR_EACH (loop, function->loops) {
        if (walks_few(loop))
            continue;
        Candidate c = {{survey, .users = users}, .order = candidates->count};
        if (!find_rounds(loop, users, &c.slices.rounds)) {
            if (module->options.explain)
                remark_on_unknown_rounds(loop);
            continue;
        }
        c.weight = weigh_loop(survey, &c.slices.rounds);
        if (!c.weight.may_last && !module->options.splits_always)
            continue;
        if (choose_manner(&c))
            PUSH(module->scratch, *candidates, arena_copy(module->scratch, &c, sizeof c));
        else if (module->options.explain && can_split(&c))
            remark_on_loop(loop, "its rounds are so short that timing them would slow it");
    }
}

static void add_model(const Survey *survey, Series *series, Candidates *candidates)
{
    const InstList *users = list_users(series->model->header->function);
    Candidate c = {{survey, .users = users, .way = series->model->header->first->next},
                   series,
                   .order = candidates->count};
    find_rounds(series->model, users, &c.slices.rounds);
    c.weight = weigh_loop(survey, &c.slices.rounds);
    PUSH(survey->module->scratch, *candidates, arena_copy(survey->module->scratch, &c, sizeof c));
}

/* All the work that it may do, which is at least that of the loops inside it. */
static float promise_of(const Candidate *c)
{
    return c->slices.rounds.loop->header->heat * c->weight.work;
}

/* Guesses overrate what is inside a recursion, and an outer loop is the best level to split. */
static bool goes_first(const Candidate *c)
{
    return c->flags & TASK_IS_OUTER && c->weight.work >= LONG_ROUND;
}

static int by_promise(const void *left, const void *right)
{
    const Candidate *a = *(Candidate *const *)left, *b = *(Candidate *const *)right;
    if (goes_first(a) != goes_first(b))
        return goes_first(a) ? -1 : 1;
    if (promise_of(a) != promise_of(b))
        return promise_of(a) > promise_of(b) ? -1 : 1;
    return (a->order < b->order) - (a->order > b->order);
}

static void note_rewrites(const Slices *s, Span span)
{
    const IrModule *module = s->survey->module;
    note_rewrite_at(module, s->way ? REWRITE_SERIES : REWRITE_TASK, span);
    if (s->rounds.stride)
        note_rewrite_at(module, REWRITE_STRIDE, span);
    FOR_EACH (carried, s->carried)
        if (carried.kind == CARRIED_TOTAL || carried.kind == CARRIED_ROWS)
            note_rewrite_at(
                module, carried.kind == CARRIED_TOTAL ? REWRITE_OWN_TOTAL : REWRITE_OWN_ROW, span);
    FOR_EACH (event, s->events)
        note_rewrite_at(module, event.contender ? REWRITE_THRESHOLD : REWRITE_EVENT, span);
}

static bool logs_in_nest(const Slices *s)
{
    FOR_EACH (event, s->events)
        if (event.block->loop != s->rounds.loop && !event.contender)
            return true;
    return false;
}

static void add_task(Candidate *c, bool splits)
{
    IrModule *module = c->slices.survey->module;
    const Rounds *rounds = &c->slices.rounds;
    uint32_t site = ir_sited_from(rounds->loop->header)->site;
    c->is_chosen = true;
    c->outline = (Outline){&c->slices, .number = module->tasks.count};
    PUSH(module->arena, module->tasks,
         (Task){.site = site,
                .flags = c->flags | (splits ? TASK_CAN_SPLIT : 0) |
                         (splits && logs_in_nest(&c->slices) ? TASK_LOGS_IN_NEST : 0) |
                         (rounds->is_strict ? TASK_STOPS_SHORT : 0),
                .work = (uint32_t)fminf(c->weight.own_work, 1e9F),
                .step = rounds->drive == BY_STRIDE ? 1 : rounds->step});
    if (!splits)
        return;
    note_rewrites(&c->slices, ir_site_span(module, site));
    remark_on_split(&c->slices, c->series);
    if (c->series)
        c->series->outline = &c->outline;
    Function *run = outline_task(&c->outline, c->weight.is_light);
    module->tasks.items[c->outline.number].run = run;
    outline_merger(&c->outline);
}

/* Gives what it has spent. */
static int64_t consider(Candidate *c, int64_t budget)
{
    const NaturalLoop *loop = c->slices.rounds.loop;
    uint32_t size = size_of_loop(loop);
    bool is_affordable = size <= LARGEST_LOOP && size + TASK_COST <= budget;
    if (!is_affordable)
        remark_on_loop(loop, size > LARGEST_LOOP
                                 ? "its body is too large, which it would not be in a routine"
                                 : "the budget for splitting loops ran out before it");
    if (is_affordable && can_split(c)) {
        add_task(c, true);
        return size + TASK_COST;
    }
    /* Its offers also tell the scheduler how often the loops inside it will run again. */
    bool is_wanted = c->slices.survey->module->options.shows_progress || goes_first(c);
    bool has_bar = is_wanted && budget >= BAR_COST && c->flags & TASK_IS_OUTER;
    if (has_bar)
        add_task(c, false);
    return (has_bar ? BAR_COST : 0) + (is_affordable ? size / REFUSAL_SHARE : 0);
}

static void change_serial_code(IrModule *module, Candidates candidates, SeriesLists all_series)
{
    FOR_EACH (c, candidates)
        if (c->is_chosen && c->flags & TASK_IS_OUTER)
            tell_of_ending(&c->slices.rounds, c->outline.number);
    FOR_EACH (c, candidates)
        if (c->is_chosen && !c->series)
            add_offers(&c->slices.rounds, &c->outline, c->strip);
    FOR_EACH (series, all_series)
        add_series_offers(series);
    FOR_EACH (function, module->functions)
        if (function->has_stale_types)
            cfg_analyse(function);
}

void make_tasks(IrModule *module)
{
    if (module->options.has_no_tasks)
        return;
    const Survey *survey = NULL;
    Candidates candidates = {0};
    SeriesLists all_series = {0};
    int64_t size = 0;
    FOR_EACH (function, module->functions) {
        size += function->inst_count;
        FOR_EACH (loop, function->loops)
            if (function->is_irreducible)
                remark_on_loop(loop, "its routine has a `goto` into a loop");
        if ((!function->loops.count && function->heat < LEAST_GUESSED_HEAT) ||
            function->is_irreducible || (function->is_trial && !function->is_try))
            continue;
        survey = survey ? survey : survey_module(module);
        SeriesList series = find_series(survey, twin_or_self(survey, function));
        if (series.count)
            PUSH(module->scratch, all_series, series);
        FOR_EACH (each, series)
            if (each->model)
                add_model(survey, each, &candidates);
        if (function->loops.count)
            add_candidates(survey, function, &candidates);
    }
    if (candidates.count)
        qsort((void *)candidates.items, candidates.count, sizeof *candidates.items, by_promise);
    int64_t budget = module->options.splits_always ? INT32_MAX : BASE_BUDGET + size / BUDGET_SHARE;
    FOR_EACH (c, candidates)
        budget -= consider(c, budget);
    change_serial_code(module, candidates, all_series);
}
