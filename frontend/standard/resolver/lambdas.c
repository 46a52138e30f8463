/* A `lambda` becomes a routine whose first parameters are the names that it captures, and an
 * expression that binds those.
 *
 * A variable needs no declaration, so only the whole text of a routine tells which names are its
 * own. Its lambdas therefore wait until that has been resolved. */
#include <string.h>

#include "frontend/standard/resolver/resolver.h"

Expr *postpone_lambda(Resolver *r, Reference *lambda)
{
    PUSH(r->arena, r->scope->lambdas, (Lambda){&lambda->expr, lambda->definition});
    r->has_called = true; /* any subscripting from here on may call it */
    Expr *value = ast_expr(r->arena, EXPR_ROUTINE, lambda->expr.span);
    value->routine = lambda->definition->routine;
    return value;
}

static Meaning *add_variable(Resolver *r, Scope *scope, const Meaning *model)
{
    Meaning *meaning = arena_copy(r->arena, model, sizeof *model);
    meaning->variable = ast_variable(r->program, scope->routine, model->name, model->span);
    table_put(r->arena, &scope->meanings, model->name, meaning);
    return meaning;
}

/* At the prompt, the main program also has the variables of earlier entries. */
static Meaning *of_earlier_entry(Resolver *r, Scope *scope, const Word *word, Span span)
{
    FOR_EACH (package, scope->outer->used)
        if (look_up_member(package, word))
            return NULL;
    if (!r->session || scope->routine != r->program->main || look_up_member(scope, word) ||
        !session_has_variable(r->arena, r->session, word->text))
        return NULL;
    return add_variable(r, scope, &(Meaning){MEANS_VARIABLE, word->text, .span = span});
}

Meaning *look_up_local(Resolver *r, Scope *scope, const Word *word, Span span)
{
    Meaning *meaning = table_get(&scope->meanings, word->text);
    if (meaning || !scope->enclosing)
        return meaning ? meaning : of_earlier_entry(r, scope, word, span);
    const Meaning *outer = look_up_local(r, scope->enclosing, word, span);
    if (!outer || !outer->variable || !outer->variable->owner)
        return NULL;
    meaning = add_variable(r, scope, outer);
    meaning->variable->literal = outer->variable->literal;
    PUSH(r->arena, scope->captures,
         (Capture){ast_read(r->arena, span, outer->variable), meaning->variable});
    return meaning;
}

/* A closure's identity must not depend on what else is compiled with it, so it is its place. Only a
 * macro can put two in one place. */
static const char *title_of(Resolver *r, Span span)
{
    const Sources *sources = r->program->sources;
    const char *place = arena_format(r->arena, "%u:%u", span.source, span.begin);
    uint32_t *earlier = table_get(&r->lambdas_at, place);
    if (!earlier)
        table_put(r->arena, &r->lambdas_at, place, earlier = NEW(r->arena, uint32_t));
    const char *title =
        arena_format(r->arena, "lambda at %s:%u", sources->all.items[span.source]->name,
                     source_line(sources, span));
    return ++*earlier == 1 ? title : arena_format(r->arena, "%s (%u)", title, *earlier);
}

static void bind_captures(Resolver *r, const Scope *scope, Expr *value)
{
    Routine *routine = scope->routine, own = *routine;
    ExprList values = {0};
    memset(&routine->parameters, 0, sizeof routine->parameters);
    FOR_EACH (capture, scope->captures) {
        PUSH(r->arena, routine->parameters, (Parameter){capture.inner, MODE_RD});
        PUSH(r->arena, values, capture.value);
    }
    FOR_EACH (parameter, own.parameters)
        PUSH(r->arena, routine->parameters, parameter);
    routine->captures = values.count;
    if (!values.count)
        return;
    value->kind = EXPR_CLOSURE;
    memset(&value->call, 0, sizeof value->call);
    value->call.routine = routine;
    value->call.arguments = values;
}

void resolve_lambdas(Resolver *r)
{
    Scope *enclosing = r->scope;
    enclosing->routine = r->routine;
    FOR_EACH (lambda, enclosing->lambdas) {
        Scope *scope = r->scope = new_scope(r, enclosing->outer);
        scope->enclosing = enclosing;
        r->routine = scope->routine = lambda.definition->routine;
        r->routine->title = title_of(r, r->routine->span);
        add_parameters(r, scope, lambda.definition);
        declare_body(r, scope, &lambda.definition->body, r->routine);
        resolve_body(r, &lambda.definition->body);
        bind_captures(r, scope, lambda.value);
    }
    r->scope = enclosing;
    r->routine = enclosing->routine;
}
