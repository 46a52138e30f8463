/* Finds the series of a function, and where to cut them. Any choice is valid, since slicing finds
 * what the rounds really need of each other. Sets of calls are masks. */
#include "codegen/parallel/series.h"

#include "codegen/analysis/heat.h"
#include "codegen/opt/catching.h"
#include "codegen/parallel/remarks.h"

enum { MOST_CALLS = 64 };

typedef uint64_t Calls;

/* A call on a path down the dominator tree, or all those that lie between two of its blocks. */
typedef struct {
    Calls calls;
    Inst *first, *after; /* on the path */
} Step;

typedef LIST(Step) Steps;

typedef struct {
    const Survey *survey;
    Function *function;
    InstList calls;
    Calls open;            /* not yet in a series, nor given up */
    Calls *own, *reaching; /* by block: its calls, and those that may come before it */
    Calls *needs;          /* by id: the calls that a value comes from */
    SeriesList found;
} Finder;

#define FOR_EACH_CALL(call, f, mask) \
    FOR_EACH (call, (f)->calls)      \
        if ((mask) >> call##_at & 1)

static Arena *scratch_of(const Finder *f)
{
    return f->function->module->scratch;
}

/* Calls */

static bool is_tree(const Type *type)
{
    enum { DEPTH = 4 };
    for (int depth = 0; depth < DEPTH && type->shapes; depth++, type = type_item(type))
        if (depth + 1 == DEPTH)
            return true;
    return false;
}

/* Its work goes by the size of what it takes or gives, and so would the cost of a split. */
static bool follows_tree(const Inst *call)
{
    FOR_EACH (use, call->uses)
        if (type_may_be(use.type, TY_TUPLE) && !ir_is_constant(use.value) &&
            ir_container_of(use.value) && (is_tree(use.type) || !use.type->shapes))
            return true;
    for (const Inst *result = call; result != ir_after_results(call); result = result->next)
        if (is_tree(result->type))
            return true;
    return false;
}

bool may_be_round(const Survey *survey, const Inst *inst)
{
    if ((inst->op != IR_CALL && inst->op != IR_CALL_VALUE) || !is_open_ended(survey, inst))
        return false;
    return ir_unrolled_loop_of(inst) ||
           (is_recursive_call(survey, inst) && !has_effect(survey, inst) && !follows_tree(inst));
}

static void list_calls(Finder *f)
{
    FOR_EACH (block, f->function->blocks)
        for (Inst *inst = block->first; inst && block->heat >= LEAST_GUESSED_HEAT;
             inst = inst->next)
            if (f->calls.count < MOST_CALLS && may_be_round(f->survey, inst))
                PUSH(scratch_of(f), f->calls, inst);
}

static Calls needs_of_operands(const Finder *f, const Inst *inst)
{
    Calls needs = 0;
    FOR_EACH (use, inst->uses)
        needs |= ir_is_constant(use.value) ? 0 : f->needs[use.value->id];
    return needs;
}

/* Within one round of any loop. */
static void follow_calls(Finder *f)
{
    const Function *function = f->function;
    f->own = NEW_ARRAY(scratch_of(f), Calls, function->blocks.count);
    f->reaching = NEW_ARRAY(scratch_of(f), Calls, function->blocks.count);
    f->needs = NEW_ARRAY(scratch_of(f), Calls, function->inst_count);
    uint32_t next = 0;
    FOR_EACH (block, function->blocks) {
        FOR_EACH (from, block->predecessors)
            if (from->id < block->id)
                f->reaching[block->id] |= f->reaching[from->id] | f->own[from->id];
        FOR_EACH_INST (inst, block) {
            Calls call =
                next < f->calls.count && inst == f->calls.items[next] ? (Calls)1 << next++ : 0;
            f->needs[inst->id] = call | needs_of_operands(f, inst);
            f->own[block->id] |= call;
            f->open |= call;
        }
    }
}

/* Paths */

/* The nearest dominator that is directly in the same loop; NULL for the head of that. */
static Block *above(const Block *block)
{
    if (block->loop && block->loop->header == block)
        return NULL;
    Block *other = block->dominator;
    while (other && other->loop != block->loop)
        other = other->dominator;
    return other;
}

/* The open calls, directly in the block's loop, that may have been made by its end. */
static Calls made_by(const Finder *f, const Block *block)
{
    Calls made = 0;
    FOR_EACH_CALL(call, f, f->open & (f->reaching[block->id] | f->own[block->id]))
    made |= (Calls)(call->block->loop == block->loop) << call_at;
    return made;
}

static Calls gap_before(const Finder *f, const Block *block)
{
    return above(block) ? made_by(f, block) & ~f->own[block->id] & ~made_by(f, above(block)) : 0;
}

/* The first end of a path of several steps that has the most calls; NULL if there is none. */
static const Block *end_of_best_path(const Finder *f)
{
    uint32_t *steps = NEW_ARRAY(scratch_of(f), uint32_t, f->function->blocks.count);
    const Block *best = NULL;
    int most = 0;
    FOR_EACH (block, f->function->blocks) {
        steps[block_at] = (above(block) ? steps[above(block)->id] : 0) + !!gap_before(f, block) +
                          (uint32_t)__builtin_popcountll(f->own[block_at] & f->open);
        int calls = steps[block_at] > 1 ? __builtin_popcountll(made_by(f, block)) : 0;
        best = calls > most ? block : best;
        most = calls > most ? calls : most;
    }
    return best;
}

/* No cut parts an instruction from its results, nor a call from what is lent to it. */
static Inst *cut_after(const Inst *inst)
{
    Inst *next = inst->next;
    while (next->op == IR_PHI || next->op == IR_RESULT || next->op == IR_KEEP || ir_is_watch(next))
        next = next->next;
    return next;
}

static Inst *cut_before(Inst *call)
{
    while (call->previous && call->previous->op == IR_LEND_GLOBAL && !ir_is_watch(call->previous))
        call = call->previous;
    return call;
}

static Inst *cut_at_start(const Block *block)
{
    return block->first->op == IR_PHI ? cut_after(block->first) : block->first;
}

static Steps steps_to(const Finder *f, const Block *end)
{
    Steps steps = above(end) ? steps_to(f, above(end)) : (Steps){0};
    if (gap_before(f, end))
        PUSH(scratch_of(f), steps, (Step){gap_before(f, end), above(end)->last, cut_at_start(end)});
    FOR_EACH_CALL(call, f, f->own[end->id] & f->open)
    PUSH(scratch_of(f), steps, (Step){(Calls)1 << call_at, cut_before(call), cut_after(call)});
    return steps;
}

/* Does the branch at the end of `block`, or anything on the way to `below`? */
static bool way_needs(const Finder *f, const Block *block, const Block *below, Calls calls)
{
    for (uint32_t id = block->last->id; id < below->first->id; id++)
        if (f->needs[id] & calls)
            return true;
    return false;
}

/* A round ends with the last code that needs its calls. */
static Inst *cut_between(const Finder *f, Step round, Step next)
{
    Inst *cut = next.first;
    while (cut != round.after) {
        const Block *block = cut->block;
        if (cut->previous ? f->needs[cut->previous->id] & round.calls
                          : way_needs(f, above(block), block, round.calls))
            return cut->previous ? cut_after(cut->previous) : cut_at_start(block);
        cut = cut->previous ? cut->previous : above(block)->last;
    }
    return cut;
}

/* Series */

/* One of the step's calls that takes what comes from `earlier`; NULL if there is none. */
static const Inst *call_that_needs(const Finder *f, Step step, Calls earlier)
{
    FOR_EACH_CALL(call, f, step.calls)
    if (needs_of_operands(f, call) & earlier)
        return call;
    return NULL;
}

static const Inst *first_call_of(const Finder *f, Step step)
{
    return f->calls.items[__builtin_ctzll(step.calls)];
}

static uint32_t loop_of(const Finder *f, Step step)
{
    return ir_unrolled_loop_of(first_call_of(f, step));
}

/* Each round is a step, with those after it that need it alone. All are of one unrolled loop, or of
 * none. Gives the steps that it took. */
static uint32_t take_rounds(const Finder *f, Steps steps, uint32_t start, Steps *rounds)
{
    Calls earlier = 0;
    uint32_t at = start;
    for (; at < steps.count && !call_that_needs(f, steps.items[at], earlier); at++) {
        Step step = steps.items[at], *last = at > start ? &rounds->items[rounds->count - 1] : NULL;
        if (loop_of(f, step) != loop_of(f, steps.items[start]))
            break;
        if (last && call_that_needs(f, step, last->calls)) {
            *last = (Step){last->calls | step.calls, last->first, step.after};
            continue;
        }
        earlier |= last ? last->calls : 0;
        PUSH(scratch_of(f), *rounds, step);
    }
    return at - start;
}

static bool overlaps_another(const Finder *f, const Inst *first, const Inst *after)
{
    FOR_EACH (other, f->found)
        if (first->id < other->cuts.items[rounds_of_series(other)].first->id &&
            other->cuts.items[0].first->id < after->id)
            return true;
    return false;
}

static void add_series(Finder *f, Steps rounds)
{
    Inst *after = rounds.items[rounds.count - 1].after;
    const Inst *call = first_call_of(f, rounds.items[0]);
    if (overlaps_another(f, rounds.items[0].first, after))
        return;
    uint32_t loop = ir_unrolled_loop_of(call);
    Series series = {f->function, loop ? loop : call->site, .was_loop = loop};
    FOR_EACH (round, rounds)
        PUSH(scratch_of(f), series.cuts,
             (Cut){.first =
                       round_at ? cut_between(f, rounds.items[round_at - 1], round) : round.first});
    PUSH(scratch_of(f), series.cuts, (Cut){.first = after});
    PUSH(scratch_of(f), f->found, arena_copy(scratch_of(f), &series, sizeof series));
}

/* The last variable that what comes from the calls was in, on its way to `value`; or NULL. */
static const Variable *name_on_way(const Finder *f, const Inst *value, Calls calls)
{
    FOR_EACH (use, value->uses)
        if (!value->named && !ir_is_constant(use.value) && use.value->id < value->id &&
            f->needs[use.value->id] & calls)
            return name_on_way(f, use.value, calls);
    return value->named;
}

/* Of a loop, each of whose rounds needs the one before. */
static void explain_chain(const Finder *f, Step chain)
{
    const Inst *first = first_call_of(f, chain);
    FOR_EACH_CALL(call, f, chain.calls)
    FOR_EACH (use, call->uses)
        if (call != first && call->site == first->site && ir_unrolled_loop_of(call) &&
            !ir_is_constant(use.value) && f->needs[use.value->id] & chain.calls) {
            remark_on_chain(call, name_on_way(f, use.value, chain.calls));
            return;
        }
}

static void search_path(Finder *f, const Block *end)
{
    Steps steps = steps_to(f, end);
    Calls done = 0, first = steps.count ? steps.items[0].calls : f->open;
    for (uint32_t at = 0; at < steps.count;) {
        Steps rounds = {0};
        at += take_rounds(f, steps, at, &rounds);
        if (rounds.count == 1) {
            explain_chain(f, rounds.items[0]);
            continue;
        }
        add_series(f, rounds);
        FOR_EACH (round, rounds)
            done |= round.calls;
    }
    f->open &= ~(done ? done : first);
}

static void split_at(Cut *cut)
{
    Block *before = cut->first->block;
    cut->block = ir_split_before(cut->first);
    cut->block->heat = before->heat;
    ir_jump(before, cut->block);
}

static void mark_round(const Series *series, uint32_t *rounds, const Block *block, uint32_t round)
{
    if (rounds[block->id])
        return;
    rounds[block->id] = round + 1;
    if (block != series->cuts.items[round].block)
        FOR_EACH (from, block->predecessors)
            mark_round(series, rounds, from, round);
}

uint32_t *rounds_of_blocks(const Series *series)
{
    const Function *function = series->function;
    uint32_t *rounds = NEW_ARRAY(function->module->scratch, uint32_t, function->blocks.count);
    for (uint32_t i = 0; i < rounds_of_series(series); i++)
        mark_round(series, rounds, series->cuts.items[i + 1].block->predecessors.items[0], i);
    return rounds;
}

/* Each gets a block on its edge. */
static void find_exits(Series *series)
{
    const uint32_t *rounds = rounds_of_blocks(series);
    Function *function = series->function;
    for (uint32_t id = 0, count = function->blocks.count; id < count; id++) {
        Block *block = function->blocks.items[id];
        for (size_t i = 0; i < 2 && rounds[id] && block->successors[1]; i++) {
            if (rounds[block->successors[i]->id] == rounds[id])
                continue;
            Cut exit = {.block = ir_split_edge(block, i), .round = rounds[id] - 1};
            exit.block->heat = block->heat;
            PUSH(function->module->scratch, series->exits, exit);
        }
    }
}

/* A round that is entered by itself has lost what the tests before it showed. Its calls must still
 * give the types that they did, or the routines that they call would be the slower. */
static void vouch_for_arguments(Series *series, const uint32_t *rounds, Inst *call)
{
    FOR_EACH (use, call->uses) {
        if (ir_is_constant(use.value) ||
            (type_may_be(use.type, TY_CONTAINER) && !rounds[use.value->block->id]))
            continue;
        Inst *known = ir_builtin_new(series->function, BI_KNOWN, 0, 1, &use.value);
        known->expected = known->type = known->uses.items[0].type = use.type;
        known->index = IS_VOUCHED;
        ir_set_operand(call, use_at, ir_insert_before(cut_before(call), known));
        PUSH(series->function->module->scratch, series->vouched, known);
    }
}

static void vouch_for_calls(Series *series)
{
    const uint32_t *rounds = rounds_of_blocks(series);
    FOR_EACH (block, series->function->blocks)
        FOR_EACH_INST (inst, block)
            if (rounds[block_at] && inst->op == IR_CALL)
                vouch_for_arguments(series, rounds, inst);
}

static bool is_any(const Inst *value)
{
    (void)value;
    return true;
}

SeriesList find_series(const Survey *survey, Function *function)
{
    Finder f = {.survey = survey, .function = function};
    list_calls(&f);
    if (f.calls.count < 2)
        return f.found;
    follow_calls(&f);
    for (const Block *end; (end = end_of_best_path(&f));)
        search_path(&f, end);
    if (!f.found.count)
        return f.found;
    FOR_EACH (series, f.found)
        for (uint32_t i = 0; i < series->cuts.count; i++)
            split_at(&series->cuts.items[i]);
    FOR_EACH (series, f.found) {
        find_exits(series);
        vouch_for_calls(series);
    }
    cfg_analyse(function);
    const InstList *live_in = cfg_live_in(function, scratch_of(&f), is_any);
    FOR_EACH (series, f.found)
        make_model(survey, series, live_in);
    return f.found;
}
