/* Declaring names, and looking them up. */
#include "frontend/core/suggestions.h"
#include "frontend/standard/resolver/resolver.h"

/* Each suggestion looks at every name, so only the errors that are shown get one. */
enum { MOST_SUGGESTIONS = 20 };

void report(Resolver *r, Span span, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diagnose_list(r->diagnostics, SEVERITY_ERROR, span, format, arguments);
    va_end(arguments);
}

Scope *new_scope(Resolver *r, Scope *outer)
{
    Scope *scope = NEW(r->arena, Scope);
    scope->outer = outer;
    scope->sight = names_sight(r->program->sources, outer ? outer->sight : NULL);
    return scope;
}

static Meaning *add(Resolver *r, Scope *scope, const Token *name, MeaningKind kind)
{
    Meaning *meaning = NEW(r->arena, Meaning);
    *meaning = (Meaning){.kind = kind, .name = name->word->text, .span = name->span};
    table_put(r->arena, &scope->meanings, meaning->name, meaning);
    index_declaration(r, scope, meaning, name);
    return meaning;
}

Meaning *declare(Resolver *r, Scope *scope, const Token *name, MeaningKind kind)
{
    const Meaning *earlier = scope->name ? look_up_member(scope, name->word)
                                         : table_get(&scope->meanings, name->word->text);
    if (earlier) {
        report(r, name->span, "'%s' is declared twice", earlier->name);
        diagnose(r->diagnostics, SEVERITY_NOTE, earlier->span, "it is also %s here",
                 describe_meaning(earlier));
        scope = new_scope(r, NULL);
    }
    return add(r, scope, name, kind);
}

Meaning *declare_undeclared(Resolver *r, const Reference *name)
{
    Meaning *meaning = add(r, r->scope, name->token, MEANS_VARIABLE);
    meaning->variable = ast_variable(r->program, r->routine, meaning->name, meaning->span);
    meaning->variable->is_undeclared = true;
    return meaning;
}

Meaning *look_up_member(const Scope *scope, const Word *word)
{
    Meaning *meaning = NULL;
    for (; scope && !meaning; scope = scope->outer)
        meaning = table_get(&scope->meanings, word->text);
    return meaning;
}

/* The scope of the program or package body that is being resolved. */
static const Scope *part_scope(const Resolver *r)
{
    return r->scope->outer;
}

Meaning *look_up(Resolver *r, const Word *word, Span span)
{
    Meaning *meaning = r->scope->enclosing ? look_up_local(r, r->scope, word, span) : NULL;
    meaning = meaning ? meaning : look_up_member(r->scope, word);
    if (meaning)
        return meaning;
    const Scope *source = NULL;
    FOR_EACH (package, part_scope(r)->used) {
        Meaning *offered = look_up_member(package, word);
        if (!offered || offered == meaning)
            continue;
        if (meaning) {
            report(r, span, "two packages offer '%s'; write '%s.%s' or '%s.%s'", word->text,
                   source->name, word->text, package->name, word->text);
            table_put(r->arena, &r->scope->meanings, word->text, meaning);
            break;
        }
        meaning = offered;
        source = package;
    }
    return meaning;
}

const Scope *look_up_qualifier(Resolver *r, const Word *word, Span span)
{
    const Scope *own = part_scope(r), *named = NULL;
    if (own->name == word->text)
        named = own;
    FOR_EACH (package, own->used) {
        if (package->name == word->text)
            named = package;
    }
    const Meaning *meaning = named ? look_up(r, word, span) : NULL;
    return meaning && meaning->variable ? NULL : named;
}

static void offer_routines(Spelling *spelling, const Scope *scope)
{
    for (uint32_t i = 0; i < scope->meanings.capacity; i++) {
        const Meaning *meaning = scope->meanings.entries[i].value;
        if (meaning && !meaning->variable)
            spelling_offer(spelling, meaning->name);
    }
}

const char *suggest_routine(const Resolver *r, const char *typed)
{
    if (r->diagnostics->error_count >= MOST_SUGGESTIONS)
        return "";
    Spelling spelling = {.typed = typed};
    offer_routines(&spelling, r->scope);
    for (const Scope *scope = part_scope(r); scope; scope = scope->outer)
        offer_routines(&spelling, scope);
    FOR_EACH (package, part_scope(r)->used)
        offer_routines(&spelling, package);
    return suggest_builtin(r->arena, &spelling);
}

const char *suggest_member(const Resolver *r, const Scope *scope, const char *typed)
{
    Spelling spelling = {.typed = typed};
    for (; scope && r->diagnostics->error_count < MOST_SUGGESTIONS; scope = scope->outer)
        spelling_offer_keys(&spelling, &scope->meanings);
    return spelling_hint(r->arena, &spelling);
}

const char *describe_meaning(const Meaning *meaning)
{
    static const char *const descriptions[] = {
        [MEANS_VARIABLE] = "a variable",     [MEANS_CONSTANT] = "a constant",
        [MEANS_SELECTOR] = "a selector",     [MEANS_ROUTINE] = "a routine",
        [MEANS_REFINEMENT] = "a refinement",
    };
    return descriptions[meaning->kind];
}
