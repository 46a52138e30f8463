/* Makes the frontend's index ready for questions: puts it in order, and fills in the names that the
 * parser skipped after an error, or that stand in a branch of `#if` that is not taken. */
#include <stdlib.h>
#include <string.h>

#include "driver/setl/lsp/server.h"

static int compare_spans(Span a, Span b)
{
    if (a.source != b.source)
        return a.source < b.source ? -1 : 1;
    return (a.begin > b.begin) - (a.begin < b.begin);
}

/* In a macro's body, one place may name several things. */
static int compare_mentions(const void *left, const void *right)
{
    const Mention *a = left, *b = right;
    int order = compare_spans(a->span, b->span);
    return order ? order : compare_spans(a->entity->origin, b->entity->origin);
}

static Mentions as_mentions(const NameIndex *names)
{
    return (Mentions){names->mentions.items, names->mentions.count, names->mentions.capacity};
}

static void sort_mentions(Analysis *analysis)
{
    Mentions all = as_mentions(&analysis->names);
    for (uint32_t i = 0; i < all.count; i++)
        all.items[i].span = original_span(analysis, all.items[i].span);
    if (all.count)
        qsort(all.items, all.count, sizeof *all.items, compare_mentions);
    uint32_t kept = 0;
    FOR_EACH (mention, all)
        if (!kept || compare_mentions(&mention, &all.items[kept - 1]))
            all.items[kept++] = mention;
    analysis->names.mentions.count = kept;
}

/* How many begin before `place`. */
static uint32_t count_before(Mentions mentions, Span place)
{
    uint32_t low = 0, high = mentions.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (compare_spans(mentions.items[middle].span, place) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static Entity *entity_written_at(Mentions mentions, Span place)
{
    uint32_t at = count_before(mentions, place);
    bool is_there = at < mentions.count && !compare_spans(mentions.items[at].span, place);
    return is_there ? mentions.items[at].entity : NULL;
}

static void add_echoes(Analysis *analysis)
{
    Mentions known = as_mentions(&analysis->names);
    FOR_EACH (echo, analysis->names.echoes)
        names_mention(&analysis->sources,
                      entity_written_at(known, original_span(analysis, echo.original)), echo.span);
}

static bool holds(const Analysis *analysis, Span extent, Span place)
{
    return extent.end && original_span(analysis, extent).source == place.source &&
           extent.begin <= place.begin && place.begin < extent.end;
}

/* A place in no routine or part, as in an included file, sees what the last part does. */
static const Sight *innermost_sight(const Analysis *analysis, Span place)
{
    const Sight *best = NULL, *widest = NULL;
    FOR_EACH (sight, analysis->names.sights) {
        Span extent = sight->extent;
        if (holds(analysis, extent, place) &&
            (!best || extent.end - extent.begin <= best->extent.end - best->extent.begin))
            best = sight;
        if (extent.end && !sight->owner && !original_span(analysis, extent).source &&
            (!widest || extent.begin >= widest->extent.end))
            widest = sight;
    }
    return best ? best : widest;
}

Sights sights_at(Arena *arena, Analysis *analysis, Span place)
{
    Sights sights = {0};
    const Sight *innermost = innermost_sight(analysis, place);
    for (const Sight *sight = innermost; sight; sight = sight->outer)
        PUSH(arena, sights, sight);
    for (const Sight *sight = innermost; sight; sight = sight->outer)
        FOR_EACH (package, sight->used)
            PUSH(arena, sights, package);
    return sights;
}

Entity *package_in_sight(Sights sights, const char *name)
{
    FOR_EACH (sight, sights)
        if (sight->owner && sight->owner->members && !strcmp(sight->owner->name, name))
            return sight->owner;
    return NULL;
}

static Entity *entity_in_sight(Sights sights, const char *name)
{
    FOR_EACH (sight, sights)
        if (table_get(&sight->by_name, name))
            return table_get(&sight->by_name, name);
    return NULL;
}

static Entity *macro_spelt(const Analysis *analysis, Span span)
{
    const char *text = analysis->sources.all.items[span.source]->text + span.begin;
    const Sight *macros = analysis->names.macros;
    return macros ? table_find(&macros->by_name, text, span.end - span.begin) : NULL;
}

/* What the name at `at` would mean if the resolver had got to it. */
static Entity *guess(Analysis *analysis, Lexemes lexemes, uint32_t at)
{
    const Lexeme *name = &lexemes.items[at];
    Entity *entity = macro_spelt(analysis, name->span);
    if (entity || name->is_in_directive)
        return entity;
    Sights sights = sights_at(analysis->server->arena, analysis, name->span);
    entity = entity_in_sight(sights, name->word);
    if (is_classic_source(analysis, name->span.source))
        return entity && (!name->is_dotted || entity->kind == ENTITY_OPERATOR) ? entity : NULL;
    if (at < 2 || !lexeme_is(name - 1, "."))
        return entity ? entity : package_in_sight(sights, name->word);
    const Entity *package = package_in_sight(sights, name[-2].word);
    if (package)
        return table_get(&package->members->by_name, name->word);
    return entity && entity->kind == ENTITY_SELECTOR ? entity : NULL;
}

/* How the depth of `#if` changes at a word. */
static int step_in_conditionals(const Lexeme *word)
{
    if (!word->is_in_directive || lexeme_is(word, "#") || !lexeme_is(word - 1, "#"))
        return 0;
    return !strncmp(word->word, "if", 2) - lexeme_is(word, "endif");
}

/* In a program without errors, the resolver has missed only what a condition hid from it. */
static void add_guesses(Analysis *analysis, Mentions known, uint32_t source)
{
    Lexemes lexemes = lexemes_of(analysis, source);
    int depth = 0;
    FOR_EACH (word, lexemes) {
        depth += step_in_conditionals(&lexemes.items[word_at]);
        bool may_be_missed = !analysis->program || depth > 0 || word.is_in_directive;
        bool may_be_keyword = lexeme_is(&word, "try") || lexeme_is(&word, "catch");
        if (word.kind == LEXEME_NAME && may_be_missed && !may_be_keyword &&
            !entity_written_at(known, word.span))
            names_mention(&analysis->sources, guess(analysis, lexemes, word_at), word.span);
    }
}

Mentions mentions_of(Analysis *analysis)
{
    if (analysis->is_sorted)
        return as_mentions(&analysis->names);
    sort_mentions(analysis);
    add_echoes(analysis);
    sort_mentions(analysis);
    Mentions known = as_mentions(&analysis->names);
    FOR_EACH (file, analysis->files)
        if (file.path && file.original == file_at)
            add_guesses(analysis, known, file_at);
    sort_mentions(analysis);
    analysis->is_sorted = true;
    return as_mentions(&analysis->names);
}

const Mention *mention_at(Analysis *analysis, uint32_t offset)
{
    Mentions mentions = mentions_of(analysis);
    uint32_t count = count_before(mentions, (Span){analysis->focus, offset + 1, 0});
    const Mention *last = count ? &mentions.items[count - 1] : NULL;
    return last && last->span.source == analysis->focus && offset <= last->span.end ? last : NULL;
}
