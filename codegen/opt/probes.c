/* A tuple that is made only to be looked up or compared, as in `f(a, b)` or `[x, y] in s`, is made
 * in the frame. It borrows its items, so those are kept until it has served.
 *
 * That is valid if its one use is the next instruction, and that keeps no hold on it. */
#include "codegen/opt/passes.h"

/* Does the operation only look at this operand, and keep no hold on it? */
static bool only_looks_at(const Inst *inst, size_t index)
{
    return inst->op == IR_BUILTIN && !inst->assumes &&
           descriptor_of(inst->builtin)->looks_at >> index & 1;
}

static bool is_probe(const Inst *tuple, const uint32_t *use_counts)
{
    if (tuple->op != IR_TUPLE || !tuple->uses.count || use_counts[tuple->id] != 1 ||
        !type_is_counted(tuple->type))
        return false;
    FOR_EACH (use, tuple->next->uses)
        if (use.value == tuple)
            return only_looks_at(tuple->next, use_at);
    return false;
}

void make_probes(Function *function)
{
    const uint32_t *use_counts = ir_count_uses(function);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (!is_probe(inst, use_counts))
                continue;
            note_rewrite(REWRITE_PROBE, inst);
            inst->op = IR_PROBE;
            FOR_EACH (item, inst->uses)
                if (!ir_is_constant(item.value) && type_is_counted(item.value->type))
                    ir_insert_after(inst->next, ir_inst_new(function, IR_KEEP, 0, 1, &item.value));
        }
}
