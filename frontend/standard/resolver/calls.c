/* Calls of built-ins and routines: their counts of arguments, and which of those are targets. */
#include "frontend/standard/resolver/resolver.h"

/* `most` is SIZE_MAX if there is no limit. */
typedef struct {
    size_t least, most;
} Arity;

static const char *describe_arity(Arena *arena, Arity arity)
{
    const char *plural = arity.least == 1 ? "" : "s";
    if (arity.most == SIZE_MAX)
        return arena_format(arena, "at least %zu argument%s", arity.least, plural);
    if (arity.least == arity.most)
        return arena_format(arena, "%zu argument%s", arity.least, plural);
    return arena_format(arena, "%zu %s %zu arguments", arity.least,
                        arity.most == arity.least + 1 ? "or" : "to", arity.most);
}

static bool check_count(Resolver *r, const Reference *call, const char *name, Arity arity,
                        const char *cure)
{
    size_t count = call->arguments.count - call->spreads;
    if (call->spreads && arity.most != SIZE_MAX) {
        report(r, call->expr.span, "'%s' has no last parameter with '(*)' to spread a tuple into",
               name);
        return false;
    }
    if (count >= arity.least && count <= arity.most)
        return true;
    report(r, call->expr.span, "'%s' takes %s, but is given %zu%s", name,
           describe_arity(r->arena, arity), count, call->spreads ? " before the '(*)'" : cure);
    return false;
}

/* A spread tuple tells how many values are wanted for it. A routine's own `wr xs(*)` starts as om,
 * so it is first given an item for each argument that it stands for. */
static void size_spread_target(Resolver *r, Expr *target)
{
    const Routine *routine = r->routine;
    if (!routine->is_variadic || target->kind != EXPR_VARIABLE)
        return;
    uint32_t fixed = routine->parameters.count - 1;
    Parameter rest = routine->parameters.items[fixed];
    if (rest.mode != MODE_WR || rest.variable != target->variable)
        return;
    Arena *arena = r->arena;
    Span span = target->span;
    Expr *count = ast_binary(arena, span, BI_SUBTRACT, ast_expr(arena, EXPR_NARGS, span),
                             ast_integer(arena, span, fixed));
    Expr *one = ast_list(arena, EXPR_TUPLE, span, EXPRS(arena, ast_integer(arena, span, 0)));
    Stmt *fill =
        ast_store(arena, span, rest.variable, ast_binary(arena, span, BI_MULTIPLY, one, count));
    *target = *ast_block(arena, span, STMTS(arena, fill), ast_read(arena, span, rest.variable));
}

static void resolve_argument(Resolver *r, const Reference *call, uint32_t index, ParameterMode mode,
                             const char *name)
{
    Expr *argument = call->arguments.items[index];
    if (mode == MODE_RD) {
        resolve_value(r, argument);
        return;
    }
    const char *purpose = arena_format(r->arena, "'%s' changes this argument", name);
    if (mode == MODE_RW) {
        resolve_updated(r, argument, purpose);
        return;
    }
    resolve_target(r, argument, purpose);
    if (call->spreads && index + 1 == call->arguments.count)
        size_spread_target(r, argument);
}

static Arity builtin_arity(BuiltinId id)
{
    Arity arity = {builtin_least_arguments(id), 0};
    if (builtin_passing(id, BUILTIN_MAX_PARAMETERS) != PASS_NONE)
        arity.most = SIZE_MAX;
    while (arity.most != SIZE_MAX && builtin_passing(id, arity.most) != PASS_NONE)
        arity.most++;
    return arity;
}

/* Why a built-in may have been called with the wrong count. */
static const char *cure_for_count(const Reference *call, BuiltinId id)
{
    if (id == BI_BREAK && call->is_statement && !call->arguments.count)
        return "; a loop is left by 'quit'";
    if (id == BI_LEN && call->arguments.count == 1)
        return "; the size of 'x' is written '#x'";
    if (call->kind == REFER_NAME)
        return "; it is reserved, so a variable needs another name";
    return "";
}

Expr *call_builtin(Resolver *r, const Reference *call, const Word *word)
{
    BuiltinId id = word->named;
    Span span = call->expr.span;
    if (word->misused)
        return ast_expr(r->arena, EXPR_ERROR, span);
    if (call->is_statement && builtins[id].syntax == SYNTAX_VALUE)
        report(r, span, "'%s' is a value, so it cannot stand as a statement", word->text);
    else
        check_count(r, call, word->text, builtin_arity(id), cure_for_count(call, id));
    for (uint32_t i = 0; i < call->arguments.count; i++)
        resolve_argument(r, call, i, ast_builtin_mode(id, i), word->text);
    Expr *expr = ast_builtin(r->arena, span, id, call->arguments);
    expr->call.spreads = call->spreads;
    return expr;
}

static ParameterMode formal_mode(const Definition *definition, uint32_t index)
{
    uint32_t count = definition->formals.count;
    if (index < count)
        return definition->formals.items[index].mode;
    return definition->is_variadic ? definition->formals.items[count - 1].mode : MODE_RD;
}

Expr *call_routine(Resolver *r, const Reference *call, const Meaning *meaning)
{
    Definition *definition = meaning->definition;
    definition->is_used = true;
    size_t count = definition->formals.count;
    Arity arity = definition->is_variadic ? (Arity){count - 1, SIZE_MAX} : (Arity){count, count};
    if (!check_count(r, call, meaning->name, arity, ""))
        diagnose(r->diagnostics, SEVERITY_NOTE, meaning->span, "it is defined here");
    for (uint32_t i = 0; i < call->arguments.count; i++)
        resolve_argument(r, call, i, formal_mode(definition, i), meaning->name);
    r->has_called = true;
    Expr *expr = ast_call(r->arena, call->expr.span, definition->routine, call->arguments);
    expr->call.spreads = call->spreads;
    return expr;
}

static const char *why_no_value(const Meaning *meaning)
{
    if (meaning->kind != MEANS_ROUTINE || meaning->definition->calling != CALLED_PROC)
        return "it is not a procedure";
    FOR_EACH (formal, meaning->definition->formals) {
        if (formal.mode != MODE_RD)
            return "it has an 'rw' or 'wr' parameter";
    }
    return NULL;
}

Expr *routine_as_value(Resolver *r, const Reference *reference)
{
    const Word *word = ((const Reference *)reference->base)->word;
    const Meaning *meaning = meaning_of(r, reference->base);
    Span span = reference->base->span;
    Expr *value = ast_expr(r->arena, EXPR_ERROR, reference->expr.span);
    if (!meaning && word->kind != TOKEN_NAME) {
        report(r, span, "the built-in '%s' cannot be a value; wrap it in a 'lambda'", word->text);
    } else if (!meaning) {
        report(r, span, "there is no routine '%s'%s", word->text, suggest_routine(r, word->text));
    } else if (why_no_value(meaning)) {
        report(r, span, "'%s' cannot be a routine value, since %s", word->text,
               why_no_value(meaning));
    } else {
        meaning->definition->is_used = true;
        r->has_called = true; /* any subscripting from here on may call it */
        value->kind = EXPR_ROUTINE;
        value->routine = meaning->definition->routine;
    }
    return value;
}

Expr *refuse_call(Resolver *r, const Reference *call, Expr *callee)
{
    const Reference *name = as_reference(callee, REFER_NAME);
    const Reference *field = as_reference(callee, REFER_FIELD);
    const Meaning *meaning = meaning_of(r, callee);
    if (meaning && meaning->kind == MEANS_VARIABLE)
        report(r, callee->span,
               "'%s' is a variable; a routine that it holds is called by '%s(...)'", meaning->name,
               meaning->name);
    else if (meaning)
        report(r, callee->span, "'%s' is %s, not a routine", meaning->name,
               describe_meaning(meaning));
    else if (name && name->word->kind == TOKEN_NAME)
        report(r, callee->span, "there is no routine '%s'%s", name->word->text,
               suggest_routine(r, name->word->text));
    else if (field && qualifier_of(r, field))
        refuse_member(r, field);
    else if (field)
        report(r, callee->span, "'%s' is not a routine of a package in use; values have no methods",
               field->word->text);
    else
        report(r, call->expr.span, "only a routine can be called");
    return ast_expr(r->arena, EXPR_ERROR, call->expr.span);
}

const Meaning *find_operator(Resolver *r, const Reference *use)
{
    const Meaning *meaning = look_up(r, use->word, use->word_span);
    if (meaning)
        index_use(r, meaning->entity, use->token);
    if (meaning && meaning->kind == MEANS_ROUTINE && meaning->definition->calling == use->calling)
        return meaning;
    report(r, use->word_span, "'%s' is an operator or command elsewhere in this file, but %s",
           use->word->text, meaning ? "something else here" : "is not in sight here");
    return NULL;
}
