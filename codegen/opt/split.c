/* Splits a huge routine into parts. No later stage then meets a function too large for it, a part
 * that never runs costs no machine code, and only those that are hot need be optimised.
 *
 * Parts are stretches of the blocks, in their order. Where possible a part ends between
 * statements, has one exit, and holds whole loops. Any stretch with one entry is valid, since the
 * same instructions run in the same order. */
#include "codegen/analysis/chains.h"
#include "codegen/opt/outline.h"
#include "codegen/opt/passes.h"
#include "codegen/opt/switchboards.h"

/* In instructions. */
enum {
    HUGE_SIZE = 5000,
    PART_SIZE = 800,     /* unless it must be larger, to hold a whole loop or chain */
    LONG_STRETCH = 1000, /* of operations in one block */
    SMALLEST_PART = 24,
    SHORT_BLOCK = 100, /* a longer one is cut where a statement ends */
    LONG_BLOCK = 400,  /* and this one anywhere */
    EXIT_COST = 300,   /* a part with a further exit must be so much larger to be as good */
    SPLIT_STATEMENT_COST = 200,
    TESTS_IN_A_GROUP = 128,
    GROUP_SIZE = 2000,
    FEWEST_TESTS = 8, /* in a chain that is kept whole */
};

/* A block in the row. */
typedef struct {
    Block *block;
    uint32_t size;
    uint32_t earliest, latest; /* any part that has this block has those two, or it starts here */
    uint32_t statement_end;    /* the last to use one of its unnamed values */
    bool is_tied;              /* no part may start with it */
    uint32_t exit_of;          /* the start of the last stretch that led to it, plus 1 */
} Seat;

typedef struct {
    Function *function;
    Arena *scratch;
    LIST(Seat) row;
    uint32_t largest_part;
} Splitter;

static uint32_t scaled(const Function *function, uint32_t size)
{
    return (size >> function->module->options.shrinking) + 1;
}

/* Such a value lasts only for its statement. */
static bool is_temporary(const Inst *value)
{
    return !ir_is_constant(value) && !value->named && value->op != IR_PHI;
}

/* It stays with its loop's header, so that the loop's rounds can still be told. */
static bool steps_counter(const Inst *inst)
{
    const Inst *counter = ir_is_builtin(inst, BI_ADD) ? ir_operand(inst, 0) : NULL;
    return counter && counter->op == IR_PHI && ir_is_constant(ir_operand(inst, 1)) &&
           inst->next->op == IR_JUMP && counter->block == inst->block->successors[0];
}

/* From the end, so that each instruction moves once. A place is found in a container with one
 * holder, so nothing is cut after its unsharing: a global that crossed there would have two. */
static void cut_block(Block *block)
{
    arena_look_ahead(block, 1);
    uint32_t end = block->last->id, earliest_needed = end + 1;
    bool is_unshared = false;
    for (Inst *inst = block->last; inst->previous && inst->op != IR_PHI;) {
        Inst *previous = inst->previous;
        arena_look_ahead(inst, 1); /* since the next blocks lie ahead */
        is_unshared = inst->op == IR_PLACE || (is_unshared && !ir_is_builtin(inst, BI_UNSHARE));
        FOR_EACH (use, inst->uses)
            if (is_temporary(use.value) && use.value->block == block &&
                use.value->id < earliest_needed)
                earliest_needed = use.value->id;
        uint32_t longest =
            scaled(block->function, earliest_needed >= inst->id ? SHORT_BLOCK : LONG_BLOCK);
        bool borders_body = inst->op == IR_RETURN || steps_counter(inst) ||
                            (previous->op == IR_PARAMETER && inst->op != IR_PARAMETER);
        bool may_cut = !is_unshared && inst->op != IR_RESULT && inst->op != IR_PARAMETER;
        if (borders_body || (may_cut && end - inst->id >= longest)) {
            ir_jump(block, ir_split_before(inst));
            end = inst->id;
        }
        inst = previous;
    }
}

static void cut_long_blocks(Function *function)
{
    for (uint32_t id = 0, count = function->blocks.count; id < count; id++)
        cut_block(function->blocks.items[id]);
    cfg_analyse(function);
}

static Seat *seat(const Splitter *s, const Block *block)
{
    return &s->row.items[block->id];
}

static void require(Seat *needy, uint32_t other)
{
    needy->earliest = other < needy->earliest ? other : needy->earliest;
    needy->latest = other > needy->latest ? other : needy->latest;
}

static void note_temporary(const Splitter *s, const Inst *value, uint32_t user)
{
    Seat *maker = seat(s, value->block);
    if (user > maker->statement_end)
        maker->statement_end = user;
    if (value->op == IR_PLACE && maker != &s->row.items[user]) {
        require(maker, user);
        require(&s->row.items[user], value->block->id);
        s->row.items[user].is_tied = true;
    }
}

static void note_needs(const Splitter *s, uint32_t at)
{
    Seat *here = &s->row.items[at];
    FOR_EACH (predecessor, here->block->predecessors)
        require(here, predecessor->id);
    if (steps_counter(here->block->first))
        require(here, here->block->successors[0]->id);
    FOR_EACH_INST (inst, here->block)
        FOR_EACH (use, inst->uses)
            if (inst->op != IR_PHI && is_temporary(use.value))
                note_temporary(s, use.value, at);
}

/* A chain costs one jump only while its tests are in one function. */
static void keep_chains_whole(const Splitter *s)
{
    Chains chains = find_chains(s->function, s->scratch, FEWEST_TESTS);
    FOR_EACH (chain, chains)
        FOR_EACH (block, chain) {
            require(seat(s, chain.items[0]), block->id);
            seat(s, block)->is_tied |= block_at > 0;
        }
}

static bool can_start_part(const Splitter *s, const Seat *first)
{
    uint32_t ways_in = 0;
    FOR_EACH (predecessor, first->block->predecessors) {
        if (predecessor->id >= first->block->id && !cfg_dominates(first->block, predecessor))
            return false;
        ways_in += seat(s, predecessor) < first;
    }
    return !first->is_tied && (ways_in == 1 || !cfg_is_cycle_head(first->block));
}

/* Blocks from `start` up to `end`, which is not one of them. */
typedef struct {
    uint32_t start, end;
    uint32_t size, exits;
    uint32_t latest, statement_end;
} Stretch;

static void extend(const Splitter *s, Stretch *stretch)
{
    Seat *added = &s->row.items[stretch->end++];
    stretch->size += added->size;
    stretch->exits -= added->exit_of == stretch->start + 1;
    added->exit_of = stretch->start + 1;
    stretch->latest = added->latest > stretch->latest ? added->latest : stretch->latest;
    if (added->statement_end > stretch->statement_end)
        stretch->statement_end = added->statement_end;
    for (size_t i = 0; i < 2 && added->block->successors[i]; i++) {
        Seat *next = seat(s, added->block->successors[i]);
        stretch->exits += next->exit_of != stretch->start + 1;
        next->exit_of = stretch->start + 1;
    }
}

static bool can_extend(const Splitter *s, const Stretch *stretch, uint32_t most)
{
    if (stretch->end == s->row.count)
        return false;
    const Seat *next = &s->row.items[stretch->end];
    return next->block->last->op != IR_RETURN && stretch->size + next->size <= most &&
           (stretch->end == stretch->start || next->earliest >= stretch->start);
}

static bool can_be_part(const Splitter *s, const Stretch *stretch)
{
    return stretch->latest < stretch->end && stretch->exits && stretch->exits <= MOST_EXITS &&
           stretch->size >= scaled(s->function, SMALLEST_PART);
}

static int64_t merit(const Stretch *stretch)
{
    return (int64_t)stretch->size - (int64_t)(stretch->exits - 1) * EXIT_COST -
           (stretch->statement_end >= stretch->end ? SPLIT_STATEMENT_COST : 0);
}

/* It is empty if no part can start there. */
static Stretch best_part_from(const Splitter *s, uint32_t start)
{
    Stretch stretch = {.start = start, .end = start}, best = stretch;
    const Seat *first = &s->row.items[start];
    if (!can_start_part(s, first))
        return best;
    while (can_extend(s, &stretch,
                      first->latest > start && !best.size ? s->largest_part
                                                          : scaled(s->function, PART_SIZE))) {
        extend(s, &stretch);
        if (can_be_part(s, &stretch) && (!best.size || merit(&stretch) >= merit(&best)))
            best = stretch;
    }
    return best;
}

static Regions choose_parts(Function *function, uint32_t largest_part)
{
    Arena *scratch = function->module->scratch;
    Splitter s = {function, .scratch = scratch, .largest_part = largest_part};
    FOR_EACH_BLOCK (block, function)
        PUSH(scratch, s.row,
             (Seat){block, block->last->id - block->first->id + 1, .earliest = block_at,
                    .latest = block_at, .statement_end = block_at});
    for (uint32_t at = 0; at < s.row.count; at++)
        note_needs(&s, at);
    keep_chains_whole(&s);
    Regions regions = {0};
    for (uint32_t at = 1; at < s.row.count;) {
        Stretch part = best_part_from(&s, at);
        Region region = {0};
        for (; at < part.end; at++)
            PUSH(scratch, region, s.row.items[at].block);
        if (region.count)
            PUSH(scratch, regions, region);
        else
            at++;
    }
    return regions;
}

/* LLVM's time on fast paths grows with the square of how many follow each other. */
static bool has_long_stretch(const Function *function)
{
    FOR_EACH (block, function->blocks) {
        uint32_t operations = 0;
        FOR_EACH_INST (inst, block)
            operations += inst->op == IR_BUILTIN;
        if (operations > LONG_STRETCH)
            return true;
    }
    return false;
}

static void split_once(Function *function, uint32_t largest_part)
{
    cut_long_blocks(function);
    outline_regions(function, choose_parts(function, scaled(function, largest_part)));
}

static bool is_huge(const Function *function)
{
    return function->inst_count > scaled(function, HUGE_SIZE);
}

/* What is left may be huge still. It is split again while that goes on paying. */
static void split_while_huge(Function *function)
{
    for (uint32_t before = UINT32_MAX; is_huge(function) && function->inst_count < before / 4;) {
        before = function->inst_count;
        split_once(function, HUGE_SIZE);
    }
}

static void split_huge(Function *function)
{
    const FunctionList *all = &function->module->functions;
    uint32_t first = all->count;
    make_switchboards(function, group_cases(function, scaled(function, TESTS_IN_A_GROUP),
                                            scaled(function, GROUP_SIZE)));
    for (uint32_t id = first, end = all->count; id < end; id++)
        if (!all->items[id]->is_switchboard)
            split_while_huge(all->items[id]);
    split_while_huge(function);
}

void split_routines(IrModule *module)
{
    FOR_EACH (function, module->functions) {
        if (function->is_trial)
            continue;
        if (is_huge(function) && !function->is_part)
            split_huge(function);
        else if (function->inst_count > LONG_STRETCH && has_long_stretch(function))
            split_once(function, PART_SIZE);
    }
}
