/* Runs the frontend on a file, taking the editor's text for each file that is open. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/setl/lsp/server.h"

static const char MARK[] = "\uFEFF";

/* A file that has never been saved is known by the real path of its folder. */
const char *real_path(Arena *arena, const char *name)
{
    char path[PATH_MAX];
    const char *slash = strrchr(name, '/');
    if (*name == '/' && realpath(name, path))
        return arena_copy(arena, path, strlen(path));
    if (*name == '/' && realpath(arena_copy(arena, name, (size_t)(slash - name)), path))
        return arena_format(arena, "%s%s", path, slash);
    return arena_copy(arena, name, strlen(name));
}

/* Reading a pipe or a device might never end. */
bool read_regular_file(const char *path, Buffer *text)
{
    enum { LARGEST_FILE = 1 << 28, READ_SIZE = 1 << 14 };
    struct stat status;
    if (stat(path, &status) || S_ISDIR(status.st_mode)) {
        errno = ENOENT;
        return false;
    }
    errno = S_ISREG(status.st_mode) ? EFBIG : ENOTSUP;
    FILE *file =
        S_ISREG(status.st_mode) && status.st_size < LARGEST_FILE ? fopen(path, "rbe") : NULL;
    if (!file)
        return false;
    char bytes[READ_SIZE];
    size_t count;
    do {
        count = status.st_size ? fread(bytes, 1, sizeof bytes, file) : 0;
        buffer_append(text, bytes, count);
    } while (count == sizeof bytes);
    fclose(file);
    return true;
}

/* The compiler takes CR CR LF as one line end, but the protocol counts two. */
static uint32_t add_text(Sources *sources, const char *name, Buffer text)
{
    bool may_be_utf16 = strlen(text.bytes) < 4 && strlen(text.bytes) < text.length;
    if (may_be_utf16 || !memmem(text.bytes, text.length, "\r\r", 2))
        return source_add(sources, name, text.bytes, text.length);
    char *copy = arena_copy(sources->arena, text.bytes, text.length);
    for (size_t at = 0; at < text.length; at++)
        if (copy[at] == '\r' && copy[at + 1] != '\n')
            copy[at] = '\n';
    return source_add(sources, name, copy, text.length);
}

/* The frontend adds sources of its own: bundled packages, and copies for `#line`. */
static void note_other_sources(Analysis *analysis, uint32_t count)
{
    const Sources *sources = &analysis->sources;
    for (uint32_t index = analysis->files.count; index < count; index++) {
        uint32_t first = 0;
        while (sources->all.items[first]->text != sources->all.items[index]->text)
            first++;
        PUSH(sources->arena, analysis->files,
             first < index ? analysis->files.items[first] : (SourceFile){.original = index});
    }
}

static uint64_t stamp_of(const char *path)
{
    struct stat status;
    if (stat(path, &status))
        return 1;
    uint64_t time = (uint64_t)status.st_ctim.tv_sec * 1000000000 + status.st_ctim.tv_nsec;
    return (time ^ (uint64_t)status.st_size << 40) | 1;
}

bool has_changed_on_disk(const Analysis *analysis)
{
    FOR_EACH (file, analysis->files)
        if (file.stamp && file.stamp != stamp_of(file.path))
            return true;
    return false;
}

/* An editor takes the byte order mark off a file, so only one that it sends counts. */
static void note_file(Analysis *analysis, uint32_t index, const char *name, const char *path)
{
    Arena *arena = analysis->sources.arena;
    const Document *document = document_of_path(analysis->server, path);
    note_other_sources(analysis, index);
    uint32_t earlier = source_of_path(analysis, path);
    SourceFile file = {path, .original = earlier < index ? earlier : index};
    file.uri = document ? arena_copy(arena, document->uri, strlen(document->uri))
                        : uri_of_path(arena, strstr(name, "./") ? path : name);
    while (document &&
           !strncmp(document->text.bytes + file.marks * strlen(MARK), MARK, strlen(MARK)))
        file.marks++;
    PUSH(arena, analysis->files, file);
    analysis->sources.all.items[index]->is_file = *name == '/';
}

/* A folder of `-I` may be relative, and the name of a document may be a URI. */
static const char *full_name(const Analysis *analysis, const char *name)
{
    char folder[PATH_MAX];
    if (*name == '/' || document_of_path(analysis->server, name) || !getcwd(folder, sizeof folder))
        return name;
    return arena_format(analysis->sources.arena, "%s/%s", folder, name);
}

static bool load(Sources *sources, const char *name, uint32_t *index)
{
    Analysis *analysis = (Analysis *)sources;
    name = full_name(analysis, name);
    const Document *document = document_named(analysis->server, name);
    const char *path = document ? arena_copy(sources->arena, document->path, strlen(document->path))
                                : real_path(sources->arena, name);
    document = document ? document : document_of_path(analysis->server, path);
    const Buffer *draft = analysis->drafts ? table_get(analysis->drafts, path) : NULL;
    uint64_t stamp = draft || document ? 0 : stamp_of(path);
    Buffer saved = {0};
    if (!draft && !document && !read_regular_file(path, &saved))
        return false;
    *index = add_text(sources, name, draft ? *draft : document ? document->text : saved);
    buffer_free(&saved);
    note_file(analysis, *index, name, path);
    analysis->files.items[*index].stamp = stamp;
    return true;
}

Analysis *analysis_new(Server *server, const char *name, const Drafts *drafts)
{
    Arena *arena = arena_new();
    Analysis *analysis = NEW(arena, Analysis);
    *analysis = (Analysis){{.arena = arena, .load = load}, server, .drafts = drafts};
    analysis->diagnostics.sources = &analysis->sources;
    if (load(&analysis->sources, name, &analysis->focus))
        return analysis;
    arena_free(arena);
    return NULL;
}

Analysis *analyse(Server *server, const char *name, Dialect dialect, const Drafts *drafts)
{
    Analysis *analysis = analysis_new(server, name, drafts);
    if (!analysis)
        return NULL;
    FrontendOptions options = server->options->frontend;
    options.dialect = analysis->asked = dialect;
    analysis->sources.names = &analysis->names;
    analysis->program = frontend_compile(&analysis->sources, 0, &options, &analysis->diagnostics);
    note_other_sources(analysis, analysis->sources.all.count);
    return analysis;
}

void analysis_free(Analysis *analysis)
{
    if (analysis)
        arena_free(analysis->sources.arena);
}

uint32_t source_of_path(const Analysis *analysis, const char *path)
{
    FOR_EACH (file, analysis->files)
        if (file.path && !strcmp(file.path, path))
            return file_at;
    return UINT32_MAX;
}

bool is_classic_source(const Analysis *analysis, uint32_t source)
{
    FOR_EACH (classic, analysis->names.classic_sources)
        if (analysis->files.items[classic].original == source)
            return true;
    return false;
}

Dialect dialect_of(const Analysis *analysis)
{
    return is_classic_source(analysis, 0) ? DIALECT_CLASSIC : DIALECT_STANDARD;
}

Span original_span(const Analysis *analysis, Span span)
{
    span.source = analysis->files.items[span.source].original;
    return span;
}

const char *text_of_span(Arena *arena, const Analysis *analysis, Span span)
{
    return arena_copy(arena, analysis->sources.all.items[span.source]->text + span.begin,
                      span.end - span.begin);
}

const Lines *lines_of_source(Analysis *analysis, uint32_t source)
{
    SourceFile *file = &analysis->files.items[source];
    const Source *text = analysis->sources.all.items[source];
    if (!file->lines.text) {
        file->lines = lines_of(analysis->sources.arena, text->text, text->length,
                               analysis->server->client.units);
        file->lines.marks = file->marks;
    }
    return &file->lines;
}

/* The compiler ends each text with a line end, which the editor's may lack. */
json_t *range_of_span(Analysis *analysis, Span span)
{
    const Lines *lines = lines_of_source(analysis, original_span(analysis, span).source);
    uint32_t last = (uint32_t)lines->length - 1;
    return range_of_offsets(lines, span.begin < last ? span.begin : last,
                            span.end < last ? span.end : last);
}

json_t *location_of_span(Analysis *analysis, Span span)
{
    const char *uri = analysis->files.items[span.source].uri;
    return uri ? json_pack("{ssso}", "uri", uri, "range", range_of_span(analysis, span)) : NULL;
}
