/* Declarations and their initial values, refinements, and routines. */
#include "frontend/standard/resolver/resolver.h"

/* An `init` gives a value to a `var` of the same routine, program or package, if there is one. */
static bool initialises_earlier(const Scope *scope, Declaration declaration)
{
    const Word *word = declaration.name->word;
    const Meaning *earlier =
        scope->name ? look_up_member(scope, word) : table_get(&scope->meanings, word->text);
    return declaration.kind == DECLARE_INIT && earlier && earlier->kind == MEANS_VARIABLE;
}

void declare_body(Resolver *r, Scope *scope, const Body *body, Routine *owner)
{
    static const MeaningKind kinds[] = {
        [DECLARE_VAR] = MEANS_VARIABLE,
        [DECLARE_INIT] = MEANS_VARIABLE,
        [DECLARE_CONST] = MEANS_CONSTANT,
        [DECLARE_SEL] = MEANS_SELECTOR,
    };
    FOR_EACH (declaration, body->declarations) {
        if (initialises_earlier(scope, declaration))
            continue;
        Meaning *meaning = declare(r, scope, declaration.name, kinds[declaration.kind]);
        meaning->variable = ast_variable(r->program, owner, meaning->name, meaning->span);
    }
}

static Expr *literal_in(Expr *value)
{
    switch (value->kind) {
    case EXPR_BOOLEAN:
    case EXPR_INTEGER:
    case EXPR_REAL:
    case EXPR_STRING:
        return value;
    case EXPR_VARIABLE:
        return value->variable->literal;
    default:
        return NULL;
    }
}

/* A constant is om until its turn comes, so it has a literal only if nothing can read it sooner. */
static void initialise(Resolver *r, Declaration declaration)
{
    const Meaning *meaning = look_up_member(r->scope, declaration.name->word);
    Variable *variable = meaning->variable;
    index_use(r, meaning->entity, declaration.name);
    resolve_value(r, declaration.value);
    if (!variable)
        return;
    bool may_be_read_early = meaning->is_used || (!variable->owner && r->has_called);
    if (meaning->kind != MEANS_VARIABLE && !may_be_read_early)
        variable->literal = literal_in(declaration.value);
    Span span = span_join(declaration.name->span, declaration.value->span);
    Expr *target = ast_read(r->arena, declaration.name->span, variable);
    PUSH(r->arena, r->routine->body,
         ast_evaluate(r->arena, ast_assign(r->arena, span, target, declaration.value)));
}

void resolve_body(Resolver *r, const Body *body)
{
    FOR_EACH (declaration, body->declarations) {
        if (declaration.value)
            initialise(r, declaration);
    }
    for (uint32_t i = 0; i < body->refinements.count; i++) {
        const Refinement *refinement = &body->refinements.items[i];
        Meaning *meaning = declare(r, r->scope, refinement->name, MEANS_REFINEMENT);
        meaning->refinement = refinement;
        names_section(r->program->sources, meaning->entity, meaning->span, refinement->extent);
    }
    resolve_statements(r, body->statements);
    FOR_EACH (stmt, body->statements)
        PUSH(r->arena, r->routine->body, stmt);
    FOR_EACH (refinement, body->refinements) {
        const Meaning *meaning = look_up_member(r->scope, refinement.name->word);
        if (meaning->kind == MEANS_REFINEMENT && !meaning->is_used && !r->is_too_deep)
            report(r, meaning->span,
                   "the refinement '%s' is never used; the statement '%s;' runs it", meaning->name,
                   meaning->name);
    }
    resolve_lambdas(r);
}

void add_parameters(Resolver *r, Scope *scope, const Definition *definition)
{
    Routine *routine = definition->routine;
    routine->is_variadic = definition->is_variadic;
    routine->has_effects = true;
    index_body(r, scope, definition);
    FOR_EACH (formal, definition->formals) {
        Meaning *meaning = declare(r, scope, formal.name, MEANS_VARIABLE);
        meaning->variable =
            ast_parameter(r->program, routine, meaning->name, meaning->span, formal.mode);
        if (meaning->entity)
            meaning->entity->kind = ENTITY_PARAMETER;
    }
}

void resolve_definition(Resolver *r, Scope *outer, const Definition *definition)
{
    r->scope = new_scope(r, outer);
    r->routine = definition->routine;
    add_parameters(r, r->scope, definition);
    declare_body(r, r->scope, &definition->body, r->routine);
    resolve_body(r, &definition->body);
}
