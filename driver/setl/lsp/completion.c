/* The names that could stand at the cursor. The editor narrows them as the user types. */
#include <ctype.h>
#include <string.h>

#include "driver/common/reference.h"
#include "driver/setl/lsp/server.h"
#include "frontend/standard/bundled/bundled.h"

enum { KIND_FUNCTION = 3, KIND_FIELD = 5, KIND_MODULE = 9, KIND_KEYWORD = 14 };

typedef struct {
    Request *request;
    bool is_classic;
    const Lexeme *typed;    /* the word that the cursor is in or after, or NULL */
    const Lexeme *first;    /* of the document */
    const Lexeme *previous; /* before `typed` or the cursor, or NULL */
    json_t *items;
    Table offered;
    int rank; /* nearer names come first */
} Completion;

/* NULL if the name is hidden by one that has been offered. */
static json_t *offer(Completion *c, const char *key, const char *label, int kind)
{
    Arena *arena = c->request->arena;
    if (table_get(&c->offered, key))
        return NULL;
    table_put(arena, &c->offered, key, c);
    json_t *item = json_pack("{sosiso}", "label", json_text(label), "kind", kind, "sortText",
                             json_text(arena_format(arena, "%02d%s", c->rank, key)));
    json_array_append(c->items, item);
    return item;
}

/* A variable needs no declaration, so the word being typed has just made one. */
static bool is_only_being_typed(const Completion *c, const Entity *entity)
{
    Analysis *analysis = c->request->analysis;
    Span place = original_span(analysis, entity->declaration);
    if (!c->typed || place.source != analysis->focus || place.begin != c->typed->span.begin)
        return false;
    uint32_t count = 0;
    Mentions mentions = mentions_of(analysis);
    FOR_EACH (mention, mentions)
        count += mention.entity == entity;
    return count < 2;
}

static void offer_entity(Completion *c, const Entity *entity)
{
    Arena *arena = c->request->arena;
    Analysis *analysis = c->request->analysis;
    if (is_only_being_typed(c, entity))
        return;
    const char *label = name_of(arena, analysis, entity);
    if (c->is_classic && entity->kind == ENTITY_OPERATOR)
        label = arena_format(arena, "%s.", label);
    json_t *item = offer(c, entity->name, label, entity_traits[entity->kind].completion_kind);
    if (!item)
        return;
    json_object_set_new(item, "detail", json_text(header_of(arena, analysis, entity)));
    const char *documentation = documentation_of(arena, analysis, entity);
    if (documentation)
        json_object_set_new(item, "documentation", markup(c->request->server, documentation));
}

static void offer_sight(Completion *c, const Sight *sight)
{
    FOR_EACH (entity, sight->entities)
        offer_entity(c, entity);
    c->rank++;
}

/* The manual's text comes only for the item that is chosen, which `data` names. */
static void offer_words(Completion *c)
{
    Arena *arena = c->request->arena;
    KnownWords words = c->is_classic ? classic_known_words(arena) : standard_words(arena);
    FOR_EACH (known, words) {
        if (!isalpha((unsigned char)*known.word))
            continue;
        const char *label = arena_format(arena, "%s%s", known.word, known.needs_period ? "." : "");
        json_t *item = offer(c, known.word, label, known.is_builtin ? KIND_FUNCTION : KIND_KEYWORD);
        if (item)
            json_object_set_new(item, "data",
                                json_pack("{sssb}", "word", known.word, "classic", c->is_classic));
    }
}

static void offer_all_in_sight(Completion *c, Sights sights)
{
    const Sight *macros = c->request->analysis->names.macros;
    FOR_EACH (sight, sights)
        offer_sight(c, sight);
    if (macros && !c->is_classic)
        offer_sight(c, macros);
    FOR_EACH (sight, sights)
        if (sight->owner && sight->owner->kind == ENTITY_PACKAGE && !c->is_classic)
            offer_entity(c, sight->owner);
    c->rank++;
    offer_words(c);
}

/* A package's names; or else the selectors, and the keys that the document selects elsewhere. */
static void offer_after_period(Completion *c, Sights sights)
{
    const Entity *package =
        c->previous > c->first ? package_in_sight(sights, c->previous[-1].word) : NULL;
    if (package) {
        offer_sight(c, package->members);
        return;
    }
    FOR_EACH (sight, sights)
        FOR_EACH (entity, sight->entities)
            if (entity->kind == ENTITY_SELECTOR)
                offer_entity(c, entity);
    Lexemes lexemes = lexemes_of(c->request->analysis, c->request->analysis->focus);
    for (uint32_t i = 2; i < lexemes.count; i++) {
        const Lexeme *key = &lexemes.items[i];
        if (key != c->typed && isalpha((unsigned char)*key->word) && lexeme_is(key - 1, ".") &&
            key->span.begin == key[-1].span.end && !package_in_sight(sights, key[-2].word))
            offer(c, key->word, key->word, KIND_FIELD);
    }
}

static bool is_in_use_clause(const Completion *c)
{
    const Lexeme *at = c->previous;
    while (at && at - c->first >= 2 && lexeme_is(at, ",") && at[-1].kind == LEXEME_NAME)
        at -= 2;
    return at && lexeme_is(at, "use");
}

static bool is_beside(const char *name, const char *other)
{
    size_t length = (size_t)(base_name(name) - name);
    return base_name(other) == other + length && !strncmp(name, other, length);
}

static void offer_packages(Completion *c)
{
    Request *request = c->request;
    FOR_EACH (section, request->analysis->names.sections)
        if (section.entity->kind == ENTITY_PACKAGE)
            offer_entity(c, section.entity);
    Workspace workspace = read_workspace(request->server);
    FOR_EACH (file, workspace.files) {
        const char *name = base_name(file.name);
        name = arena_copy(request->arena, name, strcspn(name, "."));
        bool is_package = strcasestr(file.text, arena_format(request->arena, "package %s", name)) ||
                          has_word(file.text, "definef") || has_word(file.text, "define");
        if (is_package && is_beside(file.name, request->document->name) &&
            is_program_name(file.name) && strcmp(file.path, request->document->path) != 0)
            offer(c, name, name, KIND_MODULE);
    }
    for (size_t i = 0; bundled_name(i); i++) {
        json_t *item = offer(c, bundled_name(i), bundled_name(i), KIND_MODULE);
        const char *text = reference_of_package(request->arena, bundled_name(i));
        if (item && text)
            json_object_set_new(item, "documentation", markup(request->server, text));
    }
}

static void find_context(Completion *c)
{
    Analysis *analysis = c->request->analysis;
    Lexemes lexemes = lexemes_of(analysis, analysis->focus);
    uint32_t count = lexemes_before(lexemes, c->request->offset);
    c->first = lexemes.items;
    if (count && c->request->offset <= lexemes.items[count - 1].span.end &&
        lexemes.items[count - 1].kind != LEXEME_SIGN)
        c->typed = &lexemes.items[--count];
    c->previous = count ? &lexemes.items[count - 1] : NULL;
}

json_t *on_completion(Request *request)
{
    Analysis *analysis = request->analysis;
    Completion c = {request, is_classic_source(analysis, analysis->focus), .items = json_array()};
    find_context(&c);
    if (is_in_comment_or_string(analysis, request->offset) ||
        (c.typed && c.typed->kind == LEXEME_NUMBER))
        return c.items;
    uint32_t last = analysis->sources.all.items[analysis->focus]->length - 1;
    Span place = {analysis->focus, request->offset < last ? request->offset : last, 0};
    Sights sights = sights_at(request->arena, analysis, place);
    if (!c.is_classic && c.previous && lexeme_is(c.previous, ".")) {
        if (c.previous == c.first || c.previous[-1].kind != LEXEME_NUMBER)
            offer_after_period(&c, sights);
    } else if (is_in_use_clause(&c)) {
        offer_packages(&c);
    } else if (!json_string_at(request->params, "context.triggerCharacter")) {
        offer_all_in_sight(&c, sights);
    }
    return c.items;
}

json_t *on_resolve_completion(Request *request)
{
    json_t *item = request->params;
    const char *word = json_string_at(item, "data.word");
    const char *text = word && *word
                           ? documentation_of_word(request->arena, word,
                                                   json_is_true(json_at(item, "data.classic")))
                           : NULL;
    if (text)
        json_object_set_new(item, "documentation", markup(request->server, text));
    return json_incref(item);
}
