/* How the paths of an instruction are chained. Those of a built-in are in its descriptor. */
#include "codegen/llvm/paths/path.h"

#include "codegen/llvm/lower/numbers.h"
#include "codegen/llvm/lower/views.h"
#include "codegen/llvm/paths/fields.h"
#include "codegen/llvm/paths/map_views.h"
#include "codegen/llvm/paths/row_keys.h"

static const FastPath op_paths[][MAX_PATHS + 1] = {
    [IR_TUPLE] = {{PATH_PACKED_LITERAL}, {PATH_ARRAY_LITERAL}},
    [IR_PROBE] = {{PATH_PACKED_LITERAL}},
    [IR_NEW_SET] = {{PATH_MASK_LITERAL},
                    {PATH_LETTERS_LITERAL},
                    {PATH_INTEGERS_LITERAL},
                    {PATH_WIDE_LITERAL}},
    [IR_PLACE] = {{PATH_ARRAY_PLACE}, {PATH_SHAPED_PLACE}, {PATH_MAP_PLACE}, {PATH_MAP_PLACE_CALL}},
    [IR_TAKE] = {{PATH_TAKE_FROM_PLACE}, {PATH_TAKE_RAW}, {PATH_SHAPED_TAKE}, {PATH_TAKE_ABSENT}},
    [IR_PUT] = {{PATH_PUT_IN_PLACE},
                {PATH_PUT_RAW},
                {PATH_SHAPED_START},
                {PATH_SHAPED_PUT},
                {PATH_PUT_ABSENT}},
};

static PathEmitter *const emitters[] = {
#define PATH(id, emitter, serves) [PATH_##id] = (emitter),
#include "codegen/builtins/paths.def"
#undef PATH
};

LLVMBasicBlockRef miss_of(Path *p)
{
    if (!p->miss)
        p->miss = add_block(p->lw, "miss");
    return p->miss;
}

static void guard_with_odds(Path *p, LLVMValueRef condition, bool is_likely)
{
    if (!LLVMIsAConstantInt(condition) || !LLVMConstIntGetZExtValue(condition))
        go_on_if(p->lw, condition, miss_of(p), is_likely);
}

void guard(Path *p, LLVMValueRef condition)
{
    guard_with_odds(p, condition, true);
}

void branch_on(Path *p, LLVMValueRef condition)
{
    guard_with_odds(p, condition, false);
}

LLVMValueRef word_of(Path *p, size_t index)
{
    Operand *operand = &p->operands[index];
    if (!operand->value) {
        operand->is_owned = build_operand(p->lw, p->inst, index);
        operand->value = value_as(p->lw, ir_operand(p->inst, index), operand->repr);
    }
    return convert(p->lw, operand->value, operand->repr, REPR_WORD);
}

LLVMValueRef kind_of_operand(Path *p, size_t index)
{
    const Operand *operand = &p->operands[index];
    return operand->repr == REPR_NUMBER ? word_of_like_kind(p->lw, operand->value, REPR_NUMBER)
                                        : word_of(p, index);
}

static void narrow_encodings(Path *p, size_t index, uint32_t encodings, bool is_likely)
{
    Operand *operand = &p->operands[index];
    if (!surely_has(p, index, encodings)) {
        bool parts_reals = !(encodings & AS_REAL) != !(encodings & AS_BOXED_REAL);
        LLVMValueRef word = parts_reals ? word_of(p, index) : kind_of_operand(p, index);
        guard_with_odds(p, has_encoding(p->lw, word, operand->encodings, encodings), is_likely);
    }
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
    result = convert(p->lw, result, repr, working_repr(p->inst));
    renew_map_view(p, p->path, result);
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
    return yield(p, p->inst->builtin == BI_NOT_MEMBER ? negation(p->lw, is_member) : is_member,
                 REPR_BOOLEAN);
}

LLVMValueRef apply_raw_function(Path *p, LLVMValueRef *arguments)
{
    if (p->path->intrinsic)
        return call_intrinsic(p->lw, p->path->intrinsic, p->count, arguments);
    if (!p->path->call)
        return arguments[0];
    LLVMValueRef call = call_runtime(p->lw, p->path->call, p->count, arguments);
    mark_sort(p->lw, call, SORT_FREE_LIST); /* it touches nothing that a loop keeps in registers */
    return call;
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
    if (inst->records)
        return call_on_records(lw, inst);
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
    InstList built = {0};
    FOR_EACH (use, inst->uses)
        if (ir_is_unbuilt(use.value) && build_operand(lw, inst, use_at))
            PUSH(lw->arena, built, use.value);
    LLVMValueRef result = call_in_general(lw, inst);
    renew_map_view(p, NULL, result);
    FOR_EACH (key, built)
        release(lw, value_as(lw, key, REPR_WORD), encodings_of(key->type));
    if (inst->is_borrowed && inst->op != IR_PROBE)
        release(lw, result, encodings_of(inst->type));
    Repr repr = type_is(inst->type, TY_PLACE) ? REPR_PLACE : REPR_WORD;
    if (p->copied_back[0])
        p->copied_back[p->results.count] = value_as(lw, inst->next, REPR_WORD);
    join_add(lw, &p->results, convert(lw, result, repr, working_repr(inst)));
    lw->is_cold = was_cold;
}

static void finish_by_leaving(Path *p)
{
    LLVMBuildBr(p->lw->builder, way_out_of(p->lw, p->inst));
    if (p->results.count)
        return;
    go_on_in(p->lw, add_block(p->lw, "never"));
    join_add(p->lw, &p->results, LLVMGetPoison(type_of_repr(p->lw, working_repr(p->inst))));
}

/* A sum, product or comparison that is one machine instruction, with nothing to check or to box. */
static bool is_on_raw_numbers(const Inst *inst)
{
    if (inst->op != IR_BUILTIN || repr_of(inst->type) == REPR_WORD)
        return false;
    FOR_EACH (use, inst->uses)
        if (repr_of(use.value->type) != REPR_INTEGER && repr_of(use.value->type) != REPR_REAL)
            return false;
    return descriptor_of(inst->builtin)->holds_if || (builtin_has(inst->builtin, REUSES_EITHER) &&
                                                      !builtin_has(inst->builtin, TAKES_MODULUS));
}

/* Its path is shorter than a call, even in quick code. */
static bool is_trivial(const Inst *inst)
{
    return ir_builtin_has(inst, IS_TRIVIAL) || inst->op == IR_TAKE || inst->op == IR_PUT ||
           is_on_raw_numbers(inst);
}

static const FastPath *paths_of(const Lowering *lw, const Inst *inst)
{
    static const FastPath none[] = {{PATH_NONE}};
    bool is_wanted = (lw->has_fast_paths && !lw->is_cold) || inst->assumes || is_trivial(inst);
    if (is_wanted && inst->records && inst->op != IR_TUPLE)
        return paths_on_records(lw, inst);
    if (!is_wanted || inst->uses.count > PATH_OPERANDS || !inst->type->kinds)
        return none;
    return inst->op == IR_BUILTIN ? descriptor_of(inst->builtin)->paths : op_paths[inst->op];
}

static void load_operands(Path *p)
{
    p->count = p->inst->records ? leading_operands(p->inst) : p->inst->uses.count;
    for (size_t i = 0; i < p->count; i++) {
        const Use *use = &p->inst->uses.items[i];
        Repr repr = working_repr(use->value);
        bool is_made = !ir_is_unbuilt(use->value) && use->value != p->unmade;
        p->operands[i] = (Operand){is_made ? value_as(p->lw, use->value, repr) : NULL, repr,
                                   type_here(p->lw, use), encodings_of_use(use),
                                   use->moves && use->value != p->unmade};
    }
}

/* False if some path is sure to be taken. */
static bool try_paths(Path *p, const FastPath *paths)
{
    load_operands(p);
    for (Path before = *p; paths->id; paths++) {
        p->path = paths;
        if (!path_applies(paths, p->inst) || !emitters[paths->id](p))
            continue;
        if (!p->miss)
            return false;
        go_on_in(p->lw, p->miss);
        p->miss = NULL;
        memcpy(p->operands, before.operands, sizeof p->operands);
    }
    return true;
}

static void lower_in_full(Lowering *lw, const Inst *inst)
{
    Access access = access_here(lw, inst);
    if (access.is_settled && !access.container) {
        define_value(lw, inst, LLVMConstInt(lw->i1, true, false), REPR_BOOLEAN);
        return;
    }
    Path p = {.lw = lw, .inst = inst};
    const FastPath *paths = paths_of(lw, inst);
    if (!paths->id || try_paths(&p, paths)) {
        if (inst->assumes)
            finish_by_leaving(&p);
        else
            finish_in_runtime(&p, p.results.count);
    }
    LLVMValueRef result = join_as(lw, &p.results, working_repr(inst));
    if (p.copied_back[0])
        define_value(lw, inst->next, join_beside(lw, &p.results, p.copied_back), REPR_WORD);
    define_value(lw, inst, result, working_repr(inst));
}

static void lower_without_copy(Lowering *lw, const Inst *inst, const FastPath *path)
{
    Path p = {.lw = lw, .inst = inst, .unmade = inst->previous};
    if (try_paths(&p, (FastPath[]){*path, {PATH_NONE}})) {
        debug_info_locate(lw->debug, lw->builder, p.unmade->site);
        lower_in_full(lw, p.unmade);
        debug_info_locate(lw->debug, lw->builder, inst->site);
        finish_in_runtime(&p, p.results.count);
    }
    define_value(lw, inst, join_finish(lw, &p.results), working_repr(inst));
}

void lower_with_paths(Lowering *lw, const Inst *inst)
{
    const FastPath *path = path_without_copy(lw, inst);
    if (path)
        lower_without_copy(lw, inst, path);
    else if (!ir_is_builtin(inst, BI_STORE) || !path_without_copy(lw, inst->next))
        lower_in_full(lw, inst);
}
