/* Recognises, in a syntax error, a habit from another language, and names the cure. */
#include <string.h>
#include <strings.h>

#include "frontend/standard/parser/parser.h"
#include "frontend/support/spelling.h"

typedef enum {
    FOUND,   /* the tokens start at the error */
    BEFORE,  /* they start one token before it */
    OPENING, /* they start the statement */
} Where;

typedef struct {
    Where where;
    const char *tokens; /* with a blank between; `a|b` is either, and `NAME` is any name */
    const char *cure;
} Habit;

static const Habit habits[] = {
    {FOUND, "==", "equality is written '='"},
    {FOUND, "!=|<>", "inequality is written '/='"},
    {FOUND, "&&|&", "write 'and'"},
    {FOUND, "||", "write 'or'"},
    {FOUND, "~ =", "inequality is written '/='"},
    {FOUND, "!|~", "negation is written 'not'"},
    {FOUND, "%", "the remainder is written 'mod'"},
    {FOUND, "^", "a power is written '**'"},
    {FOUND, "not in", "write 'notin'"},
    {FOUND, "union", "union is written '+'"},
    {FOUND, "inter|intersect", "intersection is written '*'"},
    {OPENING, "take NAME from|fromb|frome", "leave out 'take', as in 'x from s;'"},
    {BEFORE, "sort|sorted NAME|[|{", "write 'sort(x)', after 'use sorting;'"},
    {OPENING, "/ /", "a comment starts with '--'"},
    {OPENING, "# include|define|if|ifdef|ifndef",
     "directives need the preprocessor, and a line each"},
    {OPENING, "#", "a comment starts with '--'"},
    {OPENING, "NAME + +", "to add one, write '+:= 1'"},
    {OPENING, "NAME +|-|* =", "an operator that assigns ends in ':=', as in '+:='"},
    {OPENING, "NAME /=", "an operator that assigns ends in ':=', as in '/:='"},
    {BEFORE, "+|-|* =", "an operator that assigns ends in ':=', as in '+:='"},
    {FOUND, ": =", "there is no blank inside ':='"},
    {OPENING, "elif|elsif", "write 'elseif'"},
    {OPENING, "def|func|function|fun|sub NAME", "a routine is written 'proc f(x); ... end proc;'"},
    {OPENING, "NAME := proc|procedure|func|function (",
     "a routine with no name is written 'lambda(x) => e', or 'lambda(x); ... end lambda'"},
    {OPENING, "class", "there are no classes; a 'package' groups routines with their data"},
    {OPENING, "import", "a package is named by 'use', before the first statement"},
    {OPENING, "use NAME", "'use' comes first in a script, or just after the 'program' line"},
    {OPENING, "let|local|global NAME", "assign with ':=', or declare with 'var'"},
    {OPENING, "exit|quit|continue when", "write 'if ... then quit; end if;'"},
    {OPENING, "for NAME :=", "to count, write 'for i in [1..n] loop'"},
    {OPENING, "forall", "a loop is written 'for x in s loop ... end loop;'"},
    {OPENING, "for|while ( NAME in", "a loop is written 'for x in s loop ... end loop;'"},
    {FOUND, "max|min|atan2|npow|div|mod|rem (", "it stands between its operands, as in 'a max b'"},
};

static bool is_alternative(const Token *token, const char *text, size_t length)
{
    if (length == strlen("NAME") && !strncmp(text, "NAME", length))
        return token->kind == TOKEN_NAME;
    return token->length == length && !strncasecmp(token->text, text, length);
}

/* A choice that starts with '|' is that sign, or `||`, and has no alternatives. */
static bool is_choice(const Token *token, const char *choice, size_t length)
{
    if (*choice == '|')
        return is_alternative(token, choice, length);
    for (const char *end = choice + length; choice < end;) {
        size_t part = strcspn(choice, "| ");
        if (is_alternative(token, choice, part))
            return true;
        choice += part + 1;
    }
    return false;
}

static bool matches(const Token *token, const char *pattern)
{
    for (; *pattern; token++) {
        size_t length = strcspn(pattern, " ");
        if (token->kind == TOKEN_EOF || !is_choice(token, pattern, length))
            return false;
        pattern += length + strspn(pattern + length, " ");
    }
    return true;
}

/* For a statement that starts with two words, where the first may be a misspelt keyword. */
static const char *nearest_keyword(const Parser *p, const Token *name)
{
    if (!name->word || name->kind != TOKEN_NAME || p->at != name + 1)
        return NULL;
    Spelling spelling = {.typed = name->word->text};
#define KEYWORD(id, text) spelling_offer(&spelling, text);
#include "frontend/standard/syntax/tokens.def"
    return spelling.nearest ? arena_format(p->arena, "did you mean '%s'?", spelling.nearest) : NULL;
}

/* Habits that show only in what kind of statement they interrupt. */
static const char *cure_in_context(const Parser *p)
{
    const Token *first = p->statement, *found = p->at;
    if (found == first || found->starts_line)
        return NULL;
    bool is_loop = first->kind == TOKEN_FOR || first->kind == TOKEN_WHILE;
    bool opens_body =
        found->kind == TOKEN_DO || (found->kind == TOKEN_COLON && found[1].starts_line);
    if (is_loop && (opens_body || found->kind == TOKEN_OPEN_CURLY))
        return "a loop's body stands between 'loop' and 'end loop;'";
    if (first->kind == TOKEN_IF && opens_body)
        return "an 'if' is written 'if c then ... end if;'";
    if (found->kind == TOKEN_SEMICOLON && !matches(first, "NAME =")) {
        for (const Token *token = found - 1; token > first; token--) {
            if (token->kind == TOKEN_OPEN_CURLY && token[-1].kind == TOKEN_CLOSE_ROUND)
                return "curly brackets make sets; statements are closed by 'end'";
        }
    }
    if (found->kind == TOKEN_OPEN_SQUARE && !found->after_blank)
        return "a subscript takes round brackets, as in 't(i)'";
    if (found == first + 1 && first->word && first->word->named && starts_operand(found))
        return arena_format(p->arena, "arguments take round brackets, as in '%s(x);'",
                            first->word->text);
    return nearest_keyword(p, first);
}

const char *cure_for_habit(const Parser *p)
{
    for (size_t i = 0; i < COUNT_OF(habits); i++) {
        const Token *start = habits[i].where == OPENING ? p->statement : p->at;
        if (habits[i].where == BEFORE && start-- == p->statement)
            continue;
        if (matches(start, habits[i].tokens))
            return habits[i].cure;
    }
    if (at(p, TOKEN_FROM) || at(p, TOKEN_FROMB) || at(p, TOKEN_FROME))
        return arena_format(p->arena,
                            "SETL2 and CIMS SETL allow it in an expression, but here, as in GNU "
                            "SETL, 'x %s s;' is a statement of its own and gives no value",
                            p->at->word->text);
    return cure_in_context(p);
}
