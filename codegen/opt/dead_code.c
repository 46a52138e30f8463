/* Removes instructions whose results nobody needs, unless they may fault or have an effect. */
#include "codegen/opt/passes.h"

typedef struct {
    Arena *scratch;
    bool *is_needed; /* by id */
    InstList pending;
} Marker;

static void add_needed(Marker *marker, Inst *inst)
{
    if (ir_is_constant(inst) || marker->is_needed[inst->id])
        return;
    marker->is_needed[inst->id] = true;
    PUSH(marker->scratch, marker->pending, inst);
}

static void mark(Marker *marker, Inst *root)
{
    add_needed(marker, root);
    while (marker->pending.count) {
        const Inst *inst = marker->pending.items[--marker->pending.count];
        FOR_EACH (use, inst->uses)
            add_needed(marker, use.value);
    }
}

/* A runaway loop must still run out of memory, even if nothing reads what it piles up. */
static bool piles_up(const Inst *inst)
{
    if (inst->op != IR_BUILTIN || !inst->named || !inst->block->loop ||
        !type_is_counted(inst->type))
        return false;
    FOR_EACH (use, inst->uses)
        if (ir_consumes(inst, use_at) && use.value->op == IR_PHI && use.value->named == inst->named)
            return true;
    return false;
}

void remove_dead_code(Function *function)
{
    Arena *scratch = function->module->scratch;
    Marker marker = {scratch, .is_needed = NEW_ARRAY(scratch, bool, function->inst_count)};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (!ir_is_removable(inst) || piles_up(inst))
                mark(&marker, inst);
    /* A result stays with its instruction, since someone must release it. */
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (!marker.is_needed[inst->op == IR_RESULT ? ir_operand(inst, 0)->id : inst->id])
                ir_remove(inst);
}
