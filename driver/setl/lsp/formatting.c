/* Formats a document. Only white space changes, so the edits are the runs of it that differ; the
 * editor then keeps its cursor and marks, and the text its line ends and byte order mark. */
#include <string.h>

#include "driver/setl/lsp/server.h"
#include "frontend/format/format.h"

static size_t blanks_at(const char *text)
{
    size_t length = 0;
    for (size_t blank; (blank = source_blank_length(text + length));)
        length += blank;
    return length;
}

static const char *with_line_ends(Arena *arena, const char *text, size_t length, const char *ending)
{
    char *copy = arena_allocate(arena, 2 * length + 1), *out = copy;
    for (size_t i = 0; i < length; i++)
        out = text[i] == '\n' ? stpcpy(out, ending) : mempcpy(out, text + i, 1);
    return copy;
}

static const char *line_end_of(const char *text)
{
    const char *first = text + strcspn(text, "\r\n");
    return *first != '\r' ? "\n" : first[1] == '\n' ? "\r\n" : "\r";
}

/* NULL if the texts differ in more than white space, but for what DOS ended a file with. */
static json_t *list_edits(Request *request, const Lines *old, size_t at, Chars new)
{
    json_t *edits = json_array();
    const char *ending = line_end_of(old->text);
    for (size_t next = 0;; at++, next++) {
        size_t had = blanks_at(old->text + at), wanted = blanks_at(new.bytes + next);
        const char *blanks =
            wanted ? with_line_ends(request->arena, new.bytes + next, wanted, ending) : "";
        if (had != strlen(blanks) || memcmp(old->text + at, blanks, had) != 0)
            json_array_append_new(edits,
                                  json_pack("{soso}", "range", range_of_offsets(old, at, at + had),
                                            "newText", json_text(blanks)));
        at += had;
        next += wanted;
        if (next == new.length)
            return at == old->length || old->text[at] == '\x1a' ? edits : NULL;
        size_t size = source_character_length(new.bytes + next);
        if (at + size > old->length || memcmp(old->text + at, new.bytes + next, size) != 0)
            return NULL;
        at += size - 1;
        next += size - 1;
    }
}

static json_t *format_document(Request *request, Analysis *fresh)
{
    Chars formatted =
        format_source(&fresh->sources, 0, &request->server->options->frontend, &fresh->diagnostics);
    if (!formatted.bytes) {
        FOR_EACH (found, fresh->diagnostics.all)
            if (found.severity == SEVERITY_ERROR)
                return refuse_request(request, ERROR_FAILED,
                                      "not formatted, because of line %u: %s",
                                      source_line(&fresh->sources, found.span), found.message);
        return NULL;
    }
    const Buffer *text = &request->document->text;
    Lines lines =
        lines_of(request->arena, text->bytes, text->length, request->server->client.units);
    json_t *edits =
        list_edits(request, &lines, fresh->files.items[0].marks * strlen("\uFEFF"), formatted);
    return edits
               ? edits
               : refuse_request(request, ERROR_FAILED, "not formatted, since it is not plain text");
}

json_t *on_formatting(Request *request)
{
    Analysis *fresh = analysis_new(request->server, request->document->name, NULL);
    json_t *edits = format_document(request, fresh);
    analysis_free(fresh);
    return edits;
}
