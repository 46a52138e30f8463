/* Warns of operations that inference proves will fault whenever they are reached. */
#include "codegen/explain/explain.h"

static bool is_sure_to_fault(const Inst *inst)
{
    if ((inst->op != IR_BUILTIN && inst->op != IR_TAKE) || inst->type->kinds || !inst->uses.count ||
        builtins[inst->builtin].effects & FX_STOPS || inst->is_cold)
        return false;
    FOR_EACH (use, inst->uses)
        if (!use.type->kinds)
            return false;
    return true;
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
