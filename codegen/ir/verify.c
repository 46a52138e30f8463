/* Checks that a function is well formed: its blocks, its edges, and that values dominate uses. */
#include <inttypes.h>
#include <stdlib.h>

#include "codegen/ir/cfg.h"

static size_t successors_needed(Op op)
{
    return op == IR_JUMP ? 1 : op == IR_RETURN || op == IR_UNREACHABLE ? 0 : 2;
}

static const char *flaw_in_edges(const Block *block)
{
    size_t count = !!block->successors[0] + !!block->successors[1];
    if (count != successors_needed(block->last->op))
        return "has the wrong number of successors";
    if (count == 2 && block->successors[0] == block->successors[1])
        return "has the same successor twice";
    FOR_EACH (predecessor, block->predecessors)
        if (predecessor->successors[0] != block && predecessor->successors[1] != block)
            return "has a predecessor that does not lead to it";
    return NULL;
}

static const char *flaw_in_operands(const Inst *inst)
{
    FOR_EACH (use, inst->uses) {
        if (ir_is_constant(use.value))
            continue;
        if (!use.value->block || use.value->block->function != inst->block->function)
            return "uses a value that is not in the function";
        if (!ir_has_result(use.value))
            return "uses an instruction that has no result";
        const Inst *user =
            inst->op == IR_PHI ? inst->block->predecessors.items[use_at]->last : inst;
        if (!cfg_precedes(use.value, user))
            return "uses a value that does not dominate it";
    }
    return NULL;
}

static const char *flaw_in(const Inst *inst)
{
    const Block *block = inst->block;
    if (!(op_info[inst->op].traits & OP_ENDS) != (inst != block->last))
        return "is a terminator inside a block, or ends one without being a terminator";
    if (inst->op == IR_PHI && inst->previous && inst->previous->op != IR_PHI)
        return "is a phi after another instruction";
    if (inst->op == IR_PHI && inst->uses.count != block->predecessors.count)
        return "lacks one operand for each predecessor";
    if (inst->op == IR_RESULT && inst->previous != ir_operand(inst, 0) &&
        inst->previous->op != IR_RESULT)
        return "is a result apart from its instruction";
    if (inst->op == IR_CALL && inst->uses.count != inst->callee->parameters.count)
        return "has the wrong number of arguments";
    if (inst->op == IR_RETURN && inst->uses.count != block->function->results.count)
        return "has the wrong number of results";
    if (inst->assumes && (inst->previous || block->predecessors.items[0]->last->op != IR_GUARD))
        return "is speculative, but does not follow a guard";
    const char *flaw = flaw_in_operands(inst);
    return flaw || inst->next ? flaw : flaw_in_edges(block);
}

static bool lists_its_calls(const Function *function)
{
    uint32_t count = 0;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            count += ir_is_direct_call(inst);
    FOR_EACH (call, function->calls)
        count -= ir_is_direct_call(call) && call->block && call->block->function == function;
    return !count;
}

void ir_verify(Function *function, const char *stage)
{
    if (function->has_listed_calls && !lists_its_calls(function)) {
        fprintf(stderr, "internal error after %s: an instruction has become a call\n", stage);
        abort();
    }
    cfg_analyse(function);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            const char *flaw = flaw_in(inst);
            if (!flaw)
                continue;
            ir_print_function(function, stderr);
            fprintf(stderr, "internal error after %s: %s %%%" PRIu32 " in b%" PRIu32 " %s\n", stage,
                    op_info[inst->op].name, inst->id, block->id, flaw);
            abort();
        }
}
