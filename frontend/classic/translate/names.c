/* What a name means where it stands, and what to say about one that seems to be a mistake. */
#include <string.h>

#include "frontend/classic/translate/translator.h"
#include "frontend/core/suggestions.h"

void bind_name(Translator *t, Symbol *symbol, Binding meaning)
{
    if (meaning.ended_quantifier && symbol->binding && symbol->binding->ended_quantifier)
        return;
    meaning.symbol = symbol;
    meaning.hidden = symbol->binding;
    meaning.earlier = t->bindings;
    t->bindings = symbol->binding = arena_copy(t->arena, &meaning, sizeof meaning);
}

void unbind_down_to(Translator *t, const Binding *mark)
{
    for (; t->bindings != mark; t->bindings = t->bindings->earlier)
        t->bindings->symbol->binding = t->bindings->hidden;
}

static const Binding *binding_of(const Symbol *symbol)
{
    const Binding *binding = symbol->binding;
    return binding && binding->ended_quantifier ? binding->hidden : binding;
}

void reject_routine_name(Translator *t, const Symbol *symbol, Span span)
{
    const Unit *routine = symbol->routines[NOTATION_CALL];
    if (!routine || routine->package)
        return;
    syntax_error(t->syntax, span, "'%s' is a routine, so it cannot be a variable; rename one",
                 symbol->name);
    diagnose(t->syntax->diagnostics, SEVERITY_NOTE, routine->name->span, "it is defined here");
}

Variable *bind_own_variable(Translator *t, const Node *name)
{
    Symbol *symbol = name->word->symbol;
    reject_routine_name(t, symbol, name->span);
    Variable *variable = ast_variable(t->program, t->unit->routine, symbol->name, name->span);
    bind_name(t, symbol, (Binding){.variable = variable});
    index_bound_variable(t, name->word);
    return variable;
}

static Name *local_record(const Translator *t, const Symbol *symbol)
{
    Name *name = table_get(&t->unit->names, symbol->name);
    return name && (name->is_parameter || (name->is_assigned && !name->is_external)) ? name : NULL;
}

static bool is_assigned_variable(const Translator *t, const Symbol *symbol)
{
    const Name *main = table_get(&t->syntax->main->names, symbol->name);
    return local_record(t, symbol) || (main && main->is_assigned);
}

Unit *routine_named(const Symbol *symbol)
{
    Unit *routine = NULL;
    for (Notation notation = NOTATION_CALL; !routine && notation < NOTATION_COUNT; notation++)
        routine = symbol->routines[notation];
    return routine;
}

static bool is_in_library(const Symbol *symbol)
{
    return symbol->library[SYNTAX_VALUE] || symbol->library[SYNTAX_PROC] ||
           symbol->library[SYNTAX_PREFIX];
}

Meaning name_meaning(const Translator *t, const Word *word)
{
    const Symbol *symbol = word->symbol;
    if (word->kind != WORD_NAME)
        return MEANS_VARIABLE;
    if (!word->is_dotted) {
        const Binding *binding = binding_of(symbol);
        if (binding)
            return binding->subnode ? MEANS_SUBNODE : MEANS_VARIABLE;
        const Unit *routine = symbol->routines[NOTATION_CALL];
        if ((!routine || routine->package) && is_assigned_variable(t, symbol))
            return MEANS_VARIABLE;
        if (routine)
            return MEANS_ROUTINE;
    }
    if (symbol->predefined)
        return MEANS_PREDEFINED;
    if (is_in_library(symbol))
        return MEANS_LIBRARY;
    if (routine_named(symbol))
        return MEANS_ROUTINE;
    return word->is_dotted ? MEANS_NOTHING : MEANS_VARIABLE;
}

static Name *record_of(Translator *t, Symbol *symbol, Span span)
{
    Name *name = local_record(t, symbol);
    bool is_local = name || t->unit == t->syntax->main;
    if (!name)
        name = unit_name(t->arena, t->syntax->main, symbol, span);
    if (!name->variable)
        name->variable =
            ast_variable(t->program, is_local ? t->unit->routine : NULL, symbol->name, name->span);
    return name;
}

/* NULL for the variable of a former, quantifier or pattern. */
Name *variable_record(Translator *t, const Word *word)
{
    return binding_of(word->symbol) ? NULL : record_of(t, word->symbol, word->span);
}

Expr *alias_set(Translator *t, uint32_t operand_count, Span span)
{
    const char *spelling = operand_count == 1 ? "alias1" : "alias2";
    Symbol *symbol = classic_symbol(&t->syntax->symbols, spelling, strlen(spelling));
    return ast_read(t->arena, span, record_of(t, symbol, span)->variable);
}

static void warn_of_ended_scope(Translator *t, const Node *node)
{
    const Binding *binding = node->word->symbol->binding;
    if (!binding || !binding->ended_quantifier)
        return;
    diagnose(t->syntax->diagnostics, SEVERITY_WARNING, node->span,
             "'%s' is used outside its quantifier, whose condition is only '%s'; put the whole "
             "condition in parentheses",
             binding->symbol->name,
             syntax_quote(t->syntax, binding->ended_quantifier->quantifier.condition->span));
}

/* A routine that uses its own variable before giving it a value may have meant the main one. */
static void warn_of_namesake(Translator *t, const Name *name, Span span)
{
    const Name *main = table_get(&t->syntax->main->names, name->symbol->name);
    if (name->is_used || !main || main == name || !main->is_assigned)
        return;
    diagnose(t->syntax->diagnostics, SEVERITY_WARNING, span,
             "this routine assigns '%s', so it has its own, which starts as om; to share the main "
             "program's, add 'external %s;'",
             name->symbol->name, name->symbol->name);
    diagnose(t->syntax->diagnostics, SEVERITY_NOTE, main->span, "the main program's is here");
}

void note_old_value_used(Translator *t, const Node *node)
{
    bool is_variable = node->kind == NODE_NAME && name_meaning(t, node->word) == MEANS_VARIABLE;
    Name *name = is_variable ? variable_record(t, node->word) : NULL;
    if (!name)
        return;
    if (!name->is_stored)
        warn_of_namesake(t, name, node->span);
    name->is_used = true;
}

static Expr *read_variable(Translator *t, const Node *node)
{
    warn_of_ended_scope(t, node);
    note_old_value_used(t, node);
    Name *name = variable_record(t, node->word);
    Variable *variable = name ? name->variable : binding_of(node->word->symbol)->variable;
    index_variable(t, variable, node->word);
    return ast_read(t->arena, node->span, variable);
}

static Expr *predefined_value(Translator *t, const Node *node)
{
    const Symbol *symbol = node->word->symbol;
    switch (symbol->predefined) {
    case PREDEFINED_TRUTH:
        return ast_boolean(t->arena, node->span, symbol->predefined_value);
    case PREDEFINED_NEWLINE:
        return ast_string(t->arena, node->span, "\n");
    case PREDEFINED_VARDEF:
        return misuse(t, node->span, "'vardef' can only be called: 'vardef(t);' or 'vardef(f);'");
    default:
        return ast_integer(t->arena, node->span, symbol->predefined_value);
    }
}

static Expr *library_value(Translator *t, const Node *node)
{
    const Symbol *symbol = node->word->symbol;
    BuiltinId id = symbol->library[SYNTAX_VALUE];
    if (!id && symbol->library[SYNTAX_PROC] &&
        !builtin_least_arguments(symbol->library[SYNTAX_PROC]))
        id = symbol->library[SYNTAX_PROC];
    if (id)
        return operate(t, node->span, (Operation){.builtin = id}, (ExprList){0});
    return misuse(t, node->span,
                  "'%s' is a routine of the library, which can only be called; to have it as a "
                  "variable, assign it",
                  symbol->name);
}

Expr *translate_name(Translator *t, const Node *node)
{
    const Word *word = node->word;
    switch (name_meaning(t, word)) {
    case MEANS_VARIABLE:
        return read_variable(t, node);
    case MEANS_SUBNODE:
        return translate_subnode(t, word, binding_of(word->symbol)->subnode);
    case MEANS_ROUTINE: {
        check_offered(t, node->span, routine_named(word->symbol));
        index_callee(t, routine_named(word->symbol), word);
        Expr *value = ast_expr(t->arena, EXPR_ROUTINE, node->span);
        value->routine = routine_named(word->symbol)->routine;
        return value;
    }
    case MEANS_PREDEFINED:
        return predefined_value(t, node);
    case MEANS_LIBRARY:
        return library_value(t, node);
    case MEANS_NOTHING:
        break;
    }
    return misuse(t, node->span,
                  "'%s.' is neither a constant nor an operator with an operand; a "
                  "variable has no period",
                  word->symbol->name);
}

static Expr *store_variable(Translator *t, const Node *node)
{
    Name *name = variable_record(t, node->word);
    Variable *variable = name ? name->variable : binding_of(node->word->symbol)->variable;
    if (name)
        name->is_stored = true;
    index_variable(t, variable, node->word);
    if (t->subject || !variable->owner)
        note_effect(t, node->span,
                    arena_format(t->arena, "assigns %s'%s'",
                                 t->subject ? "" : "the main program's ", variable->name));
    return ast_read(t->arena, node->span, variable);
}

Expr *translate_name_as_target(Translator *t, const Node *node)
{
    const Symbol *symbol = node->word->symbol;
    Meaning meaning = name_meaning(t, node->word);
    if (meaning == MEANS_VARIABLE)
        return store_variable(t, node);
    if (meaning == MEANS_SUBNODE)
        return misuse(t, node->span, "'%s' is a subnode, so it cannot be assigned", symbol->name);
    if (meaning == MEANS_LIBRARY && builtin_store_of(symbol->library[SYNTAX_VALUE])) {
        note_effect(t, node->span, arena_format(t->arena, "assigns '%s.'", symbol->name));
        return library_value(t, node);
    }
    if (node->word->is_dotted || !symbol->routines[NOTATION_CALL])
        return misuse(t, node->span, "'%s' cannot be assigned; a variable has no period",
                      syntax_quote(t->syntax, node->span));
    reject_routine_name(t, symbol, node->span);
    return ast_expr(t->arena, EXPR_ERROR, node->span);
}

typedef bool Candidate(const Symbol *symbol);

/* "; did you mean ...?", or nothing. */
static const char *suggestion(Translator *t, const Symbol *typed, Candidate *fits)
{
    Spelling spelling = {.typed = typed->name};
    const char *package = suggest_package(t->arena, typed->name);
    if (package || t->suggestions_left <= 0)
        return package ? package : "";
    t->suggestions_left--;
    /* The program's own names come last in the list, and are the likelier. */
    for (uint32_t i = t->syntax->symbols.all.count; i--;) {
        const Symbol *symbol = t->syntax->symbols.all.items[i];
        if (symbol != typed && fits(symbol))
            spelling_offer(&spelling, symbol->name);
    }
    return spelling_hint(t->arena, &spelling);
}

static bool is_monadic_operator(const Symbol *symbol)
{
    return symbol->routines[NOTATION_MONADIC] || symbol->library[SYNTAX_PREFIX] ||
           classic_words[symbol->kind].monadic || symbol->predefined == PREDEFINED_TYPE;
}

static bool is_binary_operator(const Symbol *symbol)
{
    return symbol->routines[NOTATION_BINARY] || symbol->library[SYNTAX_INFIX] ||
           classic_words[symbol->kind].binary;
}

static bool is_callable(const Symbol *symbol)
{
    return symbol->routines[NOTATION_CALL] || symbol->library[SYNTAX_PROC] ||
           symbol->library[SYNTAX_PREFIX] || symbol->predefined == PREDEFINED_VARDEF;
}

static bool is_own_routine(const Symbol *symbol)
{
    return symbol->routines[NOTATION_CALL];
}

void reject_operator(Translator *t, const Word *op, Notation notation)
{
    bool is_binary = notation == NOTATION_BINARY;
    misuse(t, op->span, "there is no %s operator '%s.'%s", is_binary ? "binary" : "monadic",
           op->symbol->name,
           suggestion(t, op->symbol, is_binary ? is_binary_operator : is_monadic_operator));
}

/* A variable that is never assigned cannot be called. One that is applied may be meant as a map,
 * and is left to fault when it runs, unless its name is nearly that of a routine. */
void check_callees(Translator *t)
{
    FOR_EACH (symbol, t->syntax->symbols.all) {
        const Name *name = table_get(&t->syntax->main->names, symbol->name);
        if (!name || name->is_stored || name->is_assigned || symbol->kind != WORD_NAME)
            continue;
        const Node *call = name->first_called ? name->first_called : name->first_applied;
        if (name->first_called || (call && *suggestion(t, symbol, is_own_routine)))
            misuse(t, call->span, "there is no routine '%s'%s", symbol->name,
                   suggestion(t, symbol, is_callable));
    }
}
