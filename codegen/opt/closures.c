/* Makes a call through a value a plain call, where the value's making is in sight, and brings it
 * into sight where it is not: a routine that is handed a closure gets a copy that is handed the
 * captured values instead, and makes the closure again. Inlining and inference then go on as usual,
 * and a closure that is only called is never made.
 *
 * That is valid since a closure is a value like a tuple: making one has no effect, and two that are
 * made of the same are the same. A closure inside a tuple literal is followed too, since that is
 * how an optional argument comes. */
#include "codegen/analysis/heat.h"
#include "codegen/builder/closure.h"
#include "codegen/opt/passes.h"
#include "codegen/opt/rare_calls.h"
#include "codegen/opt/value_calls.h"
#include "frontend/support/table.h"

enum { ROUNDS = 3, MAX_DEPTH = 4, MAX_WIDTH = 16, MAX_COPIES = 32, MAX_GROWTH = 20000 };

typedef struct {
    IrModule *module;
    Table copies;     /* by the callee and the shapes of its arguments */
    uint32_t *counts; /* of copies, by routine */
    uint32_t growth;
} Resolver;

/* The routine of a value that is known to be one; else NULL. */
static const Inst *code_of(const Inst *value)
{
    if (ir_is_builtin(value, BI_CLOSURE))
        return ir_operand(value, 0);
    return value->op == IR_ROUTINE ? value : NULL;
}

static Inst *item_of_tuple(IrModule *module, const Inst *inst)
{
    const Inst *tuple = ir_operand(inst, 0), *index = ir_operand(inst, 1);
    int64_t n;
    if (tuple->op != IR_TUPLE || index->op != IR_WORD || !type_is_constant(index->type, &n) ||
        n < 1)
        return NULL;
    return n <= tuple->uses.count ? ir_operand(tuple, (size_t)n - 1) : ir_word(module, SETL_OM);
}

/* What can stand for an instruction that looks at a closure, or takes one out; or NULL. */
static Inst *known_result(IrModule *module, const Inst *inst)
{
    if (!inst->uses.count)
        return NULL;
    Inst *first = ir_operand(inst, 0);
    if (inst->op == IR_RUNS && code_of(first))
        return ir_word(module, setl_boolean(code_of(first)->index == ir_operand(inst, 1)->index));
    if (inst->op == IR_CAPTURED && ir_is_builtin(first, BI_CLOSURE))
        return ir_operand(first, 1);
    if (inst->op != IR_BUILTIN)
        return NULL;
    switch (inst->builtin) {
    case BI_COMPONENT:
    case BI_APPLY:
        return item_of_tuple(module, inst);
    case BI_IS_ROUTINE:
    case BI_IS_OM:
        return code_of(first) || first->op == IR_TUPLE
                   ? ir_word(module, setl_boolean(code_of(first) && inst->builtin == BI_IS_ROUTINE))
                   : NULL;
    case BI_EQUAL:
    case BI_NOT_EQUAL:
        return code_of(first) && ir_is_word(ir_operand(inst, 1), SETL_OM)
                   ? ir_word(module, setl_boolean(inst->builtin == BI_NOT_EQUAL))
                   : NULL;
    default:
        return NULL;
    }
}

static bool call_directly(Inst *call)
{
    Function *function = call->block->function;
    const Inst *value = ir_operand(call, 0), *code = code_of(value);
    Function *callee = code ? function->module->of_routine[code->index] : NULL;
    if (!callee || call->spreads || !takes_plainly(callee, call->uses.count - 1) ||
        call->next->op == IR_RESULT)
        return false;
    note_rewrite(REWRITE_DIRECT_CALL, call);
    Inst *direct = ir_insert_before(call, ir_inst_new(function, IR_CALL, call->site, 0, NULL));
    direct->callee = callee;
    for (uint32_t i = 0; i < callee->routine->captures; i++)
        ir_add_operand(function, direct, ir_operand(ir_operand(value, 1), i));
    for (uint32_t i = 1; i < call->uses.count; i++)
        ir_add_operand(function, direct, ir_operand(call, i));
    ir_replace(call, direct);
    return true;
}

static bool fold_known(Function *function)
{
    bool changed = false;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            ir_resolve_operands(inst);
            Inst *known = known_result(function->module, inst);
            if (known)
                ir_replace(inst, known);
            changed |= known || (inst->op == IR_CALL_VALUE && call_directly(inst));
        }
    if (changed) {
        ir_resolve(function);
        tidy_flow(function);
    }
    return changed;
}

/* Is it a routine, or a literal that holds one and can be taken apart? */
static bool shows_routine(const Inst *value, int depth)
{
    if (value->op == IR_ROUTINE)
        return true;
    if (depth == MAX_DEPTH || value->uses.count > MAX_WIDTH)
        return false;
    if (ir_is_builtin(value, BI_CLOSURE))
        return ir_operand(value, 1)->uses.count <= MAX_WIDTH;
    for (uint32_t i = 0; value->op == IR_TUPLE && i < value->uses.count; i++)
        if (shows_routine(ir_operand(value, i), depth + 1))
            return true;
    return false;
}

/* The instruction whose operands are the parts of a closure or tuple. */
static const Inst *parts_of(const Inst *value)
{
    return ir_is_builtin(value, BI_CLOSURE) ? ir_operand(value, 1) : value;
}

/* Gives the shape as text, and lists the values that fill it in. */
static const char *take_apart(Arena *arena, Inst *value, int depth, InstList *leaves)
{
    if (!shows_routine(value, depth)) {
        PUSH(arena, *leaves, value);
        return "-";
    }
    const char *shape = code_of(value) ? arena_format(arena, "%u(", code_of(value)->index) : "(";
    FOR_EACH (use, parts_of(value)->uses)
        shape = arena_format(arena, "%s%s", shape, take_apart(arena, use.value, depth + 1, leaves));
    return arena_format(arena, "%s)", shape);
}

static Inst *receive(Block *entry, uint32_t index)
{
    Inst *parameter = ir_inst_new(entry->function, IR_PARAMETER, 0, 0, NULL);
    parameter->index = index;
    return ir_insert_before(entry->first, parameter);
}

/* Makes a value of the shape of `model` before `next`, out of new parameters. */
static Inst *put_together(Inst *next, Inst *model, int depth)
{
    Function *function = next->block->function;
    if (!shows_routine(model, depth)) {
        PUSH(function->module->arena, function->parameters, (Slot){.type = type_of_kinds(TY_ANY)});
        return receive(next->block, function->parameters.count - 1);
    }
    if (model->op == IR_ROUTINE)
        return model;
    Inst *tuple = ir_inst_new(function, IR_TUPLE, 0, 0, NULL);
    FOR_EACH (use, parts_of(model)->uses)
        ir_add_operand(function, tuple, put_together(next, use.value, depth + 1));
    ir_insert_before(next, tuple);
    if (model->op == IR_TUPLE)
        return tuple;
    Inst *closure = ir_builtin_new(function, BI_CLOSURE, 0,
                                   OPERANDS(ir_operand(model, 0), tuple, ir_operand(model, 2)));
    return ir_insert_before(next, closure);
}

/* The parameters that are replaced keep their places, and are given om. */
static Function *copy_for(Resolver *r, const Inst *call)
{
    uint32_t size = ir_size(call->callee), *count = &r->counts[call->callee->routine->index];
    if (*count >= MAX_COPIES || r->growth + size > MAX_GROWTH) {
        remark_on_budget(call, "copies of routines for closures");
        return NULL;
    }
    ++*count;
    r->growth += size;
    Function *copy = ir_clone_function(call->callee);
    Inst **parameters = NEW_ARRAY(r->module->scratch, Inst *, call->uses.count);
    Inst *start = copy->blocks.items[0]->first;
    for (; start->op == IR_PARAMETER; start = start->next)
        parameters[start->index] = start;
    FOR_EACH (use, call->uses)
        if (shows_routine(use.value, 0)) {
            ir_replace(parameters[use_at], put_together(start, use.value, 0));
            receive(start->block, use_at);
        }
    ir_resolve(copy);
    tidy_flow(copy);
    return copy;
}

/* Might the function, or one that it calls, gain by knowing a routine value? */
static bool looks_at_routines(const Function *function, bool *is_seen)
{
    if (is_seen[function->id])
        return false;
    is_seen[function->id] = true;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_CALL_VALUE || ir_is_builtin(inst, BI_IS_ROUTINE) ||
                ir_is_builtin(inst, BI_CLOSURE) ||
                (inst->op == IR_CALL && looks_at_routines(inst->callee, is_seen)))
                return true;
    return false;
}

static bool pass_captured_values(Resolver *r, Inst *call)
{
    Arena *scratch = r->module->scratch;
    InstList leaves = {0};
    const char *key = NULL;
    FOR_EACH (use, call->uses)
        if (shows_routine(use.value, 0))
            key = arena_format(scratch, "%s %u:%s", key ? key : "", use_at,
                               take_apart(scratch, use.value, 0, &leaves));
    if (!key)
        return false;
    /* Inlining may have dropped a copy, and changed the ids. */
    key = arena_format(scratch, "%p%s", (void *)call->callee, key);
    Function *copy = table_get(&r->copies, key);
    if (copy &&
        (copy->id >= r->module->functions.count || r->module->functions.items[copy->id] != copy))
        copy = NULL;
    if (!copy &&
        looks_at_routines(call->callee, NEW_ARRAY(scratch, bool, r->module->functions.count)))
        copy = copy_for(r, call);
    if (!copy)
        return false;
    note_rewrite(REWRITE_PASS_CAPTURED, call);
    table_put(scratch, &r->copies, key, copy);
    call->callee = copy;
    FOR_EACH (use, call->uses)
        if (shows_routine(use.value, 0))
            ir_set_operand(call, use_at, ir_word(r->module, SETL_OM));
    FOR_EACH (leaf, leaves)
        ir_add_operand(call->block->function, call, leaf);
    return true;
}

/* Copies are added to the list as it is walked, and so get their turn. */
static bool resolve_calls(Resolver *r)
{
    bool changed = false;
    FOR_EACH (function, r->module->functions) {
        while (fold_known(function))
            changed = true;
        bool has_passed = false;
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                has_passed |= inst->op == IR_CALL && pass_captured_values(r, inst);
        if (has_passed)
            remove_dead_code(function);
        changed |= has_passed;
    }
    return changed;
}

static bool has_routine_values(const IrModule *module)
{
    FOR_EACH (function, module->functions)
        if (function->is_open && function->routine->linkage != LINK_EXPORTED)
            return true;
    return false;
}

static void inline_and_resolve(IrModule *module)
{
    Resolver r = {module,
                  .counts = NEW_ARRAY(module->scratch, uint32_t, module->program->routines.count)};
    resolve_calls(&r);
    if (call_known_targets(module, 1))
        resolve_calls(&r);
    int round = 0;
    do
        inline_calls(module);
    while (resolve_calls(&r) && ++round < ROUNDS);
    if (call_known_targets(module, UINT32_MAX)) {
        inline_calls(module);
        resolve_calls(&r);
    }
    close_routines(module);
}

void inline_with_closures(IrModule *module)
{
    (has_routine_values(module) ? inline_and_resolve : inline_calls)(module);
    FOR_EACH (function, module->functions)
        isolate_rare_calls(function);
}

void call_values_plainly(IrModule *module)
{
    if (has_routine_values(module) && call_known_targets(module, UINT32_MAX))
        close_routines(module);
}
