/* The facts of an expression or a routine. */
#include "codegen/planner/facts.h"

#include "frontend/core/ast_build.h"
#include "frontend/core/ast_walk.h"

/* Anything larger counts as impure. A routine's budget covers its callees. */
enum { EXPRESSION_NODES = 200, ROUTINE_NODES = 2000, VARIABLES_MAX = 24 };

bool is_parameter(const Variable *variable)
{
    if (variable->owner)
        FOR_EACH (parameter, variable->owner->parameters)
            if (parameter.variable == variable)
                return true;
    return false;
}

bool variables_have(VariableList list, const Variable *variable)
{
    FOR_EACH (other, list)
        if (other == variable)
            return true;
    return false;
}

void variables_add(Arena *arena, VariableList *list, const Variable *variable)
{
    if (!variables_have(*list, variable))
        PUSH(arena, *list, variable);
}

static bool list_pattern(Arena *arena, const Expr *target, VariableList *list)
{
    if (!target || target->kind == EXPR_SKIP)
        return true;
    if (target->kind == EXPR_VARIABLE)
        PUSH(arena, *list, target->variable);
    bool is_plain = target->kind == EXPR_VARIABLE || target->kind == EXPR_TUPLE;
    if (target->kind == EXPR_TUPLE)
        FOR_EACH (item, target->list.items)
            is_plain &= list_pattern(arena, item, list);
    return is_plain;
}

bool list_targets(Arena *arena, const Iterator *iterator, VariableList *list)
{
    bool has_plain_key = list_pattern(arena, iterator->key, list);
    return list_pattern(arena, iterator->target, list) && has_plain_key;
}

/* Some read `magic` or `intslash`, and a loop that may switch those is not planned. */
static bool is_pure_builtin(BuiltinId builtin)
{
    static const BuiltinId reading_modes[] = {BI_DIVIDE,      BI_APPLY, BI_STORE, BI_SLICE,
                                              BI_STORE_SLICE, BI_MARK,  BI_GMARK, BI_SPLIT};
    for (size_t i = 0; i < COUNT_OF(reading_modes); i++)
        if (builtin == reading_modes[i])
            return true;
    return !(builtins[builtin].effects & (FX_READS | FX_WRITES));
}

typedef struct {
    Visitor visitor;
    Planner *planner;
    Facts facts;
    int budget;
    bool is_of_routine; /* then locals are nobody else's business */
    ExprList skipped;
    VariableList in_scope;
    VariableList temporaries, temporary_reads;
    LIST(const Loop *) loops;
    LIST(const Routine *) entered, running;
} Finder;

static bool goes_on(Finder *finder)
{
    finder->facts.is_pure &= finder->budget-- > 0 && finder->facts.reads.count <= VARIABLES_MAX;
    return finder->facts.is_pure;
}

static void find_in_read(Finder *finder, const Variable *variable)
{
    Arena *arena = finder->planner->arena;
    if (variable->literal || (finder->is_of_routine && variable->owner))
        return;
    if (variables_have(finder->temporaries, variable))
        PUSH(arena, finder->temporary_reads, variable);
    else if (!variables_have(finder->in_scope, variable))
        variables_add(arena, &finder->facts.reads, variable);
}

static void find_in_expr(Visitor *visitor, Expr *expr);

static void find_in_target(Visitor *visitor, Expr *target)
{
    Finder *finder = (Finder *)visitor;
    if (target->kind == EXPR_TUPLE) {
        FOR_EACH (item, target->list.items)
            find_in_target(visitor, item);
        return;
    }
    const Variable *root = root_of(target);
    if (target->kind == EXPR_SKIP)
        return;
    finder->facts.is_pure &= root && root->owner && (finder->is_of_routine || !root->name);
    if (!finder->facts.is_pure)
        return;
    if (target->kind != EXPR_VARIABLE)
        find_in_expr(visitor, target);
    else if (!finder->is_of_routine)
        variables_add(finder->planner->arena, &finder->temporaries, root);
}

static void find_in_copied_back(void *finder, Expr *target)
{
    find_in_target(finder, target);
}

static void enter_routine(Finder *finder, const Routine *routine)
{
    FOR_EACH (running, finder->running)
        if (running == routine)
            finder->facts.has_loop = true;
    FOR_EACH (entered, finder->entered)
        if (entered == routine)
            return;
    finder->facts.is_pure &= routine->linkage != LINK_IMPORTED && !routine->opener;
    PUSH(finder->planner->arena, finder->entered, routine);
    PUSH(finder->planner->arena, finder->running, routine);
    ast_walk_stmts(&finder->visitor, routine->body);
    finder->running.count--;
}

static void find_in_call(Finder *finder, const Routine *routine)
{
    if (finder->is_of_routine) {
        enter_routine(finder, routine);
        return;
    }
    const Facts *called = facts_of_routine(finder->planner, routine);
    finder->facts.is_pure &= called->is_pure;
    finder->facts.has_loop |= called->has_loop;
    FOR_EACH (global, called->reads) {
        variables_add(finder->planner->arena, &finder->facts.reads, global);
        variables_add(finder->planner->arena, &finder->facts.called_reads, global);
    }
}

static void find_in_operator(Finder *finder, Operator op)
{
    if (op.routine)
        find_in_call(finder, op.routine);
    else if (op.builtin)
        finder->facts.is_pure &= is_pure_builtin(op.builtin);
}

static void bind(Finder *finder, const Iterator *iterator)
{
    Arena *arena = finder->planner->arena;
    VariableList targets = {0};
    finder->facts.is_pure &= list_targets(arena, iterator, &targets);
    FOR_EACH (target, targets) {
        finder->facts.is_pure &= target->owner || !finder->is_of_routine;
        if (finder->is_of_routine)
            continue;
        PUSH(arena, finder->in_scope, target);
        PUSH(arena, finder->facts.binds, target);
    }
}

static void find_in_loop(Finder *finder, const Loop *loop, Expr *inner, StmtList body)
{
    Visitor *visitor = &finder->visitor;
    uint32_t outer_count = finder->in_scope.count;
    finder->facts.has_loop = true;
    ast_walk_stmts(visitor, loop->init);
    FOR_EACH (iterator, loop->iterators) {
        find_in_expr(visitor, iterator.collection);
        if (finder->facts.is_pure)
            bind(finder, &iterator);
    }
    PUSH(finder->planner->arena, finder->loops, loop);
    Loop rounds = {.filter = loop->filter,
                   .doing = loop->doing,
                   .while_test = loop->while_test,
                   .step = loop->step,
                   .until_test = loop->until_test};
    ast_walk_loop(visitor, &rounds);
    if (inner)
        find_in_expr(visitor, inner);
    ast_walk_stmts(visitor, body);
    finder->loops.count--;
    finder->in_scope.count = outer_count;
    ast_walk_stmts(visitor, loop->term);
}

/* Kinds that are not listed may be anything, so they are impure. */
static bool find_in_node(Finder *finder, Expr *expr)
{
    switch (expr->kind) {
    case EXPR_VARIABLE:
        find_in_read(finder, expr->variable);
        return true;
    case EXPR_BUILTIN:
    case EXPR_CALL:
        find_in_operator(finder, expr->kind == EXPR_CALL ? (Operator){.routine = expr->call.routine}
                                                         : (Operator){expr->call.builtin, NULL});
        each_copied_back(expr, find_in_copied_back, finder);
        return true;
    case EXPR_FOLD:
        finder->facts.has_loop |=
            expr->fold.collection->kind != EXPR_TUPLE && expr->fold.collection->kind != EXPR_SET;
        find_in_operator(finder, expr->fold.op);
        return true;
    case EXPR_ASSIGN:
        find_in_operator(finder, expr->assign.op);
        if (expr->assign.op.builtin || expr->assign.op.routine)
            find_in_expr(&finder->visitor, expr->assign.target);
        return true;
    case EXPR_NARGS:
        return finder->is_of_routine;
    case EXPR_OM:
    case EXPR_ABSENT:
    case EXPR_SKIP:
    case EXPR_BOOLEAN:
    case EXPR_INTEGER:
    case EXPR_REAL:
    case EXPR_STRING:
    case EXPR_TUPLE:
    case EXPR_SET:
    case EXPR_RANGE:
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_DEFAULT:
    case EXPR_IF:
    case EXPR_BLOCK:
        return true;
    default:
        return false;
    }
}

static void find_in_expr(Visitor *visitor, Expr *expr)
{
    Finder *finder = (Finder *)visitor;
    if (!goes_on(finder))
        return;
    FOR_EACH (skipped, finder->skipped)
        if (skipped == expr)
            return;
    if (expr->kind == EXPR_FORMER)
        find_in_loop(finder, expr->former.loop, expr->former.element, (StmtList){0});
    else if (expr->kind == EXPR_QUANTIFIER)
        find_in_loop(finder, expr->quantifier.loop, expr->quantifier.condition, (StmtList){0});
    else if (find_in_node(finder, expr))
        ast_walk_expr(visitor, expr);
    else
        finder->facts.is_pure = false;
}

static bool stays_inside(const Finder *finder, const Stmt *jump)
{
    if (jump->kind == STMT_QUIT || jump->kind == STMT_CONTINUE)
        FOR_EACH (loop, finder->loops)
            if (loop == jump->target_loop)
                return true;
    return finder->is_of_routine;
}

static void find_in_stmt(Visitor *visitor, Stmt *stmt)
{
    Finder *finder = (Finder *)visitor;
    if (!goes_on(finder))
        return;
    if (stmt->kind == STMT_LOOP) {
        find_in_loop(finder, stmt->loop.header, NULL, stmt->loop.body);
        return;
    }
    if (stmt->kind != STMT_EXPR && stmt->kind != STMT_BLOCK && stmt->kind != STMT_IF)
        finder->facts.is_pure &= stays_inside(finder, stmt);
    finder->facts.is_pure &= stmt->kind != STMT_TRY; /* it would catch the end of a trial */
    finder->facts.has_loop |= stmt->kind == STMT_GOTO;
    ast_walk_stmt(visitor, stmt);
}

static Finder new_finder(Planner *planner, int budget)
{
    return (Finder){.visitor = {find_in_expr, find_in_stmt, find_in_target},
                    .planner = planner,
                    .facts.is_pure = true,
                    .budget = budget};
}

const Facts *facts_of_routine(Planner *planner, const Routine *routine)
{
    Facts **known = &planner->of_routine[routine->index];
    if (!*known) {
        Finder finder = new_finder(planner, ROUTINE_NODES);
        finder.is_of_routine = true;
        enter_routine(&finder, routine);
        *known = arena_copy(planner->arena, &finder.facts, sizeof finder.facts);
    }
    return *known;
}

/* A temporary is always stored before it is read, so one that only this reads is its own. */
static bool owns_temporary(const Finder *finder, const Variable *temporary)
{
    uint32_t reads = 0;
    FOR_EACH (read, finder->temporary_reads)
        reads += read == temporary;
    return reads >= usage_of(finder->planner, temporary)->reads;
}

Facts facts_of(Planner *planner, const Expr *expr)
{
    return facts_without(planner, expr, (ExprList){0});
}

Facts facts_without(Planner *planner, const Expr *expr, ExprList parts)
{
    Finder finder = new_finder(planner, EXPRESSION_NODES);
    finder.skipped = parts;
    find_in_expr(&finder.visitor, (Expr *)expr);
    Facts *facts = &finder.facts;
    FOR_EACH (bound, facts->binds)
        facts->is_pure &= !variables_have(facts->reads, bound);
    FOR_EACH (temporary, finder.temporaries)
        facts->is_pure &=
            !variables_have(facts->reads, temporary) && owns_temporary(&finder, temporary);
    return *facts;
}
