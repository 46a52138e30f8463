#include "frontend/standard/bundled/bundled.h"

#include <string.h>

#include "frontend/standard/syntax/lexer.h"
#include "runtime/core/bundled.h"

#define PACKAGES(X) \
    X(csv) X(drawing) X(foreign) X(formatting) X(json) X(sorting) X(storage) X(testing)

#define EMBED(name)                                                  \
    extern const char bundled_##name[];                              \
    __asm__(".pushsection .rodata\n"                                 \
            "bundled_" #name ":\n"                                   \
            ".incbin \"frontend/standard/bundled/" #name ".setl\"\n" \
            ".byte 0\n"                                              \
            ".popsection");
PACKAGES(EMBED)

#define ROW(name) {#name, BUNDLED_PREFIX #name ">", bundled_##name},
static const struct {
    const char *name, *title, *text;
} packages[] = {PACKAGES(ROW)};

static size_t position_of(const char *name)
{
    size_t at = 0;
    while (at < COUNT_OF(packages) && strcmp(name, packages[at].name) != 0)
        at++;
    return at;
}

bool bundled_has(const char *name)
{
    return position_of(name) < COUNT_OF(packages);
}

const char *bundled_name(size_t index)
{
    return index < COUNT_OF(packages) ? packages[index].name : NULL;
}

uint32_t bundled_load(Sources *sources, const char *name)
{
    size_t at = position_of(name);
    return source_add(sources, packages[at].title, packages[at].text, strlen(packages[at].text));
}

bool bundled_is(const Sources *sources, uint32_t index)
{
    return setl_is_bundled(sources->all.items[index]->name);
}

static void reveal_builtin(Arena *arena, Token *token)
{
    if (token->kind != TOKEN_NAME || strncmp(token->word->text, "c_", 2) != 0)
        return;
    for (BuiltinId id = BI_NONE + 1; id < BI_COUNT; id++) {
        if (strcmp(builtins[id].name, token->word->text) != 0)
            continue;
        token->kind = TOKEN_BUILTIN;
        token->word = NEW(arena, Word);
        *token->word = (Word){.text = builtins[id].name, .kind = TOKEN_BUILTIN, .named = id};
    }
}

TokenList bundled_tokens(Vocabulary *vocabulary, Sources *sources, uint32_t index)
{
    Vocabulary plain = *vocabulary;
    plain.keyword_case = plain.identifier_case = CASE_ANY;
    plain.spellings = (Table){0};
    TokenList tokens = lex_source(&plain, sources, index);
    vocabulary->names = plain.names;
    for (uint32_t i = 0; i < tokens.count; i++)
        reveal_builtin(vocabulary->arena, &tokens.items[i]);
    return tokens;
}

static Routine *routine_named(const Part *body, const char *prefix, const char *name)
{
    FOR_EACH (definition, body->definitions) {
        const char *text = definition->name->word->text;
        if (strncmp(text, prefix, strlen(prefix)) == 0 && strcmp(text + strlen(prefix), name) == 0)
            return definition->routine;
    }
    return NULL;
}

void bundled_link_readers(const Part *body)
{
    FOR_EACH (definition, body->definitions) {
        definition->routine->opener = routine_named(body, "open_", definition->name->word->text);
        definition->routine->stepper = routine_named(body, "", "next_row");
    }
}
