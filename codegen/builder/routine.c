/* A function for each routine, one for each trial, and a metered twin of each routine with a loop
 * that a feeder calls. */
#include "codegen/builder/builder.h"
#include "frontend/core/ast_walk.h"

static void add_slot(Function *function, bool is_result)
{
    Slot slot = {.type = type_of_kinds(TY_ANY)};
    if (is_result)
        PUSH(function->module->arena, function->results, slot);
    else
        PUSH(function->module->arena, function->parameters, slot);
}

/* A variadic routine has one more parameter, the count of its arguments. */
static Function *declare(IrModule *module, const Routine *routine)
{
    Function *function = ir_function_new(module, routine);
    function->is_open = routine->linkage == LINK_EXPORTED;
    add_slot(function, true);
    FOR_EACH (parameter, routine->parameters) {
        add_slot(function, false);
        if (parameter.mode != MODE_RD)
            add_slot(function, true);
    }
    if (routine->is_variadic)
        add_slot(function, false);
    return function;
}

static Builder begin(Function *function, uint32_t name)
{
    Builder b = {.module = function->module, .function = function, .routine = function->routine};
    function->variable_count = b.routine->locals.count;
    b.name = name;
    b.block = new_block(&b);
    b.exit = new_block(&b);
    b.result = add_variable(&b, NULL);
    b.nargs = add_variable(&b, NULL);
    return b;
}

static Inst **receive_arguments(Builder *b)
{
    Inst **arguments = NEW_ARRAY(b->module->scratch, Inst *, b->function->parameters.count);
    for (uint32_t i = 0; i < b->function->parameters.count; i++) {
        arguments[i] = emit(b, IR_PARAMETER, 0, 0, NULL);
        arguments[i]->index = i;
    }
    return arguments;
}

static void build_entry(Builder *b, bool polls)
{
    const Routine *routine = b->routine;
    Inst **arguments = receive_arguments(b);
    FOR_EACH (parameter, routine->parameters) {
        Inst *value = parameter.mode == MODE_WR ? emit_word(b, SETL_OM) : arguments[parameter_at];
        emit_write(b, parameter.variable, value, (Span){0});
    }
    uint32_t count = routine->parameters.count;
    emit_set(b, b->nargs, routine->is_variadic ? arguments[count] : ir_small(b->module, count));
    if (routine == b->module->program->main)
        emit_require(b, emit(b, IR_START, 0, 0, NULL), true, b->exit);
    if (polls)
        emit(b, IR_POLL, site_at(b, routine->span), 0, NULL);
}

static void build_exit(Builder *b)
{
    emit_enter(b, b->exit);
    FOR_EACH (local, b->routine->locals)
        if (b->module->options.debug_info && local->name)
            emit(b, IR_KEEP, 0, OPERANDS(emit_get(b, local->index)));
    Inst *end = ir_inst_new(b->function, IR_RETURN, 0, 0, NULL);
    ir_add_operand(b->function, end, emit_get(b, b->result));
    FOR_EACH (parameter, b->routine->parameters)
        if (parameter.mode != MODE_RD)
            ir_add_operand(b->function, end, emit_read(b, parameter.variable));
    ir_end_block(b->block, end, NULL, NULL);
}

struct Twins {
    Function **of_routine;
    FunctionList declared;
};

Function *callee_for(Builder *b, const Routine *routine)
{
    IrModule *module = b->module;
    if (!b->is_metered || !facts_of_routine(b->planner, routine)->has_loop)
        return module->of_routine[routine->index];
    Function **twin = &b->twins->of_routine[routine->index];
    if (!*twin) {
        note_rewrite_at(module, REWRITE_METERED_TWIN, routine->span);
        *twin = declare(module, routine);
        (*twin)->is_open = false;
        PUSH(module->scratch, b->twins->declared, *twin);
    }
    b->uses_fuel = true;
    return *twin;
}

void emit_metered_step(Builder *b)
{
    if (b->is_metered)
        emit_builtin(b, BI_QUERY_STEP, 0, 0, NULL);
    b->uses_fuel |= b->is_metered;
}

static void build_routine(Function *function, Planner *planner, Twins *twins,
                          PlaceUpdates *unfollowed)
{
    const Routine *routine = function->routine;
    Builder b = begin(function, ir_add_name(function->module, routine->name));
    b.planner = planner;
    b.twins = twins;
    b.unfollowed = unfollowed;
    b.is_metered = twins->of_routine[routine->index] == function;
    build_entry(&b, function->module->options.recoverable);
    emit_metered_step(&b);
    build_statements(&b, routine->body);
    build_exit(&b);
    finish_tries(&b);
}

void build_module(IrModule *module)
{
    const Program *program = module->program;
    ir_add_site(module, ir_add_name(module, ""), (Span){0}, 0, NULL);
    FOR_EACH (warning, program->warnings) {
        uint32_t site =
            ir_add_site(module, ir_add_name(module, warning.message), warning.span, 0, NULL);
        module->sites.items[site].kind = SITE_WARNING;
    }
    FOR_EACH (variable, program->globals)
        PUSH(module->arena, module->globals,
             (Global){.variable = variable, .slot.type = type_of_kinds(TY_ANY)});

    module->may_set_intslash = module->options.recoverable;
    module->of_routine = NEW_ARRAY(module->arena, Function *, program->routines.count);
    module->of_routine[program->main->index] = declare(module, program->main);
    FOR_EACH (routine, program->routines) {
        module->may_set_intslash |= routine->linkage == LINK_IMPORTED;
        if (routine != program->main && routine->linkage != LINK_IMPORTED)
            module->of_routine[routine->index] = declare(module, routine);
    }
    module->may_set_magic = module->may_set_intslash; /* by code that we do not see */
    const CodegenOptions *options = &module->options;
    Planner *planner = options->optimise && !options->debug_info && !options->has_no_plans
                           ? planner_new(program, options->recoverable, module->scratch)
                           : NULL;
    Twins twins = {.of_routine = NEW_ARRAY(module->scratch, Function *, program->routines.count)};
    PlaceUpdates unfollowed = {0};
    FOR_EACH (routine, program->routines)
        if (module->of_routine[routine->index])
            build_routine(module->of_routine[routine->index], planner, &twins, &unfollowed);
    for (uint32_t i = 0; i < twins.declared.count; i++)
        build_routine(twins.declared.items[i], planner, &twins, &unfollowed);
    follow_far_updates(module, planner, unfollowed);
}

typedef struct {
    Visitor visitor;
    Arena *arena;
    LIST(const Variable *) locals;
} Captures;

static void capture(Visitor *visitor, Expr *expr)
{
    Captures *captures = (Captures *)visitor;
    ast_walk_expr(visitor, expr);
    if (expr->kind != EXPR_VARIABLE || !expr->variable->owner)
        return;
    FOR_EACH (local, captures->locals)
        if (local == expr->variable)
            return;
    PUSH(captures->arena, captures->locals, expr->variable);
}

/* The expression becomes a function of the locals that it mentions, so that only the runtime needs
 * a handler. */
Inst *build_trial(Builder *outer, const Expr *expr)
{
    Captures captures = {.visitor.expr = capture, .arena = outer->module->scratch};
    capture(&captures.visitor, expr->trial);

    Function *function = ir_function_new(outer->module, outer->routine);
    function->is_trial = true;
    add_slot(function, true);
    Inst *call = ir_inst_new(outer->function, IR_TRIAL, site_at(outer, expr->span), 0, NULL);
    outer->module->sites.items[call->site].kind = SITE_TRIAL;
    call->callee = function;
    FOR_EACH (local, captures.locals) {
        add_slot(function, false);
        ir_add_operand(outer->function, call, emit_read(outer, local));
    }

    Builder b = begin(function, outer->name);
    Inst **arguments = receive_arguments(&b);
    FOR_EACH (local, captures.locals)
        emit_set(&b, local->index, arguments[local_at]);
    Inst *value = build_expr(&b, expr->trial);
    Inst *verdict = emit_builtin(&b, BI_EQUAL, 0, OPERANDS(value, emit_word(&b, SETL_TRUE)));
    ir_end_block(b.block, ir_inst_new(function, IR_RETURN, 0, 1, &verdict), NULL, NULL);
    return ir_append(outer->block, call);
}
