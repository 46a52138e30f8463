/* What is shown for the word under the cursor. */
#include <string.h>

#include "driver/common/reference.h"
#include "driver/setl/lsp/facts.h"

enum { MOST_REMARKS = 8 };

static const char *add_paragraph(Arena *arena, const char *text, const char *paragraph)
{
    if (!text || !paragraph)
        return text ? text : paragraph;
    return arena_format(arena, "%s\n\n%s", text, paragraph);
}

/* Those of the present text, though more may be on their way; or else those of an earlier one. */
static const Buffer *best_facts(const Request *request)
{
    const Worker *worker = &request->server->worker;
    bool has_newer = worker->document == request->document && worker->facts.length;
    return has_newer ? &worker->facts : &request->document->facts;
}

static bool starts_at(const Fact *fact, Span place)
{
    return fact->span.source == place.source && fact->span.begin == place.begin;
}

static const char *fact_at(const Request *request, FactKind kind, Span span)
{
    span = span_for_facts(request->analysis, span);
    FOR_EACH_FACT(fact, best_facts(request))
    if (fact->kind == kind && starts_at(fact, span) && fact->span.end == span.end)
        return fact->text;
    return NULL;
}

/* What `--explain` says there: of exactly that name, or of whatever starts at that word. */
static const char *remarks_at(const Request *request, Span span, bool is_exact)
{
    const char *text = NULL;
    int count = 0;
    span = span_for_facts(request->analysis, span);
    FOR_EACH_FACT(fact, best_facts(request))
    if (fact->kind == FACT_REMARK && starts_at(fact, span) &&
        is_exact == (fact->span.end == span.end) && count++ < MOST_REMARKS)
        text = arena_format(request->arena, "%s%s- %s", text ? text : "", text ? "\n" : "",
                            fact->text);
    return text;
}

/* A remark of the optimiser's is more exact than what the type alone says. */
static const char *expected_layout(const Request *request, Span origin)
{
    FOR_EACH_FACT(fact, best_facts(request))
    if (fact->topic == TOPIC_LAYOUT && starts_at(fact, span_for_facts(request->analysis, origin)))
        return NULL;
    const char *layout = fact_at(request, FACT_LAYOUT, origin);
    return layout ? arena_format(request->arena, "- %s", layout) : NULL;
}

static const char *as_code(const Request *request, const char *text)
{
    if (!request->server->client.has_markdown)
        return text;
    return arena_format(
        request->arena, "```%s\n%s\n```",
        is_classic_source(request->analysis, request->analysis->focus) ? "setlclassic" : "setl",
        text);
}

static const char *describe_types(const Request *request, const Mention *mention)
{
    Arena *arena = request->arena;
    const char *here = fact_at(request, FACT_TYPE, mention->span);
    const char *whole = fact_at(request, FACT_WHOLE_TYPE, mention->entity->origin);
    if (!whole)
        return request->analysis->program && !request->document->needs_facts
                   ? "No type is inferred, since nothing that can run gives it a value."
                   : NULL;
    const char *text = here && strcmp(here, whole) != 0
                           ? arena_format(arena, "Type here: %s\n\nType in all: %s", here, whole)
                           : arena_format(arena, "Type: %s", whole);
    bool is_old = !request->analysis->program || (request->document->needs_facts &&
                                                  best_facts(request) == &request->document->facts);
    return is_old ? arena_format(arena, "%s (before the latest edits)", text) : text;
}

static const char *describe_mention(const Request *request, const Mention *mention)
{
    Arena *arena = request->arena;
    Analysis *analysis = request->analysis;
    const Entity *entity = mention->entity;
    if (entity->kind == ENTITY_FILE)
        return analysis->files.items[entity->declaration.source].path;
    const char *text = as_code(request, header_of(arena, analysis, entity));
    text = add_paragraph(arena, text, documentation_of(arena, analysis, entity));
    if (entity->kind <= ENTITY_CONSTANT && (entity->home || entity->is_bound))
        text = add_paragraph(arena, text, describe_types(request, mention));
    Span origin = entity->kind <= ENTITY_SELECTOR ? entity->origin : entity->definition;
    text = add_paragraph(arena, text, expected_layout(request, origin));
    return add_paragraph(arena, text, remarks_at(request, origin, true));
}

/* A name that means nothing yet may be that of a package which is not in use. */
static const char *describe_word(const Request *request, const Lexeme *lexeme)
{
    Analysis *analysis = request->analysis;
    const Lexeme *first = lexemes_of(analysis, analysis->focus).items;
    bool is_classic = is_classic_source(analysis, analysis->focus);
    if (!*lexeme->word || (!is_classic && lexeme > first && lexeme_is(lexeme - 1, ".")))
        return NULL;
    const char *text = documentation_of_word(request->arena, lexeme->word, is_classic);
    return text || lexeme->kind != LEXEME_NAME ? text : reference_of(request->arena, lexeme->word);
}

json_t *on_hover(Request *request)
{
    Analysis *analysis = request->analysis;
    const Mention *mention = mention_at(analysis, request->offset);
    const Lexeme *lexeme = lexeme_at(analysis, request->offset);
    const char *text = NULL;
    if (lexeme && (!mention || request->offset == mention->span.end))
        text = describe_word(request, lexeme);
    if (text && mention && lexeme->span.begin != mention->span.begin)
        mention = NULL;
    if (!mention && !lexeme)
        return NULL;
    Span span = mention ? mention->span : lexeme->span;
    if (mention)
        text = describe_mention(request, mention);
    text = add_paragraph(request->arena, text, remarks_at(request, span, false));
    if (!mention)
        text = add_paragraph(request->arena, text, remarks_at(request, span, true));
    return text ? json_pack("{soso}", "contents", markup(request->server, text), "range",
                            range_of_span(analysis, span))
                : NULL;
}
