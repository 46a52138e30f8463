#include "codegen/builtins/speculation.h"

#include "codegen/builtins/effects.h"

/* The assumptions that a path serves. With ON_LIKE_KINDS, not a mixture of integers and reals. */
enum { ON_SMALL = 1, ON_REAL = 2, ON_TUPLE = 4, ON_LIKE_KINDS = 8 };

static unsigned served_by_paths(const Inst *inst)
{
    static const uint8_t served[] = {
#define PATH(id, emitter, serves) [PATH_##id] = (serves),
#include "codegen/builtins/paths.def"
#undef PATH
    };
    unsigned all = 0;
    for (const FastPath *path = descriptor_of(inst->builtin)->paths; path->id; path++)
        all |= path_applies(path, inst) ? served[path->id] : 0;
    return all;
}

static bool is_large_set(const Type *type)
{
    return type_is(type, TY_SET | TY_OM) && type_is_counted(type);
}

bool is_heavy(const Inst *inst)
{
    if (inst->op == IR_CALL || inst->op == IR_CALL_VALUE || inst->op == IR_TRIAL)
        return true;
    if (inst->op != IR_BUILTIN || inst->is_cold)
        return false;
    FOR_EACH (use, inst->uses)
        if (is_large_set(use.type) && inst->builtin != BI_SIZE)
            return true;
    return builtins[inst->builtin].effects & FX_WRITES;
}

static bool is_likely_real(const Use *use, const Assumption *chosen, bool prefers_reals)
{
    if (!type_may_be(use->type, TY_REAL))
        return false;
    if (ir_is_constant(use->value) || !type_may_be(use->type, TY_SMALL))
        return true;
    return chosen[use->value->id] == ASSUME_REAL ||
           (prefers_reals && chosen[use->value->id] != ASSUME_SMALL);
}

static Assumption assume_of_numbers(const Inst *inst, const Assumption *chosen, bool prefers_reals)
{
    unsigned paths = served_by_paths(inst);
    bool any_real = false, all_real = true, all_small = true;
    for (const Use *use = inst->uses.items; use < inst->uses.items + inst->uses.count; use++) {
        if (!type_may_be(use->type, TY_SMALL | TY_REAL))
            return ASSUME_NOTHING;
        any_real |= is_likely_real(use, chosen, prefers_reals);
        all_real &= type_may_be(use->type, TY_REAL);
        all_small &= type_may_be(use->type, TY_SMALL);
    }
    if (paths & ON_LIKE_KINDS && any_real && !all_real)
        return ASSUME_NOTHING;
    if (any_real && !(paths & ON_REAL) && type_may_be(inst->type, TY_REAL))
        return ASSUME_NOTHING;
    if (paths & ON_REAL && (any_real || !(paths & ON_SMALL)))
        return ASSUME_REAL;
    return paths & ON_SMALL && all_small ? ASSUME_SMALL : ASSUME_NOTHING;
}

/* Could the operation call the runtime, if it assumed nothing? */
static bool has_slow_path(const Inst *inst, Assumption assumption)
{
    uint32_t kind = assumption == ASSUME_SMALL ? TY_SMALL : TY_REAL | TY_SMALL;
    FOR_EACH (use, inst->uses)
        if (!type_is(use.type, kind))
            return true;
    return ir_may_fault(inst) ||
           !type_is(inst->type, TY_BOOLEAN | (kind == TY_SMALL ? TY_SMALL : TY_REAL));
}

/* Equality never faults, so testing for om or a string is no rare event. */
static bool is_likely_on_numbers(const Inst *inst)
{
    unsigned holds_if = descriptor_of(inst->builtin)->holds_if;
    if (holds_if != IF_EQUAL && holds_if != IF_UNEQUAL)
        return !type_is(inst->type, TY_CONTAINER);
    return type_is(ir_operand_type(inst, 0), TY_INTEGER) &&
           type_is(ir_operand_type(inst, 1), TY_INTEGER);
}

/* Then an index past the end is no rare event. */
static bool is_tested_for_om(const Inst *inst)
{
    const Inst *next = inst->next;
    bool is_equality = ir_is_builtin(next, BI_EQUAL) || ir_is_builtin(next, BI_NOT_EQUAL);
    return (is_equality ? ir_is_word(ir_operand(next, 1), SETL_OM)
                        : ir_is_builtin(next, BI_IS_OM)) &&
           ir_operand(next, 0) == inst;
}

static bool is_likely_tuple(const Inst *inst)
{
    const Type *container = ir_operand_type(inst, 0);
    bool is_indexed = inst->uses.count < 2 || type_may_be(ir_operand_type(inst, 1), TY_SMALL);
    bool is_unknown = !container->item && !container->member;
    return is_indexed && !is_tested_for_om(inst) && type_may_be(container, TY_TUPLE) &&
           (type_is(container, TY_TUPLE | TY_OM) || is_unknown);
}

/* Only a tuple that the loop itself is building is likely to have room, and one holder. */
static bool extends_own_tuple(const Inst *append, const Assumption *chosen)
{
    const Inst *tuple = ir_operand(append, 0);
    if (ir_is_constant(tuple) || tuple->block->loop != append->block->loop ||
        !type_is(ir_operand_type(append, 0), TY_TUPLE | TY_OM) ||
        type_is(ir_operand_type(append, 1), TY_OM))
        return false;
    return tuple->op == IR_PHI || (ir_builtin_has(tuple, APPENDS) && chosen[tuple->id]);
}

Assumption choose_assumption(const Inst *inst, const Assumption *chosen, bool prefers_reals)
{
    if (inst->op == IR_PLACE)
        return is_likely_tuple(inst) ? ASSUME_TUPLE : ASSUME_NOTHING;
    if (inst->op != IR_BUILTIN || inst->is_cold || !inst->uses.count)
        return ASSUME_NOTHING;
    InstTest *hardly_misses = descriptor_of(inst->builtin)->hardly_misses;
    if (hardly_misses && hardly_misses(inst))
        return ASSUME_INLINE;
    if (ir_builtin_has(inst, APPENDS))
        return extends_own_tuple(inst, chosen) ? ASSUME_TUPLE : ASSUME_NOTHING;
    if (served_by_paths(inst) & ON_TUPLE)
        return is_likely_tuple(inst) ? ASSUME_TUPLE : ASSUME_NOTHING;
    if (!ir_is_repeatable(inst))
        return ASSUME_NOTHING;
    Assumption assumption = assume_of_numbers(inst, chosen, prefers_reals);
    return is_likely_on_numbers(inst) && has_slow_path(inst, assumption) ? assumption
                                                                         : ASSUME_NOTHING;
}

static bool is_fetched(const Inst *value)
{
    return !ir_is_constant(value) && (ir_container_of(value) || value->op == IR_TAKE);
}

/* Data often mixes integers and reals, and no test on entry can foresee which comes next. */
bool is_only_a_guess(const Inst *inst, Assumption assumption)
{
    if (assumption == ASSUME_TUPLE)
        return type_may_be(ir_operand_type(inst, 0), TY_SET | TY_STRING);
    FOR_EACH (use, inst->uses)
        if (assumption == ASSUME_SMALL && is_fetched(use.value) && type_may_be(use.type, TY_REAL))
            return true;
    return false;
}

uint32_t kind_expected(const Inst *inst, Assumption assumption, size_t index, bool is_carried)
{
    if (assumption == ASSUME_TUPLE || assumption == ASSUME_INLINE)
        return index == 1 && builtin_store_of(inst->builtin) ? TY_SMALL : 0;
    if (assumption == ASSUME_SMALL)
        return TY_SMALL;
    /* What a loop carries through arithmetic on reals is real from the second round on. */
    const Type *type = ir_operand_type(inst, index);
    if (!type_may_be(type, TY_REAL))
        return TY_SMALL;
    return !type_may_be(type, TY_SMALL) || (is_carried && type_may_be(inst->type, TY_REAL))
               ? TY_REAL
               : 0;
}
