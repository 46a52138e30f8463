/* A container that only one arm of a branch needs is made in that arm. So a recursion builds no
 * argument for a base case that has been inlined, as in `search(chosen with x, k - 1)`. Where the
 * test asks for the size of that argument, it is worked out from the size of the source.
 *
 * That is valid if the making has no effect and cannot fault. Its operands then live longer, which
 * would have an update on the way copy them, so there must be none. */
#include "codegen/analysis/uses.h"
#include "codegen/opt/joins.h"

enum { MAX_STEPS = 48 };

static bool can_sink(const Inst *inst)
{
    bool makes_from_another =
        ir_builtin_has(inst, UPDATES_FIRST | REUSES_EITHER) || ir_is_builtin(inst, BI_JOIN_TUPLES);
    return (is_slice_by_index(inst) || (makes_from_another && ir_is_repeatable(inst))) &&
           inst->builtin != BI_UNSHARE && !inst->is_cold &&
           type_is(inst->type, TY_TUPLE | TY_SET) && type_is_counted(inst->type) &&
           ir_is_removable(inst);
}

/* By how many items it is longer than its first operand, if that is long enough; or 0. */
static int64_t growth_of(const Inst *inst)
{
    int64_t first;
    if (!type_is(ir_operand_type(inst, 0), TY_TUPLE))
        return 0;
    if (inst->builtin == BI_WITH)
        return !type_may_be(ir_operand_type(inst, 1), TY_OM);
    bool is_tail = inst->builtin == BI_SLICE && ir_is_word(ir_operand(inst, 2), SETL_ABSENT) &&
                   type_is_constant(ir_operand_type(inst, 1), &first);
    return is_tail ? 1 - first : 0;
}

static bool only_measures(const Inst *user, const Inst *made)
{
    return growth_of(made) &&
           (ir_is_builtin(user, BI_SIZE) || ir_tests_for_empty_tuple(user, made));
}

static bool has_all_uses(const Block *arm, const Inst *made, InstList users)
{
    FOR_EACH (user, users)
        if (!only_measures(user, made) && !uses_only_under(user, made, arm))
            return false;
    return true;
}

static Block *arm_with_all_uses(const Block *block, const Inst *made, InstList users)
{
    for (size_t i = 0; i < 2 && block->successors[i]; i++) {
        Block *arm = block->successors[i];
        if (arm->predecessors.count == 1 && arm->loop == block->loop &&
            has_all_uses(arm, made, users))
            return arm;
    }
    return NULL;
}

/* NULL if it is best left where it is. */
static Block *last_arm_for(const Inst *made, InstList users)
{
    Block *best = NULL;
    const Inst *inst = made->next;
    for (int steps = 0; steps < MAX_STEPS && !may_update_container(inst); steps++) {
        Block *arm = inst->next ? NULL : arm_with_all_uses(inst->block, made, users);
        if (!inst->next && !arm)
            break;
        best = inst->op == IR_BRANCH ? arm : best;
        inst = arm ? arm->first : inst->next;
    }
    return best;
}

static Inst *integer_before(Inst *made, BuiltinId builtin, size_t count, Inst *const *operands)
{
    Inst *inst = ir_builtin_new(made->block->function, builtin, made->site, count, operands);
    inst->type = type_of_kinds(TY_SMALL);
    return ir_insert_before(made, inst);
}

static Inst *size_before(Inst *made, InstList *users)
{
    IrModule *module = made->block->function->module;
    Inst *source = integer_before(made, BI_SIZE, OPERANDS(ir_operand(made, 0)));
    source->uses.items[0] = made->uses.items[0];
    if (!ir_is_constant(ir_operand(made, 0)))
        PUSH(module->scratch, users[ir_operand(made, 0)->id], source);
    Inst *size = integer_before(made, BI_ADD, OPERANDS(source, ir_small(module, growth_of(made))));
    return integer_before(made, BI_MAX, OPERANDS(size, ir_small(module, 0)));
}

static void measure_beforehand(Inst *made, InstList *users)
{
    Inst *size = NULL;
    FOR_EACH (user, users[made->id]) {
        if (!only_measures(user, made))
            continue;
        size = size ? size : size_before(made, users);
        note_rewrite(REWRITE_MEASURE_UNMADE, made);
        user->uses.count = 0;
        ir_add_operand(made->block->function, user, size);
        ir_add_operand(made->block->function, user, ir_small(made->block->function->module, 0));
        user->builtin = user->builtin == BI_SIZE ? BI_ADD : user->builtin;
    }
}

/* Users come first, so that what they are made from can follow them. */
void sink_containers(Function *function)
{
    if (function->is_watched || function->is_irreducible)
        return;
    InstList candidates = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (can_sink(inst))
                PUSH(function->module->scratch, candidates, inst);
    InstList *users = candidates.count ? list_users(function) : NULL;
    bool has_moved = false;
    while (candidates.count) {
        Inst *made = candidates.items[--candidates.count];
        InstList own = users[made->id];
        Block *arm = own.count <= MAX_STEPS ? last_arm_for(made, own) : NULL;
        if (!arm)
            continue;
        note_rewrite(REWRITE_SINK, made);
        measure_beforehand(made, users);
        ir_remove(made);
        ir_insert_before(ir_first_after_phis(arm), made);
        has_moved = true;
    }
    if (!has_moved)
        return;
    remove_dead_code(function);
    cfg_analyse(function);
    function->has_stale_types = true;
}
