/* The files that may use or include a document. They are read when needed, and nothing is kept. */
#include <ctype.h>
#include <dirent.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "driver/setl/lsp/server.h"

enum { MOST_ENTRIES = 100000, MOST_BYTES = 1 << 28, DEEPEST_FOLDER = 32, MOST_HOSTS = 8 };

typedef struct {
    Server *server;
    Workspace found;
    Table seen; /* the real paths of files and folders */
    size_t entries, bytes;
} Walk;

static bool has_suffix(const char *name, const char *suffix)
{
    const char *period = strrchr(name, '.');
    return period && !strcasecmp(period, suffix);
}

bool is_program_name(const char *name)
{
    return has_suffix(name, ".setl") || has_suffix(name, ".stl");
}

const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool is_in_name(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

bool has_word(const char *text, const char *word)
{
    for (const char *at = text; *word && (at = strcasestr(at, word)); at++)
        if ((at == text || !is_in_name(at[-1])) && !is_in_name(at[strlen(word)]))
            return true;
    return false;
}

static bool is_first_visit(Walk *walk, const char *path)
{
    bool is_first = !table_get(&walk->seen, path);
    table_put(walk->server->arena, &walk->seen, path, walk);
    return is_first;
}

static void add_file(Walk *walk, const char *name)
{
    Arena *arena = walk->server->arena;
    const char *path = real_path(arena, name);
    Buffer saved = {0};
    if (!is_first_visit(walk, path) || !read_regular_file(path, &saved))
        return;
    const char *text = arena_copy(arena, saved.bytes, saved.length);
    if (strlen(text) < saved.length) {
        Sources decoded = {.arena = arena};
        source_add(&decoded, name, saved.bytes, saved.length);
        text = decoded.all.items[0]->text;
    }
    PUSH(arena, walk->found.files, (WorkspaceFile){name, path, text});
    walk->bytes += saved.length;
    buffer_free(&saved);
}

/* Links to folders are not followed. */
static bool is_folder(const struct dirent *entry, const char *name)
{
    struct stat status;
    return entry->d_type == DT_DIR ||
           (entry->d_type == DT_UNKNOWN && !lstat(name, &status) && S_ISDIR(status.st_mode));
}

static void add_folder(Walk *walk, const char *folder, int depth)
{
    Arena *arena = walk->server->arena;
    DIR *listing = is_first_visit(walk, folder) ? opendir(folder) : NULL;
    if (!listing)
        return;
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    for (const struct dirent *entry; !walk->found.is_cut_short && (entry = readdir(listing));) {
        walk->found.is_cut_short = ++walk->entries > MOST_ENTRIES || walk->bytes > MOST_BYTES;
        const char *name = entry->d_name;
        if (*name == '.' || !strcmp(name, "node_modules"))
            continue;
        name = arena_format(arena, "%s%s%s", folder, slash, name);
        if (depth && is_folder(entry, name))
            add_folder(walk, name, depth - 1);
        else if (is_program_name(name) || has_suffix(name, ".inc"))
            add_file(walk, name);
    }
    closedir(listing);
}

Workspace open_files(const Server *server)
{
    Workspace workspace = {0};
    for (const Document *open = server->documents; open; open = open->next)
        PUSH(server->arena, workspace.files,
             (WorkspaceFile){open->name, open->path, open->text.bytes});
    return workspace;
}

Workspace read_workspace(Server *server)
{
    Walk walk = {server, .found = open_files(server)};
    FOR_EACH (file, walk.found.files)
        table_put(server->arena, &walk.seen, file.path, &walk);
    if (server->options->frontend.restricted)
        return walk.found;
    const Buffer *folders = &server->folders;
    for (size_t at = 0; at < folders->length; at += strlen(folders->bytes + at) + 1)
        add_folder(&walk, folders->bytes + at, DEEPEST_FOLDER);
    for (const Document *open = server->documents; open; open = open->next) {
        size_t length = (size_t)(base_name(open->name) - open->name);
        if (*open->name == '/')
            add_folder(&walk, arena_copy(server->arena, open->name, length - (length > 1)), 0);
    }
    return walk.found;
}

static bool seems_to_include(const char *text, const char *file)
{
    for (const char *at = text; (at = strstr(at, "include")); at++)
        if (memmem(at, strcspn(at, "\r\n"), file, strlen(file)))
            return true;
    return false;
}

static bool includes(Server *server, const char *name, const char *path)
{
    Analysis *analysis = analyse(server, name, server->options->frontend.dialect, NULL);
    if (!analysis)
        return false;
    uint32_t source = source_of_path(analysis, path);
    bool is_included = false;
    FOR_EACH (mention, analysis->names.mentions)
        is_included |= mention.entity->kind == ENTITY_FILE &&
                       original_span(analysis, mention.entity->declaration).source == source;
    analysis_free(analysis);
    return is_included;
}

/* Open documents come first in the workspace, and so are preferred. */
static const WorkspaceFile *find_includer(Server *server, Workspace workspace, WorkspaceFile file)
{
    FOR_EACH (other, workspace.files)
        if (strcmp(other.path, file.path) != 0 &&
            seems_to_include(other.text, base_name(file.name)) &&
            includes(server, other.name, file.path))
            return &workspace.files.items[other_at];
    return NULL;
}

const char *find_host(Server *server, const Document *document, Workspace workspace)
{
    WorkspaceFile file = {document->name, document->path, NULL};
    for (int steps = 0; steps < MOST_HOSTS; steps++) {
        const WorkspaceFile *includer = find_includer(server, workspace, file);
        if (!includer)
            return steps ? file.name : NULL;
        file = *includer;
    }
    return NULL;
}
