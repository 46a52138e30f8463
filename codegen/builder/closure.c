/* Making closures, and the calls through a value that the frontend knows more about. */
#include "codegen/builder/closure.h"

Inst *build_routine_value(Builder *b, const Routine *routine)
{
    if (b->module->of_routine[routine->index])
        b->module->of_routine[routine->index]->is_open = true;
    return ir_routine(b->module, routine);
}

Inst *build_closure(Builder *b, const Expr *expr)
{
    ExprList captured = expr->call.arguments;
    b->module->has_closures = true;
    uint32_t site = site_at(b, expr->span);
    Inst **values = build_operands(b, captured.count, captured.items);
    Inst *tuple = emit(b, IR_TUPLE, site, captured.count, values);
    return emit_builtin(b, BI_CLOSURE, site,
                        OPERANDS(build_routine_value(b, expr->call.routine), tuple,
                                 ir_small(b->module, captured.count)));
}

/* `operands` are the callee and the arguments. */
static Inst *emit_selection(Builder *b, const Expr *call, Inst **operands)
{
    ExprList subscripts = call->call.arguments;
    Span spans[SITE_OPERANDS] = {
        call->call.callee->span,
        span_join(subscripts.items[0]->span, subscripts.items[subscripts.count - 1]->span)};
    uint32_t site = ir_add_site(b->module, b->name, call->span, SITE_OPERANDS, spans);
    Inst *key = subscripts.count == 1 ? operands[1]
                                      : emit(b, IR_TUPLE, site, subscripts.count, operands + 1);
    return emit_builtin(b, BI_APPLY, site, OPERANDS(operands[0], key));
}

Inst *build_value_call(Builder *b, const Expr *call)
{
    const Targets *targets = b->module->options.optimise ? call->call.targets : NULL;
    if (!targets && !call->call.may_select)
        return NULL;
    ExprList all = {0};
    PUSH(b->module->scratch, all, call->call.callee);
    FOR_EACH (argument, call->call.arguments)
        PUSH(b->module->scratch, all, argument);
    Inst **operands = build_operands(b, all.count, all.items);
    uint32_t site = SITE(b, call->span, call->call.callee), result = add_variable(b, NULL);
    Block *no_routine = new_block(b), *after = new_block(b);
    emit_require(b, emit_builtin(b, BI_IS_ROUTINE, site, 1, operands), true, no_routine);
    Inst *inst = emit(b, IR_CALL_VALUE, site, all.count, operands);
    inst->targets = targets;
    emit_set(b, result, inst);
    emit_jump(b, after);
    b->block = no_routine;
    emit_set(b, result,
             call->call.may_select ? emit_selection(b, call, operands)
                                   : emit_builtin(b, BI_REFUSE_CALL, site, 1, operands));
    emit_enter(b, after);
    return emit_get(b, result);
}
