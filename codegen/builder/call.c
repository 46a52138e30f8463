/* Calls of built-ins, routines and routine values, with the arguments that they copy back.
 *
 * The classic dialect evaluates every target before the call, and copies back from left to right.
 * The standard one follows GNU SETL: plain variables get their values first, then the other
 * targets, and the subscripts of a `wr` target wait for its turn, so `read(i, t(i))` uses the new
 * `i`. */
#include "codegen/builder/closure.h"
#include "codegen/builder/reference.h"
#include "frontend/core/ast_build.h"

typedef struct {
    ParameterMode mode; /* MODE_RD unless the argument is a target that is copied back into */
    Reference target;
    const Expr *deferred; /* the target, if only its root has been looked at so far */
    bool is_open;
    Inst *result; /* what to copy back */
} Argument;

typedef struct {
    const Expr *expr;
    uint32_t site;
    size_t count;
    Argument *arguments;
    Inst **values;
    Inst *callee; /* for a call through a value */
} Call;

static ParameterMode mode_at(const Expr *call, size_t index)
{
    if (call->kind == EXPR_CALL_VALUE)
        return call->call.copies_back ? MODE_RW : MODE_RD;
    if (call->kind == EXPR_CALL) {
        size_t last = call->call.routine->parameters.count - 1;
        return call->call.routine->parameters.items[index < last ? index : last].mode;
    }
    Passing passing = builtin_passing(call->call.builtin, index);
    return passing == PASS_RW                              ? MODE_RW
           : passing == PASS_WR || passing == PASS_WR_REST ? MODE_WR
                                                           : MODE_RD;
}

/* An argument can stay out of its container during the call if nothing else sees that container. */
static bool can_open(const Builder *b, const Call *call, const Argument *argument)
{
    const Variable *root = reference_variable(&argument->target);
    if (!root || call->expr->kind == EXPR_CALL_VALUE ||
        ((!root->owner || b->try) && call->expr->kind != EXPR_BUILTIN))
        return false;
    for (const Argument *other = call->arguments; other < call->arguments + call->count; other++) {
        if (other == argument || other->mode == MODE_RD)
            continue;
        const Variable *other_root = reference_variable(&other->target);
        if (!other_root || other_root == root)
            return false;
    }
    return true;
}

static bool can_defer(const Builder *b, const Call *call, size_t index)
{
    bool is_spread = call->expr->call.spreads && index == call->count - 1;
    return call->arguments[index].mode == MODE_WR && !is_spread && !b->routine->is_classic;
}

static void evaluate_in_turn(Builder *b, Call *call)
{
    FOR_EACH (expr, call->expr->call.arguments) {
        Argument *argument = &call->arguments[expr_at];
        ParameterMode mode = mode_at(call->expr, expr_at);
        argument->mode = mode != MODE_RD && ast_is_target(expr) ? mode : MODE_RD;
        argument->deferred = can_defer(b, call, expr_at) ? expr : NULL;
        if (argument->mode != MODE_RD)
            argument->target = argument->deferred ? reference_to_root(expr) : reference_to(b, expr);
        else if (!is_read_late(expr))
            call->values[expr_at] = build_expr(b, expr);
    }
}

static void evaluate_late(Builder *b, Call *call)
{
    FOR_EACH (expr, call->expr->call.arguments) {
        Argument *argument = &call->arguments[expr_at];
        if (argument->mode != MODE_RD)
            reference_settle(b, &argument->target);
        else if (!call->values[expr_at])
            call->values[expr_at] = build_expr(b, expr);
    }
    for (size_t i = 0; i < call->count; i++) {
        Argument *argument = &call->arguments[i];
        if (argument->mode == MODE_WR)
            call->values[i] = emit_word(b, SETL_OM);
        if (argument->mode != MODE_RW)
            continue;
        argument->is_open = can_open(b, call, argument);
        call->values[i] = argument->is_open ? reference_open(b, &argument->target)
                                            : reference_read(b, &argument->target);
    }
    /* A spread tuple says how many values are wanted. */
    Argument *last = call->expr->call.spreads ? &call->arguments[call->count - 1] : NULL;
    if (last && last->mode == MODE_WR)
        call->values[call->count - 1] = reference_read(b, &last->target);
}

static void copy_one_back(Builder *b, Call *call, size_t index)
{
    Argument *argument = &call->arguments[index];
    Block *after = call->callee ? new_block(b) : NULL;
    if (after) {
        Inst *is_copied = emit(b, IR_COPIES_BACK, 0, 1, &call->callee);
        is_copied->index = (uint32_t)index;
        emit_require(b, is_copied, true, after);
    }
    if (argument->deferred)
        argument->target = reference_to(b, argument->deferred);
    if (argument->is_open)
        reference_close(b, &argument->target, argument->result);
    else
        reference_write(b, &argument->target, argument->result, NULL);
    if (after)
        emit_enter(b, after);
}

/* An open argument shares its root with no other, and a deferred subscript may look at that root.
 */
static bool goes_first(const Builder *b, const Call *call, size_t index)
{
    return b->routine->is_classic || call->arguments[index].is_open ||
           call->expr->call.arguments.items[index]->kind == EXPR_VARIABLE;
}

static void copy_back(Builder *b, Call *call)
{
    for (size_t i = 0; i < call->count; i++)
        if (call->arguments[i].result && goes_first(b, call, i))
            copy_one_back(b, call, i);
    for (size_t i = 0; i < call->count; i++)
        if (call->arguments[i].result && !goes_first(b, call, i))
            copy_one_back(b, call, i);
}

/* The arguments from `first` on as one tuple, with those that the last one spreads. */
static Inst *gather(Builder *b, const Call *call, size_t first)
{
    size_t end = call->count - call->expr->call.spreads;
    if (!call->expr->call.spreads)
        return emit(b, IR_TUPLE, call->site, end - first, call->values + first);
    Inst *tuple = emit(b, IR_TUPLE, call->site, 0, NULL);
    for (size_t i = first; i < end; i++)
        tuple = emit_builtin(b, BI_PUSH, call->site, OPERANDS(tuple, call->values[i]));
    tuple = emit_builtin(b, BI_ADD, call->site, OPERANDS(tuple, call->values[end]));
    return emit_builtin(b, BI_TRIM, call->site, 1, &tuple);
}

static Inst *emit_tail(Builder *b, Inst *tuple, size_t skipped, uint32_t site)
{
    Inst *from = ir_small(b->module, (int64_t)skipped + 1);
    return emit_builtin(b, BI_SLICE, site, OPERANDS(tuple, from, emit_word(b, SETL_ABSENT)));
}

static Inst *emit_component(Builder *b, Inst *tuple, size_t index, uint32_t site)
{
    Inst *position = ir_small(b->module, (int64_t)index + 1);
    return emit_builtin(b, BI_COMPONENT, site, OPERANDS(tuple, position));
}

/* The reverse of `gather`. */
static void scatter(Builder *b, Call *call, size_t first, Inst *tuple)
{
    for (size_t i = first; i < call->count; i++) {
        bool is_spread = call->expr->call.spreads && i == call->count - 1;
        if (call->arguments[i].mode != MODE_RD)
            call->arguments[i].result = is_spread ? emit_tail(b, tuple, i - first, call->site)
                                                  : emit_component(b, tuple, i - first, call->site);
    }
}

/* For calls whose result number i + 1 is what argument i is left with. */
static void take_results(Builder *b, Call *call, Inst *inst, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (call->arguments[i].mode != MODE_RD)
            call->arguments[i].result = emit_result(b, inst, (uint32_t)i + 1);
}

static size_t fixed_parameters(BuiltinId builtin)
{
    size_t count = 0;
    for (const uint8_t *p = builtins[builtin].parameters; *p != PASS_NONE; p++)
        count += *p != PASS_REST && *p != PASS_WR_REST;
    return count;
}

static Inst *call_builtin(Builder *b, Call *call)
{
    BuiltinId builtin = call->expr->call.builtin;
    const char *name = builtins[builtin].name;
    if (b->module->options.restricted && builtins[builtin].access == ACCESS_DENIED)
        emit_builtin(b, BI_DENY, call->site, OPERANDS(ir_string(b->module, name, strlen(name))));

    size_t fixed = fixed_parameters(builtin), count = call->count;
    bool spreads = call->expr->call.spreads;
    Inst **operands = NEW_ARRAY(b->module->scratch, Inst *, count + fixed + 1);
    Inst *all = spreads ? gather(b, call, 0) : NULL;
    for (size_t i = 0; i < (spreads ? fixed : count); i++)
        operands[i] = spreads ? emit_component(b, all, i, call->site) : call->values[i];
    for (; count < fixed && !spreads; count++)
        operands[count] = emit_word(b, SETL_ABSENT);
    if (spreads) {
        Inst *rest = emit_tail(b, all, fixed, call->site);
        operands[fixed] = emit_builtin(b, BI_UNSHARE, call->site, 1, &rest);
        count = fixed + 1;
    }
    Inst *inst = emit_builtin(b, builtin, call->site, count, operands);
    inst->spreads = spreads;
    take_results(b, call, inst, spreads ? 0 : call->count);
    if (spreads && builtin_passing(builtin, fixed) == PASS_WR_REST) {
        Inst *filled = emit_result(b, inst, (uint32_t)count);
        scatter(b, call, fixed, emit_builtin(b, BI_TRIM, call->site, 1, &filled));
    }
    return inst;
}

static Inst *call_through_value(Builder *b, Call *call, Inst *callee)
{
    bool spreads = call->expr->call.spreads;
    Inst *inst = ir_inst_new(b->function, IR_CALL_VALUE, call->site, 1, &callee);
    inst->spreads = spreads;
    if (spreads)
        ir_add_operand(b->function, inst, gather(b, call, 0));
    for (size_t i = 0; i < call->count && !spreads; i++)
        ir_add_operand(b->function, inst, call->values[i]);
    ir_append(b->block, inst);
    take_results(b, call, inst, spreads ? 0 : call->count);
    return inst;
}

/* Fills in a variadic routine's parameters, the last of which is the count of arguments. */
static void gather_operands(Builder *b, const Call *call, size_t fixed, Inst **operands)
{
    bool spreads = call->expr->call.spreads;
    size_t written = call->count - spreads, direct = written < fixed ? written : fixed;
    Inst *rest = gather(b, call, direct);
    for (size_t i = 0; i < fixed; i++)
        operands[i] =
            i < direct ? call->values[i] : emit_component(b, rest, i - direct, call->site);
    operands[fixed] = direct < fixed ? emit_tail(b, rest, fixed - direct, call->site) : rest;
    operands[fixed + 1] = ir_small(b->module, (int64_t)written);
    if (spreads) {
        Inst *more = emit_builtin(b, BI_SIZE, call->site, 1, &call->values[written]);
        operands[fixed + 1] =
            emit_builtin(b, BI_ADD, call->site, OPERANDS(operands[fixed + 1], more));
    }
}

static Inst *call_routine(Builder *b, Call *call)
{
    const Routine *routine = call->expr->call.routine;
    Function *callee = callee_for(b, routine);
    if (!callee)
        return call_through_value(b, call, ir_routine(b->module, routine));

    size_t fixed = routine->parameters.count - routine->is_variadic;
    Inst **operands = call->values;
    if (routine->is_variadic) {
        operands = NEW_ARRAY(b->module->scratch, Inst *, callee->parameters.count);
        gather_operands(b, call, fixed, operands);
    }
    Inst *inst = emit(b, IR_CALL, call->site, callee->parameters.count, operands);
    inst->callee = callee;

    uint32_t results = 0;
    FOR_EACH (parameter, routine->parameters) {
        Inst *result = parameter.mode == MODE_RD ? NULL : emit_result(b, inst, ++results);
        bool is_written = parameter_at < call->count - call->expr->call.spreads;
        if (result && parameter_at == fixed)
            scatter(b, call, fixed, result);
        else if (result && is_written && call->arguments[parameter_at].mode != MODE_RD)
            call->arguments[parameter_at].result = result;
    }
    return inst;
}

Inst *build_call(Builder *b, const Expr *expr)
{
    Inst *result = expr->kind == EXPR_BUILTIN      ? build_shortcut(b, expr)
                   : expr->kind == EXPR_CALL_VALUE ? build_value_call(b, expr)
                                                   : NULL;
    if (result)
        return result;

    const Expr *callee = expr->kind == EXPR_CALL_VALUE ? expr->call.callee : NULL;
    ExprList arguments = expr->call.arguments;
    Call call = {.expr = expr, .count = arguments.count};
    Argument few[2] = {0};
    call.arguments =
        call.count <= COUNT_OF(few) ? few : NEW_ARRAY(b->module->scratch, Argument, call.count);
    call.values = NEW_ARRAY(b->module->scratch, Inst *, call.count);
    call.site =
        callee ? SITE(b, expr->span, callee) : site_of(b, expr->span, call.count, arguments.items);
    if (callee && !is_read_late(callee))
        call.callee = build_expr(b, callee);
    evaluate_in_turn(b, &call);
    if (callee && !call.callee)
        call.callee = build_expr(b, callee);
    evaluate_late(b, &call);

    if (callee)
        result = call_through_value(b, &call, call.callee);
    else
        result = expr->kind == EXPR_CALL ? call_routine(b, &call) : call_builtin(b, &call);
    copy_back(b, &call);
    return result;
}

Inst *build_operator(Builder *b, Operator op, uint32_t site, Inst *left, Inst *right)
{
    if (!op.routine)
        return emit_builtin(b, op.builtin == BI_ADD ? BI_ACCUMULATE : op.builtin, site,
                            OPERANDS(left, right));
    Expr expr = {.kind = EXPR_CALL, .call.routine = op.routine};
    Call call = {.expr = &expr, .site = site, .count = 2};
    call.arguments = NEW_ARRAY(b->module->scratch, Argument, call.count);
    call.values = arena_copy(b->module->scratch, (const void *)(Inst *[]){left, right},
                             call.count * sizeof(Inst *));
    return call_routine(b, &call);
}
