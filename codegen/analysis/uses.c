#include "codegen/analysis/uses.h"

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

bool uses_only_under(const Inst *user, const Inst *value, const Block *top)
{
    FOR_EACH (use, user->uses)
        if (use.value == value && !cfg_dominates(top, block_of_use(user, use_at)))
            return false;
    return true;
}
