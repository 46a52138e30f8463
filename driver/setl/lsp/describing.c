/* What there is to say about a name: its header, and its comment or its text in the manual. */
#include <ctype.h>
#include <string.h>

#include "driver/common/reference.h"
#include "driver/setl/lsp/server.h"
#include "runtime/core/bundled.h"

const EntityTraits entity_traits[] = {
    [ENTITY_VARIABLE] = {"variable", 13, 6},
    [ENTITY_PARAMETER] = {"parameter", 13, 6},
    [ENTITY_CONSTANT] = {"constant", 14, 21},
    [ENTITY_SELECTOR] = {"selector", 8, 5},
    [ENTITY_ROUTINE] = {"routine", 12, 3},
    [ENTITY_OPERATOR] = {"operator", 25, 24},
    [ENTITY_REFINEMENT] = {"refinement", 6, 2},
    [ENTITY_LABEL] = {"label", 20, 18},
    [ENTITY_NODE] = {"node", 20, 18},
    [ENTITY_MACRO] = {"#define", 14, 21},
    [ENTITY_PACKAGE] = {"package", 4, 9},
    [ENTITY_PROGRAM] = {"program", 2, 9},
    [ENTITY_FILE] = {"file", 1, 17},
};

json_t *markup(const Server *server, const char *markdown)
{
    return json_pack("{ssso}", "kind", server->client.has_markdown ? "markdown" : "plaintext",
                     "value", json_text(markdown));
}

const char *bundled_package_of(Arena *arena, const char *title)
{
    if (!setl_is_bundled(title))
        return NULL;
    title += strlen(BUNDLED_PREFIX);
    return arena_copy(arena, title, strcspn(title, ">"));
}

const char *name_of(Arena *arena, const Analysis *analysis, const Entity *entity)
{
    return entity->declaration.end ? text_of_span(arena, analysis, entity->declaration)
                                   : entity->name;
}

/* On one line, and without its comments. */
static const char *tokens_in(Arena *arena, Analysis *analysis, Span span)
{
    const char *text = analysis->sources.all.items[span.source]->text;
    Lexemes lexemes = lexemes_of(analysis, span.source);
    char *line = arena_allocate(arena, span.end - span.begin + 2), *out = line;
    uint32_t last = span.begin;
    for (uint32_t i = lexemes_before(lexemes, span.begin); i < lexemes.count; i++) {
        Span token = lexemes.items[i].span;
        if (token.end > span.end)
            break;
        if (token.begin > last)
            *out++ = ' ';
        last = token.end + lexemes.items[i].is_dotted;
        out = mempcpy(out, text + token.begin, last - token.begin);
    }
    return line;
}

const char *header_of(Arena *arena, Analysis *analysis, const Entity *entity)
{
    const char *noun = entity_traits[entity->kind].noun;
    if (entity->header.end <= entity->header.begin)
        return arena_format(arena, "%s %s", noun, name_of(arena, analysis, entity));
    const char *header = tokens_in(arena, analysis, original_span(analysis, entity->header));
    return entity->kind == ENTITY_MACRO ? arena_format(arena, "%s %s", noun, header) : header;
}

static const char *trimmed(Arena *arena, const char *begin, const char *end)
{
    begin += strspn(begin, " \t");
    begin += strspn(begin, *begin == '-' ? "-" : *begin == '$' ? "$" : "/*");
    while (end > begin && isspace((unsigned char)end[-1]))
        end--;
    if (end - begin >= 2 && end[-2] == '*' && end[-1] == '/')
        end -= 2;
    begin += strspn(begin, " \t");
    while (end > begin && isspace((unsigned char)end[-1]))
        end--;
    return arena_copy(arena, begin, end > begin ? (size_t)(end - begin) : 0);
}

/* The lines just above that hold no token, up to an empty one. */
static const char *comment_above(Arena *arena, Analysis *analysis, Span place)
{
    enum { MOST_LINES = 40 };
    const Sources *sources = &analysis->sources;
    const char *text = sources->all.items[place.source]->text, *comment = NULL;
    Lexemes lexemes = lexemes_of(analysis, place.source);
    Span line = source_line_span(sources, place);
    uint32_t earlier = lexemes_before(lexemes, line.begin);
    uint32_t limit = earlier ? lexemes.items[earlier - 1].span.end : 0;
    for (int count = 0; line.begin && count < MOST_LINES; count++) {
        line = source_line_span(sources, (Span){place.source, line.begin - 1, 0});
        const char *start = text + line.begin;
        if (line.begin < limit || start[strspn(start, " \t")] == '\n' || !strncmp(start, "#!", 2))
            break;
        const char *words = trimmed(arena, start, text + line.end);
        if (strncmp(words, "dialect:", strlen("dialect:")) != 0)
            comment = comment ? arena_format(arena, "%s\n%s", words, comment) : words;
    }
    return comment;
}

/* What follows the last token of the line. */
static const char *comment_beside(Arena *arena, Analysis *analysis, Span place)
{
    const char *text = analysis->sources.all.items[place.source]->text;
    Lexemes lexemes = lexemes_of(analysis, place.source);
    uint32_t end = source_line_span(&analysis->sources, place).end;
    uint32_t count = lexemes_before(lexemes, end);
    uint32_t begin =
        count ? lexemes.items[count - 1].span.end + lexemes.items[count - 1].is_dotted : end;
    const char *comment = begin < end ? trimmed(arena, text + begin, text + end) : "";
    return *comment ? comment : NULL;
}

static const char *comment_on(Arena *arena, Analysis *analysis, const Entity *entity, Span place)
{
    place = original_span(analysis, place);
    bool is_variable = entity->kind == ENTITY_VARIABLE || entity->kind == ENTITY_PARAMETER;
    if (!place.end || entity->kind == ENTITY_PARAMETER ||
        (is_variable && (!entity->home || entity->home->is_routine)))
        return NULL;
    const char *comment = is_variable ? NULL : comment_above(arena, analysis, place);
    return comment ? comment : comment_beside(arena, analysis, place);
}

const char *documentation_of(Arena *arena, Analysis *analysis, const Entity *entity)
{
    const char *package =
        bundled_package_of(arena, analysis->sources.all.items[entity->declaration.source]->name);
    if (package)
        return entity->kind == ENTITY_PACKAGE ? reference_of_package(arena, package)
                                              : reference_of_member(arena, package, entity->name);
    const char *comment = comment_on(arena, analysis, entity, entity->declaration);
    return comment ? comment : comment_on(arena, analysis, entity, entity->definition);
}

/* A sign may mean something else in the classic dialect, so only words go on to the library. A
 * letter alone is one of the manual's operands. */
const char *documentation_of_word(Arena *arena, const char *word, bool is_classic)
{
    bool is_sign = !isalpha((unsigned char)*word);
    if (!is_sign && !word[1])
        return NULL;
    const char *text = is_classic ? reference_of_classic_word(arena, word) : NULL;
    return text || (is_classic && is_sign) ? text : reference_of_builtin(arena, word);
}
