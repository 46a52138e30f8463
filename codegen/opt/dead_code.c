/* Removes instructions whose results nobody needs, unless they may fault or have an effect. No
 * branch is removed, so a loop that never ends still does not. */
#include "codegen/opt/passes.h"

enum { NEEDED = 1, PASSED_OVER = 2 };

typedef struct {
    Arena *scratch;
    uint8_t *states; /* by id */
    InstList pending;
} Marker;

/* The sweep runs backwards, so it has yet to come to most operands. The rest are followed here. */
static void mark_operands(Marker *marker, const Inst *inst)
{
    while (inst) {
        FOR_EACH (use, inst->uses) {
            if (ir_is_constant(use.value))
                continue;
            if (marker->states[use.value->id] == PASSED_OVER)
                PUSH(marker->scratch, marker->pending, use.value);
            marker->states[use.value->id] = NEEDED;
        }
        inst = marker->pending.count ? marker->pending.items[--marker->pending.count] : NULL;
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
    Marker marker = {scratch, .states = NEW_ARRAY(scratch, uint8_t, function->inst_count)};
    InstList doubtful = {0};
    for (size_t id = function->blocks.count; id--;)
        for (Inst *inst = function->blocks.items[id]->last; inst; inst = ir_previous(inst)) {
            if (marker.states[inst->id] == NEEDED || !ir_is_removable(inst) || piles_up(inst)) {
                marker.states[inst->id] = NEEDED;
                mark_operands(&marker, inst);
            } else {
                marker.states[inst->id] = PASSED_OVER;
                PUSH(scratch, doubtful, inst);
            }
        }
    /* A result stays with its instruction, since someone must release it. */
    FOR_EACH (inst, doubtful)
        if (marker.states[inst->op == IR_RESULT ? ir_operand(inst, 0)->id : inst->id] != NEEDED)
            ir_remove(inst);
}
