/* The texts that the editor has open, and which of their analyses are out of date. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "driver/setl/lsp/facts.h"

Document *document_at(const Server *server, const char *uri)
{
    Document *document = server->documents;
    while (document && strcmp(document->uri, uri) != 0)
        document = document->next;
    return document;
}

Document *document_named(const Server *server, const char *name)
{
    Document *document = server->documents;
    while (document && strcmp(document->name, name) != 0)
        document = document->next;
    return document;
}

Document *document_of_path(const Server *server, const char *path)
{
    Document *document = server->documents;
    while (document && strcmp(document->path, path) != 0)
        document = document->next;
    return document;
}

static void unlink_document(Server *server, const Document *document)
{
    Document **link = &server->documents;
    while (*link != document)
        link = &(*link)->next;
    *link = document->next;
}

static void put_first(Server *server, Document *document)
{
    document->next = server->documents;
    server->documents = document;
}

void document_free(Server *server, Document *document)
{
    worker_stop(server, document);
    unlink_document(server, document);
    analysis_free(document->analysis);
    buffer_free(&document->text);
    buffer_free(&document->facts);
    free(document->uri);
    free(document->name);
    free(document->path);
    free(document->host);
    free(document);
}

static void make_stale(Server *server, Document *document)
{
    document->is_stale = true;
    worker_stop(server, document);
}

/* Not every client says when a file changes. */
void document_check_disk(Server *server, Document *document)
{
    if (!document->is_stale && has_changed_on_disk(document->analysis))
        make_stale(server, document);
}

/* One with errors may have been looking for that file. */
static void note_change(Server *server, const char *path)
{
    for (Document *other = server->documents; other; other = other->next)
        if (!other->analysis || !other->analysis->program ||
            source_of_path(other->analysis, path) != UINT32_MAX)
            make_stale(server, other);
}

/* A host that no longer includes the document does no harm, so it stays until there is another. */
static void seek_host(Server *server, Document *document, Workspace workspace)
{
    const char *host = find_host(server, document, workspace);
    if (!host || (document->host && !strcmp(host, document->host)))
        return;
    free(document->host);
    document->host = lasting_text(host);
    make_stale(server, document);
}

/* The whole workspace is searched only for a document that has just been opened. */
static void seek_hosts(Server *server)
{
    Workspace open = open_files(server);
    for (Document *document = server->documents; document; document = document->next)
        seek_host(server, document, open);
}

json_t *on_files_changed(Request *request)
{
    Server *server = request->server;
    seek_hosts(server);
    for (Document *document = server->documents; document; document = document->next) {
        const Analysis *analysis = document->analysis;
        if (!analysis || !analysis->program || analysis->sources.all.count > 1)
            make_stale(server, document);
    }
    return NULL;
}

static void note_version(Request *request, Document *document)
{
    document->version = json_integer_value(json_at(request->params, "textDocument.version"));
}

json_t *on_open(Request *request)
{
    Server *server = request->server;
    const json_t *item = json_at(request->params, "textDocument"), *text = json_at(item, "text");
    const char *uri = json_string_at(item, "uri"), *language = json_string_at(item, "languageId");
    if (!uri || !json_is_string(text))
        return refuse_request(request, ERROR_INVALID_PARAMS, "a document needs a URI and a text");
    if (document_at(server, uri))
        document_free(server, document_at(server, uri));

    Document *document = lasting_memory(sizeof *document);
    const char *name = path_of_uri(request->arena, uri);
    document->uri = lasting_text(uri);
    document->name = lasting_text(name ? name : uri);
    document->path = lasting_text(real_path(request->arena, document->name));
    if (language && !strcmp(language, "setlclassic"))
        document->dialect = DIALECT_CLASSIC;
    buffer_append(&document->text, json_string_value(text), json_string_length(text));
    note_version(request, document);
    put_first(server, document);
    note_change(server, document->path);
    seek_hosts(server);
    if (!document->host)
        seek_host(server, document, read_workspace(server));
    return NULL;
}

static bool apply_change(Request *request, const json_t *change)
{
    Buffer *buffer = &request->document->text;
    const json_t *text = json_at(change, "text"), *range = json_at(change, "range");
    uint32_t begin = 0, end = (uint32_t)buffer->length;
    if (range && !json_is_null(range)) {
        Arena *arena = arena_new();
        Lines lines = lines_of(arena, buffer->bytes, buffer->length, request->server->client.units);
        bool is_sound = offset_of_position(&lines, json_at(range, "start"), &begin) &&
                        offset_of_position(&lines, json_at(range, "end"), &end);
        arena_free(arena);
        if (!is_sound || begin > end)
            return false;
    }
    if (json_is_string(text))
        buffer_splice(buffer, begin, end, json_string_value(text), json_string_length(text));
    return json_is_string(text);
}

json_t *on_change(Request *request)
{
    Server *server = request->server;
    const json_t *changes = json_at(request->params, "contentChanges");
    for (size_t i = 0; i < json_array_size(changes) && !request->error; i++)
        if (!apply_change(request, json_array_get(changes, i)))
            refuse_request(request, ERROR_INVALID_PARAMS, "change %zu is malformed", i + 1);
    note_version(request, request->document);
    unlink_document(server, request->document);
    put_first(server, request->document);
    make_stale(server, request->document);
    note_change(server, request->document->path);
    server->last_edit = milliseconds_now();
    return NULL;
}

json_t *on_close(Request *request)
{
    withdraw_diagnostics(request->server, request->document);
    note_change(request->server, request->document->path);
    document_free(request->server, request->document);
    return NULL;
}

/* Half-typed text fits neither dialect, and should not swing between them. */
static Analysis *analyse_as_before(Server *server, const Document *document, const char *name)
{
    Analysis *analysis = analyse(server, name, server->options->frontend.dialect, NULL);
    if (!analysis || !analysis->names.fits_neither_dialect || !document->dialect ||
        document->dialect == dialect_of(analysis))
        return analysis;
    analysis_free(analysis);
    return analyse(server, name, document->dialect, NULL);
}

static Analysis *analyse_document(Server *server, const Document *document)
{
    Analysis *analysis =
        document->host ? analyse_as_before(server, document, document->host) : NULL;
    if (analysis)
        analysis->focus = source_of_path(analysis, document->path);
    if (analysis && analysis->focus != UINT32_MAX)
        return analysis;
    analysis_free(analysis);
    return analyse_as_before(server, document, document->name);
}

void document_refresh(Server *server, Document *document)
{
    if (!document->is_stale)
        return;
    Analysis *old = document->analysis;
    Analysis *analysis = document->analysis = analyse_document(server, document);
    assert(analysis); /* an open document can always be read */
    if (old)
        move_facts(&document->facts, old->sources.all.items[old->focus],
                   analysis->sources.all.items[analysis->focus]);
    analysis_free(old);
    if (analysis->program && analysis->names.mentions.count)
        document->dialect = dialect_of(analysis);
    document->is_stale = false;
    document->needs_publishing = true;
    document->needs_facts = analysis->program && server->runs_passes;
}
