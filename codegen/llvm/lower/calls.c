/* Calls of functions, of routine values and of the built-ins' own functions.
 *
 * A function takes and gives integers and reals raw, if their types allow. Further results come
 * back in an array that the caller passes last. All tiers follow this, so each can call the
 * others. */
#include "codegen/llvm/lower/linkage.h"
#include "runtime/value/layout.h"

Repr repr_in_calls(const Type *type)
{
    return repr_of(type) == REPR_BOOLEAN ? REPR_WORD : carried_repr(type);
}

LLVMTypeRef signature_of(Lowering *lw, const Function *function)
{
    LLVMTypeRef *types = NEW_ARRAY(lw->arena, LLVMTypeRef, function->parameters.count + 1);
    FOR_EACH (parameter, function->parameters)
        types[parameter_at] = type_of_repr(lw, repr_in_calls(parameter.type));
    types[function->parameters.count] = lw->ptr;
    return LLVMFunctionType(type_of_repr(lw, repr_in_calls(function->results.items[0].type)), types,
                            function->parameters.count + (function->results.count > 1), false);
}

LLVMValueRef scratch_slot(Lowering *lw, size_t index)
{
    return field(lw, lw->scratch, index * sizeof(Value));
}

static LLVMValueRef code_of(Lowering *lw, const Function *callee)
{
    LLVMValueRef code = lw->functions[callee->id];
    if (lw->unit->tier == TIER_QUICK || (lw->unit->tier == TIER_WARM && code != lw->code))
        code = NULL;
    if (!code && lw->unit->tier == TIER_WHOLE)
        code = declare_function(lw, callee);
    return code ? code : code_from_jit(lw, callee);
}

/* In place of the switchboard's own. */
static LLVMValueRef code_of_part(Lowering *lw, const Inst *call)
{
    FunctionList parts = call->callee->parts;
    bool is_linked = lw->unit->tier == TIER_WHOLE;
    LLVMValueRef *table = NEW_ARRAY(lw->arena, LLVMValueRef, parts.count);
    FOR_EACH (part, parts)
        table[part_at] = is_linked ? code_of(lw, part) : LLVMConstInt(lw->i32, part->id, false);
    LLVMValueRef number = value_as(lw, ir_operand(call, call->callee->selector), REPR_PLAIN);
    LLVMValueRef item = item_among(lw, table, parts.count, number);
    return is_linked ? item : numbered_code_from_jit(lw, item);
}

static LLVMValueRef call_as(Lowering *lw, LLVMValueRef code, const Function *callee,
                            LLVMValueRef *arguments)
{
    size_t count = callee->parameters.count;
    if (callee->results.count > 1)
        arguments[count++] = lw->scratch;
    return call_code(lw, code, type_of_repr(lw, repr_in_calls(callee->results.items[0].type)),
                     count, arguments);
}

/* `arguments` has room for one more. */
LLVMValueRef call_function(Lowering *lw, const Function *callee, LLVMValueRef *arguments)
{
    return call_as(lw, code_of(lw, callee), callee, arguments);
}

static void define_from_scratch(Lowering *lw, const Inst *result, Repr repr)
{
    LLVMValueRef slot = scratch_slot(lw, result->index - 1);
    define_value(lw, result, load(lw, type_of_repr(lw, repr), slot, SORT_UNKNOWN), repr);
}

void lower_call(Lowering *lw, const Inst *inst)
{
    const Function *callee = inst->callee;
    LLVMValueRef *arguments = NEW_ARRAY(lw->arena, LLVMValueRef, inst->uses.count + 1);
    FOR_EACH (use, inst->uses) {
        Repr repr = repr_in_calls(callee->parameters.items[use_at].type);
        arguments[use_at] =
            repr == REPR_WORD ? operand_word(lw, inst, use_at) : value_as(lw, use.value, repr);
    }
    bool skips_switchboard = callee->parts.count && lw->unit->tier != TIER_QUICK;
    LLVMValueRef code = skips_switchboard ? code_of_part(lw, inst) : code_of(lw, callee);
    define_value(lw, inst, call_as(lw, code, callee, arguments),
                 repr_in_calls(callee->results.items[0].type));
    for (const Inst *result = inst->next; result->op == IR_RESULT; result = result->next)
        define_from_scratch(lw, result, repr_in_calls(callee->results.items[result->index].type));
}

/* A slot that was not copied back into holds nothing that is ours. */
static void define_copied_back(Lowering *lw, const Inst *result, LLVMValueRef routine)
{
    LLVMValueRef index = constant(lw, result->index - 1);
    LLVMValueRef is_copied = call_runtime(lw, RT_COPIES_BACK, VALUES(routine, index));
    LLVMValueRef word = load(lw, lw->i64, scratch_slot(lw, result->index - 1), SORT_UNKNOWN);
    define_value(lw, result,
                 choose(lw, compare_to(lw, LLVMIntNE, is_copied, 0), word, constant(lw, SETL_OM)),
                 REPR_WORD);
}

static void lower_try(Lowering *lw, const Inst *inst)
{
    const Function *body = inst->callee;
    define_value(lw, inst,
                 call_runtime(lw, RT_ATTEMPT,
                              VALUES(entry_of(lw, body), constant(lw, body->watch_count),
                                     root_slot(lw, body->first_watch))),
                 REPR_WORD);
}

void lower_call_through_value(Lowering *lw, const Inst *inst)
{
    if (inst->op == IR_TRIAL && inst->callee->is_try) {
        lower_try(lw, inst);
        return;
    }
    size_t first = inst->op == IR_CALL_VALUE;
    LLVMValueRef callee = first ? operand_word(lw, inst, 0) : entry_of(lw, inst->callee);
    if (inst->spreads) {
        define_value(lw, inst,
                     call_runtime(lw, RT_CALL_SPREAD, VALUES(callee, operand_word(lw, inst, 1))),
                     REPR_WORD);
        return;
    }
    for (size_t i = first; i < inst->uses.count; i++)
        store(lw, operand_word(lw, inst, i), scratch_slot(lw, i - first), SORT_UNKNOWN);
    LLVMValueRef count = constant(lw, inst->uses.count - first);
    define_value(
        lw, inst,
        call_runtime(lw, first ? RT_CALL_VALUE : RT_TRIAL, VALUES(callee, count, lw->scratch)),
        REPR_WORD);
    for (const Inst *result = inst->next; result->op == IR_RESULT; result = result->next)
        define_copied_back(lw, result, callee);
}

typedef struct {
    LLVMValueRef values[BUILTIN_MAX_PARAMETERS + 1];
    size_t count;
} Arguments;

/* An operand that is passed by address, or in an array, lies at its own index in the scratch. */
static Arguments pass_operands(Lowering *lw, const Inst *inst, const LLVMValueRef *words,
                               size_t count)
{
    Arguments arguments = {0};
    for (size_t i = 0; i < count; i++)
        if (builtin_passing(inst->builtin, i) >= PASS_RW)
            store(lw, words[i], scratch_slot(lw, i), SORT_UNKNOWN);
    const uint8_t *parameters = builtins[inst->builtin].parameters;
    for (size_t i = 0; parameters[i] != PASS_NONE; i++) {
        if (parameters[i] >= PASS_REST && inst->spreads) {
            arguments.values[arguments.count++] = size_of_object(lw, words[i], AS_ARRAY);
            arguments.values[arguments.count++] =
                call_runtime(lw, RT_TUPLE_WORDS, VALUES(words[i]));
            continue;
        }
        if (parameters[i] >= PASS_REST)
            arguments.values[arguments.count++] = constant(lw, count - i);
        arguments.values[arguments.count++] =
            parameters[i] >= PASS_RW ? scratch_slot(lw, i) : words[i];
    }
    return arguments;
}

LLVMValueRef call_own_function(Lowering *lw, const Inst *inst, size_t count)
{
    LLVMValueRef *words = NEW_ARRAY(lw->arena, LLVMValueRef, count);
    for (size_t i = 0; i < count; i++)
        words[i] = operand_word(lw, inst, i);
    Arguments arguments = pass_operands(lw, inst, words, count);
    LLVMValueRef value = call_function_of(lw, inst->builtin, arguments.count, arguments.values);
    for (const Inst *result = inst->next; result->op == IR_RESULT; result = result->next)
        define_from_scratch(lw, result, REPR_WORD);
    for (size_t i = 0; i < count; i++)
        if (inst->uses.items[i].moves && !ir_consumes(inst, i))
            release(lw, words[i], encodings_of_use(&inst->uses.items[i]));
    return value;
}
