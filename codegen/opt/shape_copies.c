/* Gives a routine on vectors or matrices a copy for each size that it is called with, so that its
 * loops have known rounds and its results are records.
 *
 * The types of the arguments cannot show those sizes beforehand. While one routine serves them all,
 * its results are lists of any length, and they are the next round's arguments. So each call first
 * gets a copy of its own. Once those are typed, the ones whose loops have come out alike are made
 * one again. They all have the same code until then, so any choice is valid. */
#include "codegen/analysis/heat.h"
#include "codegen/analysis/induction.h"
#include "codegen/analysis/infer.h"
#include "codegen/analysis/uses.h"
#include "codegen/builtins/rules.h"
#include "codegen/opt/passes.h"
#include "codegen/opt/specialise.h"

enum { MAX_FUNCTION_SIZE = 400, MAX_GROWTH = 4000, MAX_STEPS = 40, SIGNATURE_DEPTH = 3 };

/* What the rounds of some loops may depend on. */
typedef struct {
    uint64_t parameters; /* a bit for each */
    bool has_short;      /* a short record, or a small constant */
} Origins;

typedef struct {
    Function *function;
    InstList calls;      /* from other functions */
    FunctionList copies; /* with itself, unless it is open */
    uint64_t measured;   /* the parameters that its loops, or those of its callees, depend on */
} Family;

typedef struct {
    IrModule *module;
    Family *families; /* by the ids that the functions had at first */
    FunctionList order;
} Copier;

/* Choosing routines */

static bool is_short(const Type *type)
{
    int64_t n = type->width;
    return (n || type_is_constant(type, &n)) && n > 1 && n <= MAX_SHORT_FORMER;
}

/* May it hand on the size of an operand? A call may, as may most built-ins on tuples. */
static bool keeps_size(const Inst *inst)
{
    return inst->op == IR_PHI || inst->op == IR_CALL || inst->op == IR_ITEM ||
           inst->op == IR_ENTRY || inst->op == IR_TUPLE ||
           (inst->op == IR_BUILTIN && ir_is_repeatable(inst));
}

/* An index says nothing of size, nor does the 1 of `n + 1`. */
static bool is_sized_operand(const Inst *inst, size_t index)
{
    if (inst->op == IR_PHI)
        return inst->block->predecessors.items[index]->id < inst->block->id;
    if (inst->op == IR_BUILTIN && ir_operand(inst, index)->op == IR_WORD)
        return type_may_be(inst->type, TY_TUPLE) && !ir_builtin_has(inst, SELECTS | STORES);
    return !index || !ir_builtin_has(inst, SELECTS | STORES);
}

static void trace(const Inst *value, Origins *origins, int *steps)
{
    if (!type_may_be(value->type, TY_TUPLE | TY_SMALL) || --*steps < 0)
        return;
    origins->has_short |= is_short(value->type);
    if (value->op == IR_PARAMETER && value->index < 64)
        origins->parameters |= UINT64_C(1) << value->index;
    for (size_t i = 0; keeps_size(value) && i < value->uses.count; i++)
        if (is_sized_operand(value, i))
            trace(ir_operand(value, i), origins, steps);
}

static void add_origins(const Inst *value, Origins *origins)
{
    int steps = MAX_STEPS;
    trace(value, origins, &steps);
}

static uint64_t measured_by_loops(const Function *function)
{
    const InstList *users = list_users(function);
    const LoopFacts *all = analyse_loops(function);
    Origins origins = {0};
    FOR_EACH (loop, function->loops) {
        const LoopFacts *facts = &all[loop->header->id];
        Walk walk;
        Counter counter;
        if (known_rounds(facts, users))
            continue;
        if (find_walk(facts, users, &walk))
            add_origins(walk.iterable, &origins);
        else if (find_counter(facts, &counter) && ir_is_constant(counter.first))
            add_origins(counter.last, &origins);
    }
    return origins.parameters;
}

static Origins measured_by_callees(const Copier *c, Function *function)
{
    Origins origins = {0};
    InstList calls = ir_calls(function);
    FOR_EACH (call, calls)
        FOR_EACH (argument, call->uses)
            if (argument_at < 64 && c->families[call->callee->id].measured >> argument_at & 1)
                add_origins(argument.value, &origins);
    return origins;
}

static bool can_copy(const Function *function)
{
    return function->parameters.count && !function->is_trial && !function->is_part &&
           !function->is_switchboard && !function->is_irreducible &&
           ir_size(function) <= MAX_FUNCTION_SIZE;
}

/* False unless one of them is hot, and one may be given something short. */
static bool choose_routines(const Copier *c)
{
    bool is_hot = false, has_short = false;
    FOR_EACH (function, c->order) {
        Family *family = &c->families[function->id];
        Origins passed = measured_by_callees(c, function);
        has_short |= passed.has_short;
        if (!can_copy(function))
            continue;
        family->function = function;
        family->measured =
            passed.parameters | (function->loops.count ? measured_by_loops(function) : 0);
        is_hot |= family->measured && function->heat >= LEAST_GUESSED_HEAT;
    }
    return is_hot && has_short;
}

/* Copying */

static void list_calls(const Copier *c, Function *caller, uint32_t family_count)
{
    InstList calls = ir_calls(caller);
    FOR_EACH (call, calls)
        if (call->op == IR_CALL && call->callee != caller && call->callee->id < family_count)
            PUSH(c->module->scratch, c->families[call->callee->id].calls, call);
}

static void redirect(Inst *call, Function *callee)
{
    call->block->function->has_stale_types = true;
    call->callee->has_stale_types = callee->has_stale_types = true;
    call->callee = callee;
}

/* Callers come first, so that the calls in their copies get copies too. Gives whether any did. */
static bool copy_for_each_call(const Copier *c)
{
    uint32_t family_count = c->module->functions.count, growth = 0;
    FOR_EACH (function, c->order)
        list_calls(c, function, family_count);
    for (size_t i = c->order.count; i--;) {
        Function *function = c->order.items[i];
        Family *family = &c->families[function->id];
        if (!family->measured || function->is_open)
            continue;
        PUSH(c->module->scratch, family->copies, function);
        for (size_t j = 1, count = family->calls.count; j < count; j++) {
            if (growth >= MAX_GROWTH) {
                remark_on_budget(family->calls.items[j], "copies of routines for sizes");
                break;
            }
            growth += ir_size(function);
            Function *copy = copy_of_routine(function);
            PUSH(c->module->scratch, family->copies, copy);
            redirect(family->calls.items[j], copy);
            list_calls(c, copy, family_count);
        }
    }
    return growth;
}

/* Merging */

static uint64_t with_widths(uint64_t signature, const Type *type, int depth)
{
    signature = mix_signature(signature, type->width);
    return depth && type->shapes ? with_widths(signature, type_item(type), depth - 1) : signature;
}

static uint64_t signature_of_loops(const Function *function)
{
    const InstList *users = list_users(function);
    const LoopFacts *all = analyse_loops(function);
    uint64_t signature = 0;
    FOR_EACH (loop, function->loops) {
        int64_t rounds = known_rounds(&all[loop->header->id], users);
        if (rounds > 0 && rounds <= MAX_SHORT_FORMER)
            signature = mix_signature(mix_signature(signature, loop_at + 1), (uint64_t)rounds);
    }
    return signature;
}

/* 0 if the copy has gained nothing. `signatures` has those of its callees. */
static uint64_t signature_of(Function *copy, const uint64_t *signatures)
{
    uint64_t signature = signature_of_loops(copy);
    InstList calls = ir_calls(copy);
    FOR_EACH (call, calls)
        if (signatures[call->callee->id])
            signature = mix_signature(signature + call_at, signatures[call->callee->id]);
    if (!signature || (copy->heat < LEAST_GUESSED_HEAT && !copy->results.items[0].type->width))
        return 0;
    FOR_EACH (parameter, copy->parameters)
        signature = with_widths(signature, parameter.type, SIGNATURE_DEPTH);
    return signature;
}

/* Copies that were never called have been pruned, and their ids reused. */
static bool is_in_module(const Function *function)
{
    const FunctionList *all = &function->module->functions;
    return function->id < all->count && all->items[function->id] == function;
}

static void merge_family(const Family *family, uint64_t *signatures, Function **merged)
{
    FunctionList kept = {0};
    FOR_EACH (copy, family->copies) {
        if (!is_in_module(copy))
            continue;
        signatures[copy->id] = signature_of(copy, signatures);
        copy->has_stale_types = true;
        FOR_EACH (earlier, kept)
            if (signatures[earlier->id] == signatures[copy->id])
                merged[copy->id] = earlier;
        if (merged[copy->id])
            continue;
        if (kept.count)
            note_rewrite(REWRITE_COPY_FOR_SIZE, family->calls.items[copy_at]);
        PUSH(copy->module->scratch, kept, copy);
    }
}

static void merge_alike(IrModule *module, const Family *const *families, size_t count)
{
    uint64_t *signatures = NEW_ARRAY(module->scratch, uint64_t, module->functions.count);
    Function **merged = NEW_ARRAY(module->scratch, Function *, module->functions.count);
    for (size_t i = 0; i < count; i++)
        merge_family(families[i], signatures, merged);
    FOR_EACH (function, module->functions) {
        InstList calls = ir_calls(function);
        FOR_EACH (call, calls)
            if (merged[call->callee->id])
                redirect(call, merged[call->callee->id]);
    }
}

void copy_for_sizes(IrModule *module)
{
    estimate_heat(module);
    Copier c = {module, NEW_ARRAY(module->scratch, Family, module->functions.count),
                callees_first(module)};
    if (!choose_routines(&c) || !copy_for_each_call(&c))
        return;
    const Family **families = NEW_ARRAY(module->scratch, const Family *, c.order.count);
    FOR_EACH (function, c.order)
        families[function_at] = &c.families[function->id];
    /* Nothing may be simplified by these types, which merging undoes. */
    FunctionList typed = infer_types(module);
    FOR_EACH (function, typed)
        function->has_stale_types = true;
    estimate_heat(module);
    merge_alike(module, families, c.order.count);
}
