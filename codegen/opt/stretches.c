/* Outside typed loops, an item of a tuple of reals may be om, and so would be boxed when it is
 * fetched and unboxed when it is used. An integer may be big, and so would be tagged after each
 * operation and tested before the next. Here a stretch of plain computation on such numbers gets a
 * copy in which the fetches and the arithmetic on integers are speculative. If one fails, the
 * original does the whole stretch.
 *
 * That is valid since nothing in a stretch has an effect or uses up a container. */
#include "codegen/analysis/heat.h"
#include "codegen/builtins/rules.h"
#include "codegen/builtins/speculation.h"
#include "codegen/opt/passes.h"

enum { MAX_STRETCH_SIZE = 60, MAX_GROWTH = 1500 };

typedef struct {
    Inst *first, *last;
    InstList speculated;
    uint32_t size;
} Stretch;

typedef LIST(Stretch) Stretches;

/* Its items are of these kinds, or om. */
static bool fetches(const Inst *inst, uint32_t kinds)
{
    return ir_builtin_has(inst, SELECTS) && !inst->is_cold && !inst->assumes &&
           type_may_be(inst->type, TY_OM) && type_may_be(inst->type, kinds & ~TY_BIG) &&
           type_is(inst->type, kinds | TY_OM) &&
           type_is(ir_operand_type(inst, 0), TY_TUPLE | TY_OM) &&
           type_may_be(ir_operand_type(inst, 1), TY_SMALL);
}

/* Arithmetic or a comparison, for which a big integer is the only other possibility. */
static bool is_on_integers(const Inst *inst)
{
    if (inst->op != IR_BUILTIN || inst->is_cold || inst->assumes || !has_path_for_smalls(inst))
        return false;
    FOR_EACH (use, inst->uses)
        if (!type_may_be(use.type, TY_SMALL) ||
            !type_is(use.type, TY_INTEGER | (rule_refuses_om(inst, use_at) ? TY_OM : 0)))
            return false;
    return type_may_be(inst->type, TY_SMALL | TY_BOOLEAN);
}

/* Would it give a word, where a speculative one gives a raw number? */
static bool gains_by_speculating(const Inst *inst)
{
    return fetches(inst, TY_REAL) || fetches(inst, TY_INTEGER) ||
           (is_on_integers(inst) && type_may_be(inst->type, TY_BIG));
}

static bool can_repeat(const Inst *inst)
{
    if (inst->op != IR_BUILTIN || inst->is_cold || !ir_is_repeatable(inst) || is_heavy(inst))
        return false;
    FOR_EACH (use, inst->uses)
        if (ir_consumes(inst, use_at) && type_may_be(use.type, TY_CONTAINER))
            return false;
    return true;
}

static bool takes_raw(const Inst *user, size_t index)
{
    if (!type_may_be(ir_operand(user, index)->type, TY_REAL))
        return is_on_integers(user);
    return rule_refuses_om(user, index) || builtin_has(user->builtin, STARTS_FROM_OM);
}

static void speculate(Stretch *stretch, Inst *inst)
{
    if (!ir_is_among(stretch->speculated, inst))
        PUSH(inst->block->function->module->scratch, stretch->speculated, inst);
}

/* It ends with the last use of a number for which om or a big one would be a fault, or is rare. */
static Stretch stretch_from(Inst *first)
{
    Stretch stretch = {.first = first};
    for (Inst *inst = first; can_repeat(inst) && inst->id - first->id < MAX_STRETCH_SIZE;
         inst = inst->next)
        FOR_EACH (use, inst->uses) {
            bool is_within = use.value->block == first->block && use.value->id >= first->id;
            if (!is_within || !gains_by_speculating(use.value) ||
                (!ir_is_among(stretch.speculated, use.value) && !takes_raw(inst, use_at)))
                continue;
            speculate(&stretch, use.value);
            if (is_on_integers(inst))
                speculate(&stretch, inst);
            stretch.last = inst;
            stretch.size = inst->id - first->id + 1;
        }
    return stretch;
}

static bool is_in_typed_loop(const Block *block)
{
    return block->loop && !block->loop->has_inner && block->loop->parent &&
           block->loop->parent->header->last->op == IR_SPECULATE;
}

static Stretches find_stretches(const Function *function)
{
    Stretches stretches = {0};
    uint32_t growth = 0;
    FOR_EACH (block, function->blocks) {
        if (block->heat < LEAST_GUESSED_HEAT || is_in_typed_loop(block))
            continue;
        for (Inst *inst = block->first; inst; inst = inst->next) {
            Stretch stretch = gains_by_speculating(inst) ? stretch_from(inst) : (Stretch){0};
            if (!stretch.size)
                continue;
            if (growth >= MAX_GROWTH) {
                remark_on_budget(inst, "raw numbers outside typed loops");
                return stretches;
            }
            PUSH(function->module->scratch, stretches, stretch);
            growth += stretch.size;
            inst = stretch.last;
        }
    }
    return stretches;
}

static void add_copy(Stretch stretch)
{
    Block *general = stretch.first->block, *before = general->predecessors.items[0];
    Function *function = general->function;
    Copies copies = ir_clone_blocks(function, &(BlockList){&general, 1, 1});
    note_rewrite(REWRITE_TYPED_STRETCH, stretch.first);
    ir_end_with_jump(before, copies.blocks[general->id]);
    FOR_EACH (original, stretch.speculated) {
        Inst *copy = copies.insts[original->id];
        bool is_fetch = ir_builtin_has(copy, SELECTS);
        copy->assumes = is_fetch ? ASSUME_TUPLE : ASSUME_SMALL;
        if (is_fetch)
            copy->expected = type_of_kinds(copy->type->kinds & (TY_REAL | TY_SMALL));
        guard_speculation(copy, general);
    }
    FOR_EACH_INST (inst, general)
        inst->is_cold |= inst->op == IR_BUILTIN;
}

void type_stretches(Function *function)
{
    if (function->is_irreducible)
        return;
    cfg_analyse(function);
    Stretches stretches = find_stretches(function);
    if (!stretches.count)
        return;
    bool *is_marked =
        NEW_ARRAY(function->module->scratch, bool, function->blocks.count + 2 * stretches.count);
    for (size_t i = stretches.count; i--;)
        is_marked[ir_isolate(stretches.items[i].first, stretches.items[i].last)->id] = true;
    demote_to_variables(function, is_marked);
    FOR_EACH (stretch, stretches)
        add_copy(stretch);
    build_ssa(function);
    function->has_stale_types = true;
}
