#include "codegen/analysis/shapes.h"

#include "codegen/builtins/effects.h"
#include "codegen/ir/cfg.h"

InstList *list_users(const Function *function)
{
    Arena *scratch = function->module->scratch;
    InstList *users = NEW_ARRAY(scratch, InstList, function->inst_count);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            FOR_EACH (use, inst->uses)
                if (!ir_is_constant(use.value))
                    PUSH(scratch, users[use.value->id], inst);
    return users;
}

Block *loop_entry(const NaturalLoop *loop)
{
    Block *entry = NULL;
    FOR_EACH (predecessor, loop->header->predecessors) {
        if (cfg_loop_has(loop, predecessor))
            continue;
        if (entry)
            return NULL;
        entry = predecessor;
    }
    return entry;
}

bool loop_runs_to_end(const NaturalLoop *loop)
{
    FOR_EACH (block, loop->blocks)
        for (size_t i = 0; i < 2 && block->successors[i]; i++)
            if (cfg_loop_has(loop, block->successors[i]) == (block == loop->header && i == 1))
                return false;
    return loop->header->successors[1];
}

static bool is_silent(const Inst *inst)
{
    if (inst->op == IR_TAKE || inst->op == IR_PUT)
        return !ir_may_fault(inst);
    return !inst->next || ir_is_removable(inst);
}

bool loop_is_silent(const NaturalLoop *loop)
{
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block)
            if (!is_silent(inst))
                return false;
    return true;
}

bool as_collection_loop(NaturalLoop *loop, const InstList *users, CollectionLoop *shape)
{
    const Inst *test = loop->header->last;
    Block *entry = loop_entry(loop);
    if (!entry || test->op != IR_BRANCH || ir_operand(test, 0)->op != IR_MORE)
        return false;
    Inst *cursor = ir_operand(ir_operand(test, 0), 0);
    if (cursor->op != IR_PHI || cursor->block != loop->header)
        return false;
    *shape = (CollectionLoop){loop, .cursor = cursor};
    shape->extent = ir_operand(cursor, ir_predecessor_index(loop->header, entry));
    if (shape->extent->op != IR_EXTENT)
        return false;
    shape->iterable = ir_operand(shape->extent, 0);
    FOR_EACH (user, users[cursor->id]) {
        if (user->op == IR_ITEM || user->op == IR_ENTRY)
            shape->element = user;
        if (user->op == IR_ADVANCE)
            shape->advance = user;
    }
    return shape->advance && !ir_is_constant(shape->iterable);
}
