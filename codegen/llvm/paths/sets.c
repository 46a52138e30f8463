/* Direct calls for operands that are known to be sets. */
#include "codegen/llvm/paths/path.h"
#include "runtime/set/uses.h"

bool set_call(Path *p)
{
    SupportId function = p->path->call;
    if (function == RT_SET_UNION && p->inst->index & IS_GATHERED)
        function = RT_SET_GATHER_ALL;
    unsigned sets = p->path->sets;
    /* An item of a tuple or a map is seldom the om that its type allows. */
    uint32_t kinds = sets == BOTH_OPERANDS && p->inst->block->loop ? TY_SET | TY_OM : TY_SET;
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
