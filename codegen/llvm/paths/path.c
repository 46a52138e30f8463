/* Which paths each operation has, and how they are chained. */
#include "codegen/llvm/paths/path.h"

enum { MAX_PATHS = 4 };
typedef PathEmitter *const Paths[MAX_PATHS + 1];

static Paths builtin_paths[BI_COUNT] = {
    [BI_ADD] = {small_arithmetic, real_arithmetic, mask_algebra, set_call},
    [BI_ACCUMULATE] = {small_arithmetic, real_arithmetic, mask_algebra, set_call},
    [BI_SUBTRACT] = {small_arithmetic, real_arithmetic, mask_algebra, set_call},
    [BI_MULTIPLY] = {small_arithmetic, real_arithmetic, mask_algebra, set_call},
    [BI_DIVIDE] = {real_arithmetic},
    [BI_CLASSIC_DIVIDE] = {small_division, real_arithmetic},
    [BI_DIV] = {small_division},
    [BI_REM] = {small_division},
    [BI_MOD] = {small_division, mask_algebra},
    [BI_CLASSIC_REMAINDER] = {small_division},
    [BI_MULTIPLY_MOD] = {small_product_residue},
    [BI_POWER] = {small_power, real_square},
    [BI_MAX] = {small_arithmetic, real_extreme},
    [BI_MIN] = {small_arithmetic, real_extreme},
    [BI_BIT_AND] = {small_arithmetic},
    [BI_BIT_OR] = {small_arithmetic},
    [BI_BIT_XOR] = {small_arithmetic},
    [BI_NEGATE] = {small_unary, real_unary},
    [BI_CLASSIC_NEGATE] = {small_unary, real_unary},
    [BI_ABS] = {small_unary, real_unary},
    [BI_SIGN] = {small_unary},
    [BI_EVEN] = {small_unary},
    [BI_ODD] = {small_unary},
    [BI_BIT_NOT] = {small_unary},
    [BI_BOUND] = {small_unary},
    [BI_FIX] = {real_to_integer},
    [BI_FLOOR] = {real_to_integer},
    [BI_CEIL] = {real_to_integer},
    [BI_ROUND] = {real_to_integer},
    [BI_FLOAT] = {real_unary},
    [BI_SQRT] = {real_unary},

    [BI_EQUAL] = {word_equality, small_comparison, real_comparison},
    [BI_NOT_EQUAL] = {word_equality, small_comparison, real_comparison},
    [BI_LESS_THAN] = {small_comparison, real_comparison},
    [BI_AT_MOST] = {small_comparison, real_comparison},
    [BI_GREATER_THAN] = {small_comparison, real_comparison},
    [BI_AT_LEAST] = {small_comparison, real_comparison},
    [BI_NOT] = {boolean_logic},
    [BI_CLASSIC_NOT] = {boolean_logic},
    [BI_AND] = {boolean_logic},
    [BI_OR] = {boolean_logic},
    [BI_IMPL] = {boolean_logic},
    [BI_CONDITION] = {boolean_logic},
    [BI_IS_ATOM] = {kind_test},
    [BI_IS_BOOLEAN] = {kind_test},
    [BI_IS_INTEGER] = {kind_test},
    [BI_IS_INT] = {kind_test},
    [BI_IS_REAL] = {kind_test},
    [BI_IS_NUMERIC] = {kind_test},
    [BI_IS_STRING] = {kind_test},
    [BI_IS_TUPLE] = {kind_test},
    [BI_IS_SET] = {kind_test},
    [BI_IS_ROUTINE] = {kind_test},
    [BI_IS_OM] = {kind_test},

    [BI_SIZE] = {container_size},
    [BI_ICHAR] = {character_code},
    [BI_CHAR] = {coded_character},
    [BI_APPLY] = {array_item, packed_item, string_character, set_call},
    [BI_CLASSIC_APPLY] = {array_item, packed_item, string_character},
    [BI_COMPONENT] = {array_item, packed_item},
    [BI_STORE] = {array_store, array_store_at_end, set_call},
    [BI_CLASSIC_STORE] = {array_store, array_store_at_end},
    [BI_PUSH] = {array_append},
    [BI_RESERVE] = {array_with_room},
    [BI_TRIM] = {array_trim},
    [BI_FROMB] = {array_end},
    [BI_FROME] = {array_end},
    [BI_DROP_LAST] = {array_drop_last},
    [BI_UNSHARE] = {unique_container},
    [BI_ITERABLE] = {iterable_as_it_is},
    [BI_ENTRIES] = {iterable_as_it_is},

    [BI_MEMBER] = {listed_character, mask_member, letters_member, set_call},
    [BI_NOT_MEMBER] = {listed_character, mask_member, letters_member, set_call},
    [BI_WITH] = {mask_with, array_append, set_call},
    [BI_CLASSIC_WITH] = {mask_with, array_append},
    [BI_CLASSIC_INSERT] = {mask_with},
    [BI_LESS] = {mask_less, set_call},
    [BI_SET_RANGE] = {mask_range},
    [BI_SUBSET] = {mask_inclusion},
    [BI_INCS] = {mask_inclusion},
    [BI_ARB] = {mask_first},
    [BI_FROM] = {mask_first},
    [BI_DROP_FIRST] = {mask_drop_first, array_drop_first},
};

static Paths op_paths[] = {
    [IR_TUPLE] = {packed_literal, array_literal},
    [IR_PROBE] = {packed_literal},
    [IR_NEW_SET] = {mask_literal},
    [IR_PLACE] = {array_place, map_place},
    [IR_TAKE] = {take_from_place, take_absent},
    [IR_PUT] = {put_in_place, put_absent},
};

static void guard_with_odds(Path *p, LLVMValueRef condition, bool is_likely)
{
    if (LLVMIsAConstantInt(condition) && LLVMConstIntGetZExtValue(condition))
        return;
    if (!p->miss)
        p->miss = add_block(p->lw, "miss");
    go_on_if(p->lw, condition, p->miss, is_likely);
}

void guard(Path *p, LLVMValueRef condition)
{
    guard_with_odds(p, condition, true);
}

LLVMValueRef word_of(Path *p, size_t index)
{
    return convert(p->lw, p->operands[index].value, p->operands[index].repr, REPR_WORD);
}

static void narrow_encodings(Path *p, size_t index, uint32_t encodings, bool is_likely)
{
    Operand *operand = &p->operands[index];
    if (!surely_has(p, index, encodings))
        guard_with_odds(p, has_encoding(p->lw, word_of(p, index), operand->encodings, encodings),
                        is_likely);
    operand->encodings &= encodings;
}

static void test_encoding(Path *p, size_t index, uint32_t encodings, bool is_likely)
{
    if (!(encodings & ~AS_OBJECT))
        narrow_encodings(p, index, AS_OBJECT, is_likely);
    narrow_encodings(p, index, encodings, is_likely);
}

void guard_encoding(Path *p, size_t index, uint32_t encodings)
{
    test_encoding(p, index, encodings, true);
}

void branch_on_encoding(Path *p, size_t index, uint32_t encodings)
{
    test_encoding(p, index, encodings, surely_has(p, index, encodings | AS_OM));
}

LLVMValueRef guard_small(Path *p, size_t index)
{
    guard_encoding(p, index, AS_SMALL);
    return convert(p->lw, p->operands[index].value, p->operands[index].repr, REPR_INTEGER);
}

LLVMValueRef take_word(Path *p, size_t index)
{
    LLVMValueRef word = word_of(p, index);
    if (!p->operands[index].is_owned)
        retain(p->lw, word, p->operands[index].encodings);
    p->operands[index].is_owned = false;
    return word;
}

bool yield(Path *p, LLVMValueRef result, Repr repr)
{
    result = convert(p->lw, result, repr, repr_of(p->inst->type));
    for (size_t i = 0; i < p->count; i++)
        if (p->operands[i].is_owned)
            release_typed(p->lw, p->operands[i].value, p->operands[i].encodings,
                          p->operands[i].type);
    join_add(p->lw, &p->results, result);
    return true;
}

bool yield_element(Path *p, LLVMValueRef word)
{
    if (!p->inst->is_borrowed)
        retain(p->lw, word, encodings_of(p->inst->type));
    return yield(p, word, REPR_WORD);
}

bool yield_membership(Path *p, LLVMValueRef is_member)
{
    return yield(p, p->inst->builtin == BI_MEMBER ? is_member : negation(p->lw, is_member),
                 REPR_BOOLEAN);
}

static LLVMValueRef call_literal(Lowering *lw, const Inst *inst)
{
    for (size_t i = 0; i < inst->uses.count; i++)
        store(lw, operand_word(lw, inst, i), scratch_slot(lw, i), SORT_UNKNOWN);
    return call_runtime(lw, inst->op == IR_TUPLE ? RT_TUPLE_OF : RT_SET_OF,
                        VALUES(constant(lw, inst->uses.count), lw->scratch));
}

static LLVMValueRef call_in_general(Lowering *lw, const Inst *inst)
{
    if (inst->op == IR_TUPLE || inst->op == IR_NEW_SET)
        return call_literal(lw, inst);
    if (inst->op == IR_PROBE)
        return tuple_in_frame(lw, inst);
    if (inst->op == IR_BUILTIN || inst->op == IR_TAKE)
        return call_own_function(lw, inst, inst->uses.count - (inst->op == IR_TAKE));
    if (inst->op == IR_PLACE)
        return call_runtime(lw, RT_PLACE,
                            VALUES(operand_word(lw, inst, 0), operand_word(lw, inst, 1)));
    /* The store will release what it replaces, which has been taken already. */
    call_runtime(lw, RT_FILL_PLACE,
                 VALUES(value_as(lw, ir_operand(inst, 3), REPR_PLACE), constant(lw, SETL_TRUE)));
    return call_own_function(lw, inst, inst->uses.count - 1);
}

static void finish_in_runtime(Path *p, bool is_cold)
{
    Lowering *lw = p->lw;
    const Inst *inst = p->inst;
    bool was_cold = lw->is_cold;
    lw->is_cold |= is_cold;
    LLVMValueRef result = call_in_general(lw, inst);
    if (inst->is_borrowed && inst->op != IR_PROBE)
        release(lw, result, encodings_of(inst->type));
    Repr repr = inst->op == IR_PLACE ? REPR_PLACE : REPR_WORD;
    join_add(lw, &p->results, convert(lw, result, repr, repr_of(inst->type)));
    lw->is_cold = was_cold;
}

static void finish_by_leaving(Path *p)
{
    const Block *guard_block = p->inst->block->predecessors.items[0];
    LLVMBuildBr(p->lw->builder, p->lw->starts[guard_block->successors[1]->id]);
    if (p->results.count)
        return;
    go_on_in(p->lw, add_block(p->lw, "never"));
    join_add(p->lw, &p->results, LLVMGetPoison(type_of_repr(p->lw, repr_of(p->inst->type))));
}

/* Testing a word against a constant one is shorter than a call, even in quick code. */
static bool is_trivial(const Inst *inst)
{
    return ir_is_builtin(inst, BI_IS_OM) || inst->op == IR_TAKE || inst->op == IR_PUT;
}

static PathEmitter *const *paths_of(const Lowering *lw, const Inst *inst)
{
    static Paths none = {NULL};
    bool is_wanted = (lw->has_fast_paths && !lw->is_cold) || inst->assumes || is_trivial(inst);
    if (!is_wanted || inst->uses.count > PATH_OPERANDS || !inst->type->kinds)
        return none;
    return inst->op == IR_BUILTIN ? builtin_paths[inst->builtin] : op_paths[inst->op];
}

static void load_operands(Path *p)
{
    p->count = p->inst->uses.count;
    for (size_t i = 0; i < p->count; i++) {
        const Use *use = &p->inst->uses.items[i];
        Repr repr = repr_of(use->value->type);
        p->operands[i] = (Operand){value_as(p->lw, use->value, repr), repr, use->type,
                                   encodings_of_use(use), use->moves};
    }
}

/* False if some path is sure to be taken. */
static bool try_paths(Path *p, PathEmitter *const *paths)
{
    load_operands(p);
    for (Path before = *p; *paths; paths++) {
        if (!(*paths)(p))
            continue;
        if (!p->miss)
            return false;
        go_on_in(p->lw, p->miss);
        p->miss = NULL;
        memcpy(p->operands, before.operands, sizeof p->operands);
    }
    return true;
}

void lower_with_paths(Lowering *lw, const Inst *inst)
{
    Path p = {.lw = lw, .inst = inst};
    PathEmitter *const *paths = paths_of(lw, inst);
    if (!*paths || try_paths(&p, paths)) {
        if (inst->assumes)
            finish_by_leaving(&p);
        else
            finish_in_runtime(&p, p.results.count);
    }
    define_value(lw, inst, join_finish(lw, &p.results), repr_of(inst->type));
}
