/* The search path of `#include` and `use`, and its limits under --restricted. */
#include "frontend/standard/preprocessor/search.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef LIST(const char *) Paths;

static void add_path(Arena *arena, Paths *paths, const char *folder, size_t length,
                     const char *name)
{
    const char *slash = length && folder[length - 1] != '/' ? "/" : "";
    PUSH(arena, *paths, arena_format(arena, "%.*s%s%s", (int)length, folder, slash, name));
}

static Paths candidates(Arena *arena, const FrontendOptions *options, const Source *beside,
                        const char *name)
{
    Paths paths = {0};
    if (*name == '/') {
        PUSH(arena, paths, name);
        return paths;
    }
    if (beside) {
        const char *slash = beside->is_file ? strrchr(beside->name, '/') : NULL;
        add_path(arena, &paths, beside->name, slash ? (size_t)(slash + 1 - beside->name) : 0, name);
    }
    FOR_EACH (folder, options->include_folders)
        add_path(arena, &paths, folder, strlen(folder), name);
    for (const char *list = getenv("SETL_INCLUDE_PATH"); list && *list;) {
        size_t length = strcspn(list, ":");
        add_path(arena, &paths, list, length, name);
        list += length + (list[length] == ':');
    }
    return paths;
}

/* Compares real paths, so that neither `..` nor a symbolic link leads out. */
static bool is_inside_include_folder(const FrontendOptions *options, const char *path)
{
    char file[PATH_MAX], real_folder[PATH_MAX];
    if (!realpath(path, file))
        return false;
    FOR_EACH (folder, options->include_folders) {
        if (!realpath(folder, real_folder))
            continue;
        size_t length = strcmp(real_folder, "/") ? strlen(real_folder) : 0;
        if (!strncmp(file, real_folder, length) && file[length] == '/')
            return true;
    }
    return false;
}

Search search_source(Sources *sources, const FrontendOptions *options, const Source *beside,
                     const char *name)
{
    Arena *arena = sources->arena;
    Paths paths = candidates(arena, options, beside, name);
    FOR_EACH (path, paths) {
        struct stat status;
        if (options->restricted && !is_inside_include_folder(options, path))
            continue;
        if (!sources->load && (stat(path, &status) || S_ISDIR(status.st_mode)))
            continue;
        uint32_t source;
        if ((sources->load ? sources->load : source_load)(sources, path, &source))
            return (Search){SEARCH_FOUND, source, NULL};
        if (errno == ENOENT)
            continue;
        return (Search){SEARCH_UNREADABLE, 0,
                        arena_format(arena, "cannot read '%s': %s", path, strerror(errno))};
    }
    if (options->restricted)
        return (Search){
            SEARCH_FORBIDDEN, 0,
            arena_format(arena, "'%s' is not in a folder given by -I, as --restricted requires",
                         name)};
    return (Search){SEARCH_MISSING, 0,
                    arena_format(arena, "cannot find '%s' %son the include path", name,
                                 beside ? "beside this file or " : "")};
}
