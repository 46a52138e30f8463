/* Warns of operations that inference proves will fault whenever they are reached. */
#include "codegen/explain/explain.h"

/* `f(x)` was meant as a call, and selects only if `f` turns out to be no routine. */
static bool is_in_place_of_call(const Block *block)
{
    const Block *test = block->predecessors.count == 1 ? block->predecessors.items[0] : NULL;
    return test && test->last->op == IR_BRANCH && block == test->successors[1] &&
           ir_is_builtin(ir_operand(test->last, 0), BI_IS_ROUTINE) && test->live_edges & 1;
}

static bool is_sure_to_fault(const Inst *inst)
{
    if ((inst->op != IR_BUILTIN && inst->op != IR_TAKE) || inst->type->kinds || !inst->uses.count ||
        builtins[inst->builtin].effects & FX_STOPS || inst->is_cold)
        return false;
    FOR_EACH (use, inst->uses)
        if (!use.type->kinds)
            return false;
    return !is_in_place_of_call(inst->block);
}

/* Inlined code may fault only for the arguments of a call that never happens. */
static void warn_of(IrModule *module, const Inst *inst, Diagnostics *diagnostics)
{
    if (!inst->site || module->sites.items[inst->site].caller)
        return;
    Arena *arena = module->scratch;
    const char *operands = type_text(ir_operand_type(inst, 0), arena);
    if (inst->uses.count > 1 && inst->builtin != BI_COMPONENT &&
        ir_operand_type(inst, 1)->kinds != TY_ABSENT)
        operands =
            arena_format(arena, "%s and %s", operands, type_text(ir_operand_type(inst, 1), arena));
    diagnose(diagnostics, SEVERITY_WARNING, ir_site_span(module, inst->site),
             "this will fault if it is reached: it does not apply to %s", operands);
}

void warn_of_sure_faults(IrModule *module, Diagnostics *diagnostics)
{
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                if (!function->is_trial && is_sure_to_fault(inst))
                    warn_of(module, inst, diagnostics);
}
