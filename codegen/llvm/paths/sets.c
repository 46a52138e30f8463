/* Direct calls for operands that are known to be sets. */
#include "codegen/llvm/paths/path.h"
#include "runtime/value/layout.h"

bool set_call(Path *p)
{
    SupportId function = p->path->call;
    unsigned sets = p->path->sets;
    for (size_t i = 0; i < 2; i++)
        if (sets >> i & 1 && (!type_is(p->operands[i].type, TY_SET) || p->inst->assumes))
            return false;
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

bool map_place(Path *p)
{
    if (!may_have(p, 0, AS_SET) || p->inst->assumes)
        return false;
    guard_encoding(p, 0, AS_SET);
    return yield(p, call_runtime(p->lw, RT_MAP_PLACE, VALUES(word_of(p, 0), word_of(p, 1))),
                 REPR_PLACE);
}

/* A plain map that has no place for a key does not have the key, so it need not be searched again.
 */
static bool guard_absent_key(Path *p)
{
    Lowering *lw = p->lw;
    const Inst *place = ir_operand(p->inst, p->count - 1);
    if (!lw->has_fast_paths || lw->is_cold || place->assumes || !may_have(p, 0, AS_SET) ||
        !type_may_be(p->operands[1].type, TY_ANY & ~TY_OM))
        return false;
    guard(p, LLVMBuildIsNull(lw->builder, p->operands[p->count - 1].value, ""));
    guard_encoding(p, 0, AS_SET);
    guard_encoding(p, 1, ~(uint32_t)AS_OM);
    LLVMValueRef flags = field(lw, object_of(lw, word_of(p, 0)), offsetof(Object, flags));
    guard(p, compare_to(lw, LLVMIntEQ, load(lw, lw->i8, flags, SORT_KIND), SET_IS_PLAIN_MAP));
    return true;
}

bool take_absent(Path *p)
{
    return type_may_be(p->inst->type, TY_OM) && guard_absent_key(p) &&
           yield(p, constant(p->lw, SETL_OM), REPR_WORD);
}

bool put_absent(Path *p)
{
    if (surely_has(p, 2, AS_OM) || !guard_absent_key(p))
        return false;
    guard_encoding(p, 2, ~(uint32_t)AS_OM);
    LLVMValueRef words[] = {take_word(p, 0), word_of(p, 1), take_word(p, 2)};
    return yield(p, call_runtime(p->lw, RT_MAP_PUT_ABSENT, COUNT_OF(words), words), REPR_WORD);
}
