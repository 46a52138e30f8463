/* For sets of any form: their ends, and direct calls. */
#include "codegen/llvm/paths/tables.h"
#include "runtime/set/uses.h"
#include "runtime/value/layout.h"

/* The first or the last member, if the ordered prefix has it. */
bool listed_end(Path *p)
{
    Lowering *lw = p->lw;
    if (!may_have(p, 0, AS_SET) || !type_is(p->operands[0].type, TY_SET | TY_OM) ||
        p->inst->assumes)
        return false;
    branch_on_encoding(p, 0, AS_SET);
    LLVMValueRef set = object_of(lw, word_of(p, 0)), at = constant(lw, 0);
    LLVMValueRef ordered = set_count(lw, set, offsetof(SetHead, ordered));
    if (p->inst->builtin == BI_LAST_MEMBER) {
        branch_on(p, compare(lw, LLVMIntEQ, ordered, set_count(lw, set, offsetof(SetHead, count))));
        at = binary_by(lw, LLVMSub, widened(lw, ordered), 1);
    } else {
        branch_on(p, compare_to(lw, LLVMIntNE, ordered, 0));
    }
    LLVMValueRef members = set_pointer(lw, set, offsetof(SetHead, members));
    return yield_element(p, load(lw, lw->i64, word_at(lw, members, at), SORT_ITEM));
}

bool set_call(Path *p)
{
    SupportId function = p->path->call;
    if (function == RT_SET_UNION && p->inst->index & IS_GATHERED)
        function = RT_SET_GATHER_ALL;
    unsigned sets = p->path->sets;
    /* An item of a tuple or a map is seldom the om that its type allows. */
    bool takes_only_sets = sets == (1U << p->count) - 1;
    uint32_t kinds = takes_only_sets && p->inst->block->loop ? TY_SET | TY_OM : TY_SET;
    for (size_t i = 0; i < 2; i++)
        if (sets >> i & 1 && (!type_is(p->operands[i].type, kinds) ||
                              !type_may_be(p->operands[i].type, TY_SET) || p->inst->assumes))
            return false;
    for (size_t i = 0; i < 2; i++)
        if (sets >> i & 1)
            guard_encoding(p, i, ~(uint32_t)AS_OM);
    LLVMValueRef words[3];
    for (size_t i = 0; i < p->count; i++)
        words[i] = ir_consumes(p->inst, i) ? take_word(p, i) : word_of(p, i);
    if (sets == SECOND_OPERAND) {
        LLVMValueRef found = call_runtime(p->lw, function, VALUES(words[1], words[0]));
        return yield_membership(p, compare_to(p->lw, LLVMIntNE, found, 0));
    }
    LLVMValueRef result = call_runtime(p->lw, function, p->count, words);
    return builtin_has(p->inst->builtin, SELECTS) ? yield_element(p, result)
                                                  : yield(p, result, REPR_WORD);
}
