/* `assert a and f(x) = n;` becomes, for each side of the `and` in turn,
 *
 *   if (holds := (left := f(x)) = n) /= true then ASSERT(holds, '`f(x)`', left, '`x`', x, ...)
 *
 * Nothing is evaluated twice or in another order, and an assertion that holds builds nothing. */
#include "frontend/core/assertions.h"

#include <string.h>

#include "frontend/core/ast_build.h"
#include "frontend/core/ast_walk.h"

enum { MOST_SHOWN = 8, LONGEST_LABEL = 40 };

typedef struct {
    Visitor visitor;
    Program *program;
    Routine *routine;
} Rewriter;

/* Finds the variables that an expression reads. */
typedef struct {
    Visitor visitor;
    Arena *arena;
    ExprList reads;
    LIST(const Variable *) bound; /* by its own iterators, which leave them om */
    const Loop *stopped;          /* that of a quantifier whose variables show why it is false */
    bool is_binding, is_computed;
} Survey;

static void note_bound(Survey *survey, const Loop *loop)
{
    survey->is_binding = true;
    FOR_EACH (iterator, loop->iterators) {
        survey->visitor.expr(&survey->visitor, iterator.target);
        if (iterator.key)
            survey->visitor.expr(&survey->visitor, iterator.key);
    }
    survey->is_binding = false;
}

static void survey_expr(Visitor *visitor, Expr *expr)
{
    Survey *survey = (Survey *)visitor;
    survey->is_computed |= expr->kind != EXPR_TUPLE && expr->kind != EXPR_SET &&
                           expr->kind >= EXPR_VARIABLE &&
                           (expr->kind != EXPR_BUILTIN || expr->call.builtin != BI_NEGATE);
    if (expr->kind == EXPR_VARIABLE && survey->is_binding)
        PUSH(survey->arena, survey->bound, expr->variable);
    else if (expr->kind == EXPR_VARIABLE && expr->variable->name)
        PUSH(survey->arena, survey->reads, expr);
    else if (expr->kind == EXPR_FORMER && !survey->is_binding)
        note_bound(survey, expr->former.loop);
    else if (expr->kind == EXPR_QUANTIFIER && !survey->is_binding &&
             expr->quantifier.loop != survey->stopped)
        note_bound(survey, expr->quantifier.loop);
    ast_walk_expr(visitor, expr);
}

static Survey survey_of(Arena *arena, Expr *expr)
{
    Survey survey = {.visitor.expr = survey_expr, .arena = arena};
    if (expr->kind == EXPR_QUANTIFIER && expr->quantifier.which != QUANTIFY_EXISTS)
        survey.stopped = expr->quantifier.loop;
    survey_expr(&survey.visitor, expr);
    return survey;
}

static bool has_room(const ExprList *shown)
{
    return shown->count < 2 * MOST_SHOWN;
}

static void show(Arena *arena, ExprList *shown, const char *label, Span span, Variable *variable)
{
    PUSH(arena, *shown, ast_string(arena, span, label));
    PUSH(arena, *shown, ast_read(arena, span, variable));
}

static const char *label_of(const Program *program, Span span, const char *otherwise)
{
    const char *text = program->sources->all.items[span.source]->text + span.begin;
    int length = (int)(span.end - span.begin);
    bool is_quotable = length && length <= LONGEST_LABEL && !memchr(text, '\n', (size_t)length);
    return is_quotable ? arena_format(program->arena, "`%.*s`", length, text) : otherwise;
}

static Expr *kept_in(Arena *arena, Variable *variable, Expr *value)
{
    return ast_assign(arena, value->span, ast_read(arena, value->span, variable), value);
}

static void keep_operand(const Rewriter *r, Expr **operand, const char *place, ExprList *shown)
{
    Arena *arena = r->program->arena;
    Expr *value = *operand;
    if (value->kind == EXPR_VARIABLE || !has_room(shown) || !survey_of(arena, value).is_computed)
        return;
    Variable *kept = ast_temporary(r->program, r->routine, value->span);
    show(arena, shown, label_of(r->program, value->span, place), value->span, kept);
    *operand = kept_in(arena, kept, value);
}

/* Only where each is sure to have been evaluated if the whole is false. What `in` looks into is
 * left alone, since a range or a domain there is never built. */
static void keep_operands(const Rewriter *r, Expr *test, bool is_negated, ExprList *shown)
{
    if (test->kind == (is_negated ? EXPR_AND : EXPR_OR)) {
        keep_operands(r, test->pair.left, is_negated, shown);
        keep_operands(r, test->pair.right, is_negated, shown);
    }
    if (test->kind != EXPR_BUILTIN)
        return;
    BuiltinId id = test->call.builtin;
    Expr **operands = test->call.arguments.items;
    if (id == BI_NOT) {
        keep_operands(r, operands[0], !is_negated, shown);
    } else if (builtins[id].syntax == SYNTAX_PREFIX) {
        keep_operand(r, operands, "the operand", shown);
    } else if (builtins[id].syntax == SYNTAX_INFIX) {
        keep_operand(r, operands, "the left side", shown);
        if (id != BI_MEMBER && id != BI_NOT_MEMBER)
            keep_operand(r, operands + 1, "the right side", shown);
    }
}

static bool is_worth_showing(const Survey *survey, const ExprList *shown, const Variable *variable)
{
    FOR_EACH (bound, survey->bound)
        if (bound == variable)
            return false;
    FOR_EACH (earlier, *shown)
        if (earlier->kind == EXPR_VARIABLE && earlier->variable == variable)
            return false;
    return true;
}

/* The condition, and then the labels and values. */
static ExprList arguments_for(const Rewriter *r, Expr *condition, Variable *holds)
{
    Arena *arena = r->program->arena;
    ExprList shown = EXPRS(arena, ast_read(arena, condition->span, holds));
    if (condition->kind == EXPR_VARIABLE)
        return shown;
    Survey survey = survey_of(arena, condition);
    keep_operands(r, condition, false, &shown);
    FOR_EACH (read, survey.reads)
        if (has_room(&shown) && is_worth_showing(&survey, &shown, read->variable))
            show(arena, &shown, arena_format(arena, "`%s`", read->variable->name), read->span,
                 read->variable);
    return shown;
}

static void add_checks(const Rewriter *r, Expr *condition, Span whole, StmtList *checks)
{
    if (condition->kind == EXPR_AND) {
        add_checks(r, condition->pair.left, whole, checks);
        add_checks(r, condition->pair.right, whole, checks);
        return;
    }
    Arena *arena = r->program->arena;
    Span span = condition->span;
    Variable *holds = ast_temporary(r->program, r->routine, span);
    Expr *failure = ast_builtin(arena, whole, BI_ASSERT, arguments_for(r, condition, holds));
    Expr *is_true = ast_binary(arena, whole, BI_EQUAL, ast_read(arena, span, holds),
                               ast_boolean(arena, span, true));
    PUSH(arena, *checks, ast_store(arena, whole, holds, condition));
    PUSH(arena, *checks,
         ast_branch(arena, whole, is_true, (StmtList){0},
                    STMTS(arena, ast_evaluate(arena, failure))));
}

static void rewrite_stmt(Visitor *visitor, Stmt *stmt)
{
    const Rewriter *r = (Rewriter *)visitor;
    ast_walk_stmt(visitor, stmt);
    if (stmt->kind != STMT_EXPR || stmt->expr->kind != EXPR_BUILTIN ||
        stmt->expr->call.builtin != BI_ASSERT || stmt->expr->call.arguments.count != 1)
        return;
    StmtList checks = {0};
    add_checks(r, stmt->expr->call.arguments.items[0], stmt->expr->span, &checks);
    *stmt = *ast_sequence(r->program->arena, stmt->span, checks);
}

void spell_out_assertions(Program *program)
{
    FOR_EACH (routine, program->routines)
        ast_walk_stmts(&(Rewriter){{.stmt = rewrite_stmt}, program, routine}.visitor,
                       routine->body);
}
