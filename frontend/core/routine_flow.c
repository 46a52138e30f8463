/* Follows routine values through the whole program, without regard to the order of statements.
 *
 * Of each value it knows which routines that may be, and which it may hold at any depth. All only
 * grows, so the program is walked until nothing does. What comes from another module may be any.
 * To say too much is always valid: it costs a test, which inference usually removes. */
#include "frontend/core/routine_flow.h"

#include "frontend/core/ast_build.h"
#include "frontend/core/ast_walk.h"

enum { MOST_WALKS = 24 };   /* after which any value is taken to be any routine */
enum { MOST_TARGETS = 24 }; /* likewise, for one value */

/* Each is NULL for none, or MANY for any. */
typedef struct {
    const Targets *is, *holds;
} Flow;

static const Targets several;
#define MANY (&several)
#define NOTHING ((Flow){0})

typedef struct {
    Flow *locals;
    Flow result;
    Targets itself; /* empty unless it is a value somewhere */
} RoutineFlow;

typedef struct {
    Visitor visitor;
    Program *program;
    Diagnostics *diagnostics;
    Flow *globals;
    RoutineFlow *routines;
    const Routine *routine; /* that is being walked */
    Flow foreign;           /* what other modules may give */
    Flow passed, given;     /* to and by calls that may reach any routine value */
    Flow thrown;            /* in the maps that describe faults */
    bool has_grown, has_given_up;
    bool rewrites;
} Tracer;

static bool has_target(const Targets *targets, const Routine *routine)
{
    FOR_EACH (target, *targets)
        if (target == routine)
            return true;
    return false;
}

/* Gives `a` itself if `b` adds nothing. */
static const Targets *either(const Tracer *t, const Targets *a, const Targets *b)
{
    if (!a || !b || a == b)
        return a ? a : b;
    if (a == MANY || b == MANY)
        return MANY;
    Targets more = {0};
    FOR_EACH (routine, *b)
        if (!has_target(a, routine))
            PUSH(t->program->arena, more, routine);
    if (!more.count || more.count + a->count > MOST_TARGETS)
        return more.count ? MANY : a;
    Targets *both = NEW(t->program->arena, Targets);
    FOR_EACH (routine, *a)
        PUSH(t->program->arena, *both, routine);
    FOR_EACH (routine, more)
        PUSH(t->program->arena, *both, routine);
    return both;
}

static Flow join(const Tracer *t, Flow a, Flow b)
{
    return (Flow){either(t, a.is, b.is), either(t, a.holds, b.holds)};
}

static Flow container_of(const Tracer *t, Flow flow)
{
    return (Flow){NULL, either(t, flow.is, flow.holds)};
}

static Flow element_of(Flow flow)
{
    return (Flow){flow.holds, flow.holds};
}

static void grow(Tracer *t, Flow *flow, Flow more)
{
    Flow joined = join(t, *flow, more);
    t->has_grown |= joined.is != flow->is || joined.holds != flow->holds;
    *flow = joined;
}

static Flow *flow_of(const Tracer *t, const Variable *variable)
{
    Flow *all = variable->owner ? t->routines[variable->owner->index].locals : t->globals;
    return &all[variable->index];
}

static Flow trace(Tracer *t, Expr *expr);

/* Of a built-in. A row that may give anything is one that passes on what it is given. */
static Flow derived(const Tracer *t, BuiltinId builtin, Flow operands)
{
    uint32_t kinds = builtins[builtin].result;
    if (kinds & TY_ROUTINE && (kinds & TY_ANY) != TY_ANY)
        return (Flow){MANY, NULL};
    const Targets *any = either(t, operands.is, operands.holds);
    return (Flow){kinds & TY_ROUTINE ? any : NULL,
                  kinds & (TY_TUPLE | TY_SET | TY_USER) ? any : NULL};
}

/* Stores `flow` in a target, and gives what that may then have. */
static Flow store(Tracer *t, Expr *target, Flow flow)
{
    Flow all = NOTHING;
    switch (target->kind) {
    case EXPR_VARIABLE:
        grow(t, flow_of(t, target->variable), flow);
        return *flow_of(t, target->variable);
    case EXPR_TUPLE:
        FOR_EACH (item, target->list.items)
            all = join(t, all, store(t, item, element_of(flow)));
        return container_of(t, all);
    case EXPR_IF:
        trace(t, target->choice.condition);
        return join(t, store(t, target->choice.then, flow),
                    store(t, target->choice.otherwise, flow));
    case EXPR_BLOCK:
        ast_walk_stmts(&t->visitor, target->block.statements);
        return store(t, target->block.result, flow);
    default:
        if (target->kind != EXPR_BUILTIN || !builtin_store_of(target->call.builtin) ||
            !target->call.arguments.count)
            return trace(t, target);
        for (uint32_t i = 1; i < target->call.arguments.count; i++)
            flow = join(t, flow, trace(t, target->call.arguments.items[i]));
        return element_of(store(t, target->call.arguments.items[0], container_of(t, flow)));
    }
}

static Flow parameter_flow(const Tracer *t, const Parameter *parameter)
{
    Flow flow = *flow_of(t, parameter->variable);
    return parameter->variable->owner->is_variadic ? join(t, flow, element_of(flow)) : flow;
}

/* NULL if the routine takes no such argument. */
static const Parameter *parameter_at(const Routine *routine, uint32_t index)
{
    uint32_t count = routine->parameters.count;
    if (index >= count && !routine->is_variadic)
        return NULL;
    return &routine->parameters.items[index < count ? index : count - 1];
}

static void pass(Tracer *t, const Routine *routine, uint32_t index, Flow flow)
{
    const Parameter *parameter = parameter_at(routine, index);
    bool is_gathered = routine->is_variadic && index + 1 >= routine->parameters.count;
    if (parameter)
        grow(t, flow_of(t, parameter->variable), is_gathered ? container_of(t, flow) : flow);
}

static Flow trace_call(Tracer *t, const Routine *routine, ExprList arguments)
{
    FOR_EACH (argument, arguments) {
        const Parameter *parameter = parameter_at(routine, argument_at);
        bool is_copied_back = parameter && parameter->mode != MODE_RD;
        pass(t, routine, argument_at,
             is_copied_back ? store(t, argument, parameter_flow(t, parameter))
                            : trace(t, argument));
    }
    return t->routines[routine->index].result;
}

/* Another routine may just be unused. The classic dialect tests before it calls. */
static void warn_of_no_routine(const Tracer *t, const Expr *callee)
{
    if (t->routine != t->program->main || t->routine->is_classic)
        return;
    diagnose(t->diagnostics, SEVERITY_WARNING, callee->span,
             "this is never a routine, so calling it is a fault%s",
             callee->kind == EXPR_BUILTIN ? "; values have no methods" : "");
}

static Flow result_of_any(const Tracer *t, const Targets *callees)
{
    Flow result = NOTHING;
    FOR_EACH (callee, *callees)
        result = join(t, result, t->routines[callee->index].result);
    return result;
}

static Flow trace_value_call(Tracer *t, Expr *call, const Targets *callees)
{
    if (t->rewrites && !callees)
        warn_of_no_routine(t, call->call.callee);
    bool is_plain = callees != MANY && !call->call.spreads && !call->call.copies_back;
    Flow passed = NOTHING;
    FOR_EACH (argument, call->call.arguments) {
        Flow flow = call->call.copies_back ? store(t, argument, t->given) : trace(t, argument);
        passed = join(t, passed, call->call.spreads ? join(t, flow, element_of(flow)) : flow);
        if (callees && is_plain)
            FOR_EACH (callee, *callees)
                pass(t, callee, callee->captures + argument_at, flow);
    }
    if (t->rewrites && is_plain)
        call->call.targets = callees;
    if (!callees || is_plain)
        return callees ? result_of_any(t, callees) : NOTHING;
    grow(t, &t->passed, passed);
    return t->given;
}

static Flow trace_application(Tracer *t, Expr *expr)
{
    Expr *base = expr->call.arguments.items[0], *key = expr->call.arguments.items[1];
    Flow flow = trace(t, base);
    if (!flow.is) {
        trace(t, key);
        return element_of(flow);
    }
    bool has_several = key->kind == EXPR_TUPLE && key->list.is_subscripts;
    Expr call = {EXPR_CALL_VALUE, expr->parenthesised, expr->span,
                 .call = {.callee = base, .may_select = true}};
    call.call.arguments = has_several ? key->list.items : (ExprList){&key, 1, 1};
    Flow result = trace_value_call(t, &call, flow.is);
    if (t->rewrites) {
        if (!has_several)
            call.call.arguments = EXPRS(t->program->arena, key);
        FOR_EACH (subscript, call.call.arguments)
            subscript->parenthesised |= has_several; /* they are read in turn, as in a tuple */
        *expr = call;
    }
    return join(t, result, element_of(flow));
}

static Flow trace_builtin(Tracer *t, Expr *expr)
{
    if (expr->call.builtin == BI_APPLY)
        return trace_application(t, expr);
    Flow operands = NOTHING;
    FOR_EACH (argument, expr->call.arguments) {
        bool is_target = ast_builtin_mode(expr->call.builtin, argument_at) != MODE_RD;
        operands = join(t, operands, is_target ? store(t, argument, NOTHING) : trace(t, argument));
    }
    /* The classic dialect asks this of all that it subscripts, if any value may be a routine. */
    if (t->rewrites && expr->call.builtin == BI_IS_ROUTINE && !operands.is &&
        expr->call.arguments.items[0]->kind == EXPR_VARIABLE) {
        *expr = *ast_boolean(t->program->arena, expr->span, false);
        return NOTHING;
    }
    if (expr->call.builtin == BI_THROW)
        grow(t, &t->thrown, container_of(t, operands));
    return expr->call.builtin == BI_CAUGHT ? t->thrown : derived(t, expr->call.builtin, operands);
}

static Flow combine(Tracer *t, Operator op, Flow operands)
{
    if (!op.routine)
        return derived(t, op.builtin, operands);
    pass(t, op.routine, 0, operands);
    pass(t, op.routine, 1, operands);
    return t->routines[op.routine->index].result;
}

static Flow trace_fold(Tracer *t, Expr *expr)
{
    Flow operands =
        join(t, trace(t, expr->fold.initial), element_of(trace(t, expr->fold.collection)));
    Flow result = join(t, operands, combine(t, expr->fold.op, operands));
    return join(t, result, combine(t, expr->fold.op, result));
}

static Flow trace_assignment(Tracer *t, Expr *expr)
{
    Operator op = expr->assign.op;
    Flow flow = trace(t, expr->assign.value);
    if (!op.builtin && !op.routine) {
        store(t, expr->assign.target, flow);
        return flow;
    }
    /* Visiting a target twice would double the work at each level of nesting. */
    Flow old = store(t, expr->assign.target, combine(t, op, flow));
    Flow new = combine(t, op, join(t, old, flow));
    if (new.is || new.holds)
        store(t, expr->assign.target, new);
    return new;
}

static void trace_loop(Tracer *t, const Loop *loop)
{
    FOR_EACH (iterator, loop->iterators) {
        Flow collection = trace(t, iterator.collection);
        store(t, iterator.target, element_of(collection));
        if (iterator.key)
            store(t, iterator.key, element_of(collection));
    }
    Loop rest = *loop;
    rest.iterators.count = 0;
    ast_walk_loop(&t->visitor, &rest);
}

static Flow routine_value(Tracer *t, Routine *routine)
{
    Targets *itself = &t->routines[routine->index].itself;
    if (!itself->count) {
        t->has_grown = true;
        PUSH(t->program->arena, *itself, routine);
    }
    return (Flow){itself, NULL};
}

static Flow trace_node(Tracer *t, Expr *expr)
{
    Flow all = NOTHING;
    arena_look_ahead(expr, 1);
    switch (expr->kind) {
    case EXPR_VARIABLE:
        return *flow_of(t, expr->variable);
    case EXPR_ROUTINE:
        return routine_value(t, expr->routine);
    case EXPR_CLOSURE:
        trace_call(t, expr->call.routine, expr->call.arguments);
        return routine_value(t, expr->call.routine);
    case EXPR_BUILTIN:
        return trace_builtin(t, expr);
    case EXPR_CALL:
        return trace_call(t, expr->call.routine, expr->call.arguments);
    case EXPR_CALL_VALUE:
        all = trace(t, expr->call.callee);
        return join(t, trace_value_call(t, expr, all.is), element_of(all));
    case EXPR_TUPLE:
    case EXPR_SET:
        FOR_EACH (item, expr->list.items)
            all = join(t, all, trace(t, item));
        return container_of(t, all);
    case EXPR_FORMER:
        trace_loop(t, expr->former.loop);
        return container_of(t, trace(t, expr->former.element));
    case EXPR_QUANTIFIER:
        trace_loop(t, expr->quantifier.loop);
        trace(t, expr->quantifier.condition);
        return NOTHING;
    case EXPR_FOLD:
        return trace_fold(t, expr);
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_DEFAULT:
        return join(t, trace(t, expr->pair.left), trace(t, expr->pair.right));
    case EXPR_IF:
        trace(t, expr->choice.condition);
        return join(t, trace(t, expr->choice.then), trace(t, expr->choice.otherwise));
    case EXPR_ASSIGN:
        return trace_assignment(t, expr);
    case EXPR_BLOCK:
        ast_walk_stmts(&t->visitor, expr->block.statements);
        return trace(t, expr->block.result);
    default:
        t->program->has_checks |= expr->kind == EXPR_TRIAL;
        ast_walk_expr(&t->visitor, expr);
        return NOTHING;
    }
}

static Flow trace(Tracer *t, Expr *expr)
{
    Flow flow = expr ? trace_node(t, expr) : NOTHING;
    return t->has_given_up ? (Flow){MANY, MANY} : flow;
}

static void visit_expr(Visitor *visitor, Expr *expr)
{
    trace((Tracer *)visitor, expr);
}

static void visit_stmt(Visitor *visitor, Stmt *stmt)
{
    Tracer *t = (Tracer *)visitor;
    if (stmt->kind == STMT_RETURN) {
        grow(t, &t->routines[t->routine->index].result, trace(t, stmt->expr));
    } else if (stmt->kind == STMT_LOOP) {
        trace_loop(t, stmt->loop.header);
        ast_walk_stmts(visitor, stmt->loop.body);
    } else if (stmt->kind == STMT_EXTRACT) {
        store(t, stmt->extract.target, element_of(store(t, stmt->extract.source, NOTHING)));
    } else {
        t->program->has_tries |= stmt->kind == STMT_TRY;
        t->program->has_labels |= stmt->kind == STMT_LABEL;
        ast_walk_stmt(visitor, stmt);
    }
}

static void trace_routine(Tracer *t, const Routine *routine)
{
    RoutineFlow *own = &t->routines[routine->index];
    bool is_value = own->itself.count;
    t->routine = routine;
    for (uint32_t i = routine->captures; i < routine->parameters.count; i++) {
        pass(t, routine, i, is_value ? t->passed : NOTHING);
        pass(t, routine, i, routine->linkage != LINK_PRIVATE ? t->foreign : NOTHING);
        if (is_value && routine->parameters.items[i].mode != MODE_RD)
            grow(t, &t->given, parameter_flow(t, &routine->parameters.items[i]));
    }
    ast_walk_stmts(&t->visitor, routine->body);
    if (routine->linkage == LINK_IMPORTED)
        grow(t, &own->result, t->foreign);
    if (is_value)
        grow(t, &t->given, own->result);
}

/* Values flow both to callees and back, so the walks go each way in turn. */
static void walk_program(Tracer *t, bool goes_back)
{
    uint32_t count = t->program->routines.count;
    for (uint32_t i = 0; i < count; i++)
        trace_routine(t, t->program->routines.items[goes_back ? count - 1 - i : i]);
}

/* Whatever has met another module may have been handed to it, and be called from there. */
static void admit_outsiders(Tracer *t)
{
    bool is_open = false;
    t->foreign = (Flow){MANY, MANY};
    FOR_EACH (global, t->program->globals)
        if (global->linkage != LINK_PRIVATE) {
            t->globals[global_at] = t->foreign;
            is_open = true;
        }
    FOR_EACH (routine, t->program->routines)
        is_open |= routine != t->program->main && routine->linkage != LINK_PRIVATE;
    if (is_open)
        t->passed = t->given = t->thrown = t->foreign;
}

void trace_routine_values(Program *program, Diagnostics *diagnostics)
{
    Arena *arena = program->arena;
    Tracer t = {{visit_expr, visit_stmt, NULL},
                program,
                diagnostics,
                NEW_ARRAY(arena, Flow, program->globals.count),
                .routines = NEW_ARRAY(arena, RoutineFlow, program->routines.count),
                .has_grown = true};
    FOR_EACH (routine, program->routines)
        t.routines[routine_at].locals = NEW_ARRAY(arena, Flow, routine->locals.count);
    admit_outsiders(&t);
    for (int walks = 0; t.has_grown && walks < MOST_WALKS; walks++) {
        t.has_grown = false;
        walk_program(&t, walks % 2);
    }
    t.has_given_up = t.has_grown;
    t.rewrites = true;
    walk_program(&t, false);
}
