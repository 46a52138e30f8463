/* Steps through the words, reports those that are out of place, and finds where to go on. */
#include <string.h>

#include "frontend/classic/parse/parser.h"

const Word *look(const ClassicParser *p, int distance)
{
    static const Word nothing = {.kind = WORD_EOF};
    const Word *word = p->next;
    for (; distance > 0 && word->kind != WORD_EOF; distance--)
        word++;
    return p->is_stuck ? &nothing : word;
}

bool looks_at(const ClassicParser *p, WordKind kind)
{
    return look(p, 0)->kind == kind;
}

const Word *pass_word(ClassicParser *p)
{
    return looks_at(p, WORD_EOF) ? p->next : p->next++;
}

const Word *pass_if(ClassicParser *p, WordKind kind)
{
    return looks_at(p, kind) ? pass_word(p) : NULL;
}

bool is_plain_name(const Word *word)
{
    return word->symbol && word->kind == WORD_NAME && !word->is_dotted;
}

bool is_spelt(const ClassicParser *p, const Word *word, char first)
{
    return word->kind != WORD_EOF &&
           p->syntax->sources->all.items[word->span.source]->text[word->span.begin] == first;
}

bool words_touch(const Word *first, const Word *second)
{
    return second->kind != WORD_EOF && first->span.end == second->span.begin;
}

Span span_from(const ClassicParser *p, Span start)
{
    return p->next[-1].span.end > start.begin ? span_join(start, p->next[-1].span) : start;
}

const char *word_text(const ClassicParser *p, const Word *word)
{
    return syntax_quote(p->syntax, word->span);
}

void mark_words(ClassicParser *p, MarkKind kind, const Word *first)
{
    if (p->syntax->marks && first < p->next)
        PUSH(p->arena, *p->syntax->marks, (Mark){kind, first->span, p->next[-1].span});
}

__attribute__((format(printf, 3, 0))) static bool report(ClassicParser *p, Span span,
                                                         const char *format, va_list arguments)
{
    if (p->is_stuck || p->is_muted)
        return false;
    if (p->syntax->parsed_up_to == UINT32_MAX)
        p->syntax->parsed_up_to = p->next->span.begin;
    diagnose_list(p->syntax->diagnostics, SEVERITY_ERROR, span, format, arguments);
    return true;
}

bool object(ClassicParser *p, Span span, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    bool shown = report(p, span, format, arguments);
    va_end(arguments);
    return shown;
}

bool get_stuck(ClassicParser *p, Span span, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    bool shown = report(p, span, format, arguments);
    va_end(arguments);
    p->is_stuck = true;
    return shown;
}

static const char *cure_for_name(const ClassicParser *p, const Symbol *name)
{
    static const char *const habits[][2] = {
        {"elseif", "write 'else if'"},
        {"elif", "write 'else if'"},
        {"for", "a loop is written '(∀x ∈ s) statements end;'"},
        {"proc", "a routine is written 'definef name(a); statements end;'"},
        {"procedure", "a routine is written 'definef name(a); statements end;'"},
        {"var", "variables need no declaration"},
        {"fromb", "only later dialects, such as the standard one and SETL2, have it; write 'x = hd "
                  "t; t = tl t;'"},
        {"frome", "only later dialects, such as the standard one and SETL2, have it; write 'x = "
                  "t(#t); t(#t) = om;'"},
        {"sort", "write 'sort(x)', after 'use sorting;'"},
        {"div", "'/' divides integers"},
    };
    for (size_t i = 0; i < COUNT_OF(habits); i++) {
        if (strcmp(name->name, habits[i][0]) == 0)
            return habits[i][1];
    }
    if (name->library[SYNTAX_PREFIX] || name->library[SYNTAX_INFIX] || name->is_monadic ||
        name->routines[NOTATION_BINARY] || name->predefined == PREDEFINED_TYPE)
        return arena_format(p->arena, "as an operator '%s' needs its period: '%s.'", name->name,
                            name->name);
    return NULL;
}

/* What the writer probably meant by a word that does not fit, or NULL. */
static const char *cure_for(const ClassicParser *p, const Word *found)
{
    if (found->kind == WORD_ASSIGN)
        return "'=' only assigns, as a statement; write 'eq' to compare";
    if (found->kind == WORD_DEFINES)
        return "classic SETL assigns with '='";
    if (found->kind == WORD_NULT && is_spelt(p, found, '<'))
        return "'<>' is the empty tuple; write 'ne' to compare";
    if (found->kind == WORD_DOLLAR)
        return "a '$' must touch the binary operator whose level it moves";
    if (found->kind == WORD_FROM)
        return "SETL2 and CIMS SETL allow it in an expression, but here 'x from s;' is a statement "
               "of its own and gives no value";
    if (found->kind == WORD_BAR)
        return "only a name can be checked against a pattern";
    if (found->kind == WORD_PERIOD && found[-1].kind == WORD_INTEGER)
        return "a real has digits after its point, as in '1.0'";
    const char *cure = is_plain_name(found) ? cure_for_name(p, found->symbol) : NULL;
    return !cure && is_plain_name(found - 1) ? cure_for_name(p, found[-1].symbol) : cure;
}

bool want(ClassicParser *p, const char *expected)
{
    const Word *found = p->next;
    if (p->is_stuck)
        return false;
    if (found->kind == WORD_BAD) {
        get_stuck(p, found->span, "%s", found->text);
        return false;
    }
    if (found->kind == WORD_EOF)
        return get_stuck(p, found[-1].span, "expected %s, found the end of the file", expected);
    if (found->kind == WORD_PERIOD && words_touch(found, found + 1) && found[1].symbol) {
        const char *word = found[1].symbol->name;
        get_stuck(p, span_join(found->span, found[1].span),
                  "the period follows a word, and never comes before it: write '%s.'", word);
        return false;
    }
    const char *cure = cure_for(p, found);
    return get_stuck(p, found->span, "expected %s, found '%s'%s%s", expected, word_text(p, found),
                     cure ? "; " : "", cure ? cure : "");
}

static bool want_sign(ClassicParser *p, const char *sign)
{
    return want(p, arena_format(p->arena, "'%s'", sign));
}

bool require(ClassicParser *p, WordKind kind)
{
    if (pass_if(p, kind))
        return true;
    want_sign(p, classic_words[kind].spelling);
    return false;
}

const Word *require_name(ClassicParser *p, const char *what)
{
    const Word *word = look(p, 0);
    if (is_plain_name(word))
        return pass_word(p);
    if (word->symbol && word->kind != WORD_NAME)
        get_stuck(p, word->span, "'%s' is a reserved word, and cannot be %s", word->symbol->name,
                  what);
    else
        want(p, what);
    return NULL;
}

static bool pass_tuple_closer(ClassicParser *p)
{
    if (!is_spelt(p, look(p, 0), '>'))
        return false;
    if (p->next->kind == WORD_GT)
        return pass_word(p);
    /* Of `>=`, the `=` is left. */
    p->next->kind = WORD_ASSIGN;
    p->next->span.begin++;
    return true;
}

void require_closer(ClassicParser *p, const Word *opener)
{
    static const WordKind closers[WORD_COUNT] = {
        [WORD_LEFT_PAREN] = WORD_RIGHT_PAREN,
        [WORD_LEFT_BRACE] = WORD_RIGHT_BRACE,
        [WORD_LEFT_BRACKET] = WORD_RIGHT_BRACKET,
        [WORD_LEFT_ANGLE] = WORD_RIGHT_ANGLE,
    };
    WordKind closer = closers[opener->kind];
    Span last = p->next->span;
    last.end = closer ? last.end : last.begin + 1;
    if (closer ? pass_if(p, closer) != NULL : pass_tuple_closer(p)) {
        if (p->syntax->marks)
            PUSH(p->arena, *p->syntax->marks, (Mark){MARK_BRACKETS, opener->span, last});
        return;
    }
    if (want_sign(p, closer ? classic_words[closer].spelling : ">"))
        diagnose(p->syntax->diagnostics, SEVERITY_NOTE, opener->span, "to close this '%s'",
                 word_text(p, opener));
}

void require_semicolon(ClassicParser *p)
{
    if (p->is_stuck || pass_if(p, WORD_SEMICOLON) || p->next == p->block_end)
        return;
    const Word *found = p->next;
    const Sources *sources = p->syntax->sources;
    p->syntax->lacks_last_semicolon |= found->kind == WORD_EOF;
    bool begins_next = found->kind == WORD_EOF || found->kind == WORD_END ||
                       found->kind == WORD_ELSE ||
                       (found->symbol && found - 1 != p->statement_start &&
                        source_line(sources, found->span) > source_line(sources, found[-1].span));
    if (begins_next)
        object(p, found[-1].span, "expected ';' after '%s'", word_text(p, found - 1));
    else
        want_sign(p, ";");
}

bool descend(ClassicParser *p)
{
    if (++p->depth <= CLASSIC_MAX_NESTING)
        return true;
    get_stuck(p, p->next->span, "this is nested more than %d deep", CLASSIC_MAX_NESTING);
    p->is_muted = true;
    return false;
}

static bool opens_scope(const Word *word)
{
    return (word->kind == WORD_IF && !word->partner) || word->kind == WORD_WHILE ||
           word->kind == WORD_IFF || word->kind == WORD_IFX || word->kind == WORD_TIL ||
           (word->kind == WORD_FORALL && word[-1].kind == WORD_LEFT_PAREN) ||
           (word->kind == WORD_NAME && strcmp(word->symbol->name, "loop") == 0);
}

void recover_past(ClassicParser *p, WordKind kind)
{
    if (!p->is_stuck)
        return;
    p->is_stuck = false;
    for (; p->next != p->block_end; p->next++) {
        WordKind found = p->next->kind;
        if (found == WORD_EOF || found == WORD_DEFINE || found == WORD_DEFINEF) {
            p->is_muted = true;
            return;
        }
        if (found == kind || found == WORD_SEMICOLON) {
            p->next++;
            return;
        }
        p->is_muted |= opens_scope(p->next) || found == WORD_END;
    }
}
