/* Looks a key up before a loop, if every round would look up that very key in that very map.
 *
 * That is valid where it cannot fault, since it has no effect and gives the same each time. */
#include "codegen/analysis/loops.h"
#include "codegen/builtins/rules.h"
#include "codegen/opt/passes.h"

static bool is_fixed_look_up(const NaturalLoop *loop, const Inst *inst)
{
    return ir_builtin_has(inst, SELECTS) && type_is(ir_operand_type(inst, 0), TY_SET) &&
           loop_is_invariant(loop, ir_operand(inst, 0)) &&
           loop_is_invariant(loop, ir_operand(inst, 1)) && ir_is_repeatable(inst) &&
           !ir_may_fault(inst) && loop_always_runs(loop, inst->block);
}

/* A test within the loop may be what shows that it cannot fault. */
static bool is_sure_anywhere(const Inst *inst)
{
    const Type *map = ir_operand(inst, 0)->type;
    return type_is(map, TY_SET) && type_has_only_maps(map) &&
           !type_may_be(ir_operand(inst, 1)->type, TY_OM);
}

static bool move_if_fixed(const NaturalLoop *loop, Inst *inst)
{
    if (!is_fixed_look_up(loop, inst) || !is_sure_anywhere(inst))
        return false;
    Block *entry = loop_entry(loop);
    if (!entry || entry->successors[1])
        return false;
    note_rewrite(REWRITE_HOIST_INVARIANT, inst);
    ir_remove(inst);
    ir_insert_before(entry->last, inst);
    FOR_EACH (use, inst->uses)
        inst->uses.items[use_at].type = use.value->type;
    inst->type = rule_for_builtin(inst);
    return true;
}

void hoist_look_ups(Function *function)
{
    bool has_moved = false;
    FOR_EACH (block, function->blocks)
        if (block->loop && !function->is_irreducible)
            FOR_EACH_INST (inst, block)
                has_moved |= move_if_fixed(block->loop, inst);
    if (!has_moved)
        return;
    cfg_analyse(function);
    function->has_stale_types = true;
}
