/* Resolves the names in expressions, targets and statements, in place. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "frontend/standard/resolver/resolver.h"

static Expr *error_at(Resolver *r, Span span)
{
    return ast_expr(r->arena, EXPR_ERROR, span);
}

static bool descend(Resolver *r, Span span)
{
    if (r->depth < DEEPEST_TREE) {
        r->depth++;
        return true;
    }
    if (!r->is_too_deep)
        report(r, span, "this chains or nests more than %d operations, which is the limit",
               DEEPEST_TREE);
    r->is_too_deep = true;
    return false;
}

const Scope *qualifier_of(Resolver *r, const Reference *field)
{
    const Reference *name =
        field->base->parenthesised ? NULL : as_reference(field->base, REFER_NAME);
    const Scope *scope = name ? look_up_qualifier(r, name->word, name->word_span) : NULL;
    if (scope && scope->sight)
        index_use(r, scope->sight->owner, name->token);
    return scope;
}

void refuse_member(Resolver *r, const Reference *field)
{
    const Scope *qualifier = qualifier_of(r, field);
    report(r, field->word_span, "'%s' does not declare '%s'%s", qualifier->name, field->word->text,
           suggest_member(r, qualifier, field->word->text));
}

static const Word *builtin_word(Expr *expr)
{
    const Reference *name = as_reference(expr, REFER_NAME);
    return name && name->word->kind != TOKEN_NAME ? name->word : NULL;
}

Meaning *meaning_of(Resolver *r, Expr *expr)
{
    const Reference *name = as_reference(expr, REFER_NAME),
                    *field = as_reference(expr, REFER_FIELD);
    Meaning *meaning = field ? look_up_member(qualifier_of(r, field), field->word) : NULL;
    if (name && !builtin_word(expr))
        meaning = look_up(r, name->word, name->word_span);
    if (meaning)
        index_use(r, meaning->entity, (name ? name : field)->token);
    return meaning;
}

static Expr *use_meaning(Resolver *r, const Reference *use, Meaning *meaning)
{
    Span span = use->expr.span;
    const char *name = meaning->name;
    if (meaning->kind == MEANS_ROUTINE && use->is_statement)
        return call_routine(r, use, meaning);
    meaning->is_used = true;
    if (meaning->kind == MEANS_VARIABLE || meaning->kind == MEANS_CONSTANT)
        return ast_read(r->arena, span, meaning->variable);
    if (meaning->kind == MEANS_ROUTINE)
        report(r, span,
               "'%s' is a routine; call it as '%s(%s)', or write 'routine %s' for its value", name,
               name, meaning->definition->formals.count ? "..." : "", name);
    else if (meaning->kind == MEANS_SELECTOR)
        report(r, span, "'%s' is a selector, so it can stand only after a '.'", name);
    else
        report(r, span, "'%s' is a refinement, so it can stand only as a statement", name);
    return error_at(r, span);
}

static Expr *resolve_name(Resolver *r, Reference *name)
{
    if (builtin_word(&name->expr))
        return call_builtin(r, name, name->word);
    Meaning *meaning = meaning_of(r, &name->expr);
    if (name->is_statement && (!meaning || meaning->variable))
        return refuse_call(r, name, &name->expr);
    return use_meaning(r, name, meaning ? meaning : declare_undeclared(r, name));
}

/* A lambda must not capture a variable just because a key is spelled like it. */
static Meaning *find_selector(Resolver *r, const Reference *field)
{
    for (const Scope *scope = r->scope; scope; scope = scope->enclosing) {
        const Meaning *local = table_get(&scope->meanings, field->word->text);
        if (local && local->kind != MEANS_SELECTOR)
            return NULL;
        if (local)
            return look_up(r, field->word, field->word_span);
    }
    const Session *session = r->session;
    r->session = NULL;
    Meaning *meaning = look_up(r, field->word, field->word_span);
    r->session = session;
    return meaning;
}

/* Such a name was most likely copied from data, whose keys are not folded. */
static void warn_of_mixed_case(Resolver *r, Span span, const char *key)
{
    const char *text = r->program->sources->all.items[span.source]->text + span.begin;
    int length = (int)(span.end - span.begin);
    bool has_upper = false, has_lower = false;
    for (int i = 0; i < length; i++) {
        has_upper |= isupper((unsigned char)text[i]) != 0;
        has_lower |= islower((unsigned char)text[i]) != 0;
    }
    if (has_upper && has_lower && strlen(key) == (size_t)length && !strncasecmp(text, key, length))
        diagnose(r->diagnostics, SEVERITY_WARNING, span,
                 "'.%.*s' selects the key '%s', in lower case; for the key as it is written, "
                 "subscript by ('%.*s')",
                 length, text, key, length, text);
}

static Expr *field_key(Resolver *r, const Reference *field)
{
    Meaning *selector = find_selector(r, field);
    if (selector && selector->kind == MEANS_SELECTOR) {
        selector->is_used = true;
        index_use(r, selector->entity, field->token);
        const Expr *literal = selector->variable->literal;
        if (!literal)
            return ast_read(r->arena, field->word_span, selector->variable);
        Expr *key = arena_copy(r->arena, literal, sizeof *literal);
        key->span = field->word_span;
        return key;
    }
    char *text = arena_copy(r->arena, field->word->text, strlen(field->word->text));
    for (char *letter = text; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    warn_of_mixed_case(r, field->word_span, text);
    return ast_string(r->arena, field->word_span, text);
}

static void resolve_base(Resolver *r, Expr *base, bool is_target)
{
    if (is_target)
        resolve_updated(r, base, NULL);
    else
        resolve_value(r, base);
}

static Expr *resolve_field(Resolver *r, Reference *field, bool is_target)
{
    const Scope *qualifier = qualifier_of(r, field);
    Meaning *member = meaning_of(r, &field->expr);
    if (qualifier && !member) {
        refuse_member(r, field);
        return error_at(r, field->expr.span);
    }
    if (field->is_statement && (!member || member->variable))
        return refuse_call(r, field, &field->expr);
    if (member)
        return use_meaning(r, field, member);
    resolve_base(r, field->base, is_target);
    return ast_binary(r->arena, field->expr.span, BI_APPLY, field->base, field_key(r, field));
}

/* A built-in value, such as `command_line`, is subscripted like a variable. */
static bool takes_arguments(const Word *builtin, const Reference *application)
{
    return builtins[builtin->named].syntax != SYNTAX_VALUE || !application->arguments.count;
}

/* For an application that can be nothing but a call: may this be a value that holds the routine? */
static bool may_hold_routine(Resolver *r, Expr *callee)
{
    const Reference *field = as_reference(callee, REFER_FIELD);
    const Meaning *meaning = meaning_of(r, callee);
    if (meaning || as_reference(callee, REFER_NAME))
        return meaning && (meaning->kind == MEANS_VARIABLE || meaning->kind == MEANS_CONSTANT);
    if (field)
        return !qualifier_of(r, field) && may_hold_routine(r, field->base);
    return callee->kind == EXPR_NAME || callee->parenthesised || callee->kind == EXPR_CALL_VALUE;
}

static Expr *call_value(Resolver *r, const Reference *application)
{
    if (!may_hold_routine(r, application->base))
        return refuse_call(r, application, application->base);
    Expr *call = ast_expr(r->arena, EXPR_CALL_VALUE, application->expr.span);
    call->call.callee = application->base;
    call->call.arguments = application->arguments;
    call->call.spreads = application->spreads;
    resolve_value(r, call);
    return call;
}

static Expr *resolve_application(Resolver *r, Reference *application, bool is_target)
{
    Expr *base = application->base;
    const Word *builtin = base->parenthesised ? NULL : builtin_word(base);
    if (builtin && takes_arguments(builtin, application))
        return call_builtin(r, application, builtin);
    const Meaning *meaning = meaning_of(r, base);
    if (meaning && meaning->kind == MEANS_ROUTINE)
        return call_routine(r, application, meaning);
    if (application->is_statement || application->spreads || !application->arguments.count)
        return call_value(r, application);

    resolve_base(r, base, is_target);
    FOR_EACH (argument, application->arguments)
        resolve_value(r, argument);
    return ast_binary(r->arena, application->expr.span, BI_APPLY, base,
                      key_of(r->arena, application->arguments));
}

static Expr *resolve_operator(Resolver *r, const Reference *use)
{
    const Meaning *meaning = find_operator(r, use);
    if (!meaning)
        return error_at(r, use->expr.span);
    if (use->kind == REFER_OPERATOR)
        return call_routine(r, use, meaning);
    Expr *combination = use->base;
    Operator *op = combination->kind == EXPR_FOLD ? &combination->fold.op : &combination->assign.op;
    op->routine = meaning->definition->routine;
    meaning->definition->is_used = true;
    r->has_called = true;
    resolve_value(r, combination);
    return combination;
}

static void resolve_reference(Resolver *r, Reference *reference, bool is_target)
{
    Expr *meant;
    if (reference->kind == REFER_NAME)
        meant = resolve_name(r, reference);
    else if (reference->kind == REFER_FIELD)
        meant = resolve_field(r, reference, is_target);
    else if (reference->kind == REFER_APPLY)
        meant = resolve_application(r, reference, is_target);
    else if (reference->kind == REFER_ROUTINE)
        meant = routine_as_value(r, reference);
    else if (reference->kind == REFER_LAMBDA)
        meant = postpone_lambda(r, reference);
    else
        meant = resolve_operator(r, reference);
    meant->parenthesised = reference->expr.parenthesised;
    reference->expr = *meant;
}

static void resolve_update(Resolver *r, const Expr *update)
{
    resolve_updated(r, update->assign.target, NULL);
    resolve_value(r, update->assign.value);
}

void resolve_value(Resolver *r, Expr *expr)
{
    if (!descend(r, expr->span))
        return;
    if (expr->kind == EXPR_NAME)
        resolve_reference(r, (Reference *)expr, false);
    else if (expr->kind == EXPR_SKIP)
        report(r, expr->span, "a '-' alone can stand only in a target, where it skips an item");
    else if (expr->kind == EXPR_ASSIGN && (expr->assign.op.builtin || expr->assign.op.routine))
        resolve_update(r, expr);
    else
        ast_walk_expr(&r->visitor, expr);
    r->has_called |= expr->kind == EXPR_CALL_VALUE;
    r->depth--;
}

static void refuse_target(Resolver *r, const Expr *expr, const char *purpose)
{
    if (purpose)
        report(r, expr->span, "%s, so it must be a variable or a part of one", purpose);
    else
        report(r, expr->span, "this cannot be assigned; only a variable or a part of one can");
}

/* Reports a name that has a meaning which cannot be stored into. */
static bool refuses_store(Resolver *r, Expr *expr, const char *purpose)
{
    const Word *builtin = builtin_word(expr);
    if (builtin && !builtin_store_of(builtin->named)) {
        if (!builtin->misused)
            report(r, expr->span, RESERVED_MESSAGE, builtin->text, " for a built-in",
                   builtin->text);
        ((Reference *)expr)->word->misused = true;
        return true;
    }
    const Meaning *meaning = meaning_of(r, expr);
    if (!meaning || meaning->kind == MEANS_VARIABLE)
        return false;
    report(r, expr->span, "'%s' is %s, so it cannot be %s", meaning->name,
           describe_meaning(meaning), purpose ? "changed" : "assigned");
    diagnose(r->diagnostics, SEVERITY_NOTE, meaning->span, "it is declared here");
    return true;
}

static void resolve_named_target(Resolver *r, Reference *reference, const char *purpose)
{
    Expr *expr = &reference->expr;
    if (refuses_store(r, expr, purpose) ||
        (reference->kind == REFER_APPLY && builtin_word(reference->base) &&
         refuses_store(r, reference->base, purpose))) {
        expr->kind = EXPR_ERROR;
        return;
    }
    resolve_reference(r, reference, true);
    bool is_selection = expr->kind == EXPR_BUILTIN && builtin_store_of(expr->call.builtin);
    if (!is_selection && expr->kind != EXPR_VARIABLE && expr->kind != EXPR_ERROR)
        refuse_target(r, expr, purpose);
}

static void resolve_selection_target(Resolver *r, const Expr *selection)
{
    FOR_EACH (argument, selection->call.arguments)
        resolve_base(r, argument, argument == selection->call.arguments.items[0]);
}

void resolve_target(Resolver *r, Expr *expr, const char *purpose)
{
    if (!descend(r, expr->span))
        return;
    expr->parenthesised = false;
    if (expr->kind == EXPR_NAME) {
        resolve_named_target(r, (Reference *)expr, purpose);
    } else if (expr->kind == EXPR_BUILTIN && builtin_store_of(expr->call.builtin)) {
        resolve_selection_target(r, expr);
    } else if (expr->kind == EXPR_TUPLE && expr->list.items.count) {
        FOR_EACH (item, expr->list.items) {
            if (item->kind != EXPR_SKIP)
                resolve_target(r, item, purpose);
        }
    } else if (expr->kind != EXPR_VARIABLE) {
        refuse_target(r, expr, purpose);
    }
    r->depth--;
}

static const Expr *find_skip(const Expr *target)
{
    if (target->kind != EXPR_TUPLE)
        return target->kind == EXPR_SKIP ? target : NULL;
    FOR_EACH (item, target->list.items) {
        const Expr *skip = find_skip(item);
        if (skip)
            return skip;
    }
    return NULL;
}

void resolve_updated(Resolver *r, Expr *expr, const char *purpose)
{
    resolve_target(r, expr, purpose);
    const Expr *skip = find_skip(expr);
    if (skip)
        report(r, skip->span, "this target is also read, so it cannot skip an item");
}

/* The statement `r;` becomes the statements of the refinement. */
static bool expand_refinement(Resolver *r, Stmt *stmt)
{
    bool is_name = stmt->kind == STMT_EXPR && as_reference(stmt->expr, REFER_NAME);
    Meaning *meaning = is_name ? meaning_of(r, stmt->expr) : NULL;
    if (!meaning || meaning->kind != MEANS_REFINEMENT)
        return false;
    if (meaning->is_used) {
        report(r, stmt->span,
               "the refinement '%s' can be used only once; a 'proc' has no such limit",
               meaning->name);
        return true;
    }
    meaning->is_used = true;
    stmt->kind = STMT_BLOCK;
    stmt->block = meaning->refinement->statements;
    resolve_statements(r, stmt->block);
    return true;
}

static void visit_stmt(Visitor *visitor, Stmt *stmt)
{
    Resolver *r = (Resolver *)visitor;
    if (!descend(r, stmt->span))
        return;
    if (stmt->kind == STMT_EXTRACT) {
        resolve_target(r, stmt->extract.target, NULL);
        resolve_updated(r, stmt->extract.source, "an element is taken out of this");
    } else if (!expand_refinement(r, stmt)) {
        ast_walk_stmt(visitor, stmt);
    }
    r->depth--;
}

static void visit_expr(Visitor *visitor, Expr *expr)
{
    resolve_value((Resolver *)visitor, expr);
}

static void visit_target(Visitor *visitor, Expr *target)
{
    resolve_target((Resolver *)visitor, target, NULL);
}

void resolve_statements(Resolver *r, StmtList statements)
{
    ast_walk_stmts(&r->visitor, statements);
}

Resolver resolver_new(Program *program, Diagnostics *diagnostics)
{
    return (Resolver){
        .visitor = {visit_expr, visit_stmt, visit_target},
        .arena = program->arena,
        .program = program,
        .diagnostics = diagnostics,
    };
}
