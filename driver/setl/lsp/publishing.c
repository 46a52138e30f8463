/* Errors, warnings and hints, as the editor shows them beside the text. */
#include <string.h>

#include "driver/setl/lsp/facts.h"

enum { SHOWN_AS_ERROR = 1, SHOWN_AS_WARNING = 2, SHOWN_AS_HINT = 4, MOST_SHOWN = 1000 };

static const char *const hint_labels[] = {
    [TOPIC_COPY] = "copy", [TOPIC_SCAN] = "scan", [TOPIC_SPLIT] = "parallel"};

static json_t *add_diagnostic(json_t *list, Analysis *analysis, Span span, int severity,
                              const char *message)
{
    if (json_array_size(list) >= MOST_SHOWN)
        return NULL;
    json_t *item =
        json_pack("{sosissso}", "range", range_of_span(analysis, span), "severity", severity,
                  "source", dialect_of(analysis) == DIALECT_CLASSIC ? "setl (classic)" : "setl",
                  "message", json_text(message));
    json_array_append(list, item);
    return item;
}

static void add_related(json_t *item, Analysis *analysis, Diagnostic note)
{
    json_t *location = location_of_span(analysis, note.span);
    if (!item || !location)
        return;
    if (!json_at(item, "relatedInformation"))
        json_object_set_new(item, "relatedInformation", json_array());
    json_array_append_new(
        json_at(item, "relatedInformation"),
        json_pack("{soso}", "location", location, "message", json_text(note.message)));
}

/* The `use` or `#include` in the document by which a source came in; else the document's start. */
static Span way_into(Analysis *analysis, uint32_t source)
{
    Mentions mentions = mentions_of(analysis);
    for (uint32_t steps = 0; steps < analysis->files.count; steps++) {
        Span way = {.source = analysis->focus};
        FOR_EACH (mention, mentions) {
            EntityKind kind = mention.entity->kind;
            if ((kind == ENTITY_FILE || kind == ENTITY_PACKAGE) && mention.span.source != source &&
                original_span(analysis, mention.entity->declaration).source == source) {
                way = mention.span;
                break;
            }
        }
        if (way.source == analysis->focus)
            return way;
        source = way.source;
    }
    return (Span){.source = analysis->focus};
}

/* An error in another file is shown where that is brought in, but not a warning. */
static json_t *add_from_elsewhere(json_t *list, Analysis *analysis, Diagnostic error)
{
    Span span = original_span(analysis, error.span);
    const char *message = arena_format(analysis->server->arena, "in %s, line %u: %s",
                                       base_name(analysis->sources.all.items[span.source]->name),
                                       source_line(&analysis->sources, span), error.message);
    json_t *item =
        add_diagnostic(list, analysis, way_into(analysis, span.source), SHOWN_AS_ERROR, message);
    add_related(item, analysis, error);
    return item;
}

static void add_from_frontend(json_t *list, Analysis *analysis)
{
    json_t *last = NULL;
    FOR_EACH (found, analysis->diagnostics.all) {
        bool is_error = found.severity == SEVERITY_ERROR;
        if (found.severity == SEVERITY_NOTE && found.span.end)
            add_related(last, analysis, found);
        else if (found.severity == SEVERITY_NOTE)
            continue;
        else if (original_span(analysis, found.span).source == analysis->focus)
            last = add_diagnostic(list, analysis, found.span,
                                  is_error ? SHOWN_AS_ERROR : SHOWN_AS_WARNING, found.message);
        else
            last = is_error && !analysis->focus ? add_from_elsewhere(list, analysis, found) : NULL;
    }
}

static Span span_in_document(const Analysis *analysis, const Fact *fact)
{
    return (Span){analysis->focus, fact->span.begin, fact->span.end};
}

static bool is_hint(const Fact *fact)
{
    return fact->kind == FACT_REMARK && fact->topic < COUNT_OF(hint_labels) &&
           hint_labels[fact->topic] && fact->span.source == IN_DOCUMENT;
}

/* A client that has no inlay hints gets them here. */
static void add_from_passes(json_t *list, const Server *server, const Document *document)
{
    Analysis *analysis = document->analysis;
    FOR_EACH_FACT(fact, &document->facts)
    {
        Span span = span_in_document(analysis, fact);
        if (fact->kind == FACT_WARNING && fact->span.source == IN_DOCUMENT && analysis->program)
            add_diagnostic(list, analysis, span, SHOWN_AS_WARNING, fact->text);
        else if (is_hint(fact) && !server->client.has_inlay_hints)
            add_diagnostic(list, analysis, span, SHOWN_AS_HINT, fact->text);
    }
}

static void publish(Server *server, const Document *document, json_t *list)
{
    server_notify(server, "textDocument/publishDiagnostics",
                  json_pack("{sssIso}", "uri", document->uri, "version", document->version,
                            "diagnostics", list));
}

void publish_diagnostics(Server *server, Document *document)
{
    json_t *list = json_array();
    add_from_frontend(list, document->analysis);
    add_from_passes(list, server, document);
    publish(server, document, list);
    document->needs_publishing = false;
}

void withdraw_diagnostics(Server *server, const Document *document)
{
    publish(server, document, json_array());
}

/* A hint follows its operation, or ends the first line of one that has several. */
static uint32_t place_of_hint(const Analysis *analysis, const Fact *fact)
{
    Span line = source_line_span(&analysis->sources, span_in_document(analysis, fact));
    return fact->span.end < line.end ? fact->span.end : line.end;
}

json_t *on_inlay_hints(Request *request)
{
    Analysis *analysis = request->analysis;
    const Lines *lines = lines_of_source(analysis, analysis->focus);
    uint32_t begin, end;
    if (!offset_of_position(lines, json_at(request->params, "range.start"), &begin) ||
        !offset_of_position(lines, json_at(request->params, "range.end"), &end))
        return refuse_request(request, ERROR_INVALID_PARAMS, "hints are given for a range");
    json_t *hints = json_array();
    const Fact *last = NULL;
    FOR_EACH_FACT(fact, &request->document->facts)
    {
        uint32_t place = is_hint(fact) ? place_of_hint(analysis, fact) : UINT32_MAX;
        if (place < begin || place > end ||
            (last && last->topic == fact->topic && last->span.end == fact->span.end))
            continue;
        json_array_append_new(hints,
                              json_pack("{sosssbso}", "position", position_of_offset(lines, place),
                                        "label", hint_labels[fact->topic], "paddingLeft", true,
                                        "tooltip", markup(request->server, fact->text)));
        last = fact;
    }
    return hints;
}
