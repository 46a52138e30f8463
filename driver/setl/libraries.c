/* Finds and loads shared libraries. `setl` exports its runtime, so they use that one. */
#include "driver/setl/libraries.h"

#include <dlfcn.h>
#include <string.h>
#include <unistd.h>

#include "runtime/core/c_locale.h"

/* A name with a slash is a path. One that no -L folder has is left for the loader to find. */
static const char *library_path(Arena *arena, const RunOptions *options, const char *name)
{
    if (strchr(name, '/'))
        return name;
    const char *suffix = strstr(name, ".so");
    bool is_file_name = suffix && (!suffix[3] || suffix[3] == '.');
    const char *file = is_file_name ? name : arena_format(arena, "lib%s.so", name);
    FOR_EACH (folder, options->library_folders) {
        const char *path = arena_format(arena, "%s/%s", folder, file);
        if (access(path, F_OK) == 0)
            return path;
    }
    return is_file_name && access(file, F_OK) == 0 ? arena_format(arena, "./%s", file) : file;
}

/* Gives NULL, or the loader's complaint. */
static const char *try_loading(Arena *arena, const char *path)
{
    return dlopen(path, RTLD_NOW | RTLD_GLOBAL) ? NULL : arena_format(arena, "%s", dlerror());
}

/* One library may need another that is named after it, so go round while that helps. */
void load_libraries(Arena *arena, const RunOptions *options)
{
    uint32_t loaded_before = 0;
    for (;;) {
        const char *failed = NULL, *why = NULL;
        uint32_t loaded = 0;
        FOR_EACH (name, options->libraries) {
            const char *complaint = try_loading(arena, library_path(arena, options, name));
            if (complaint) {
                failed = name;
                why = complaint;
            } else {
                loaded++;
            }
        }
        /* A library may have set a locale as it loaded, and the program is yet to be read. */
        setl_use_c_locale(true);
        if (!failed)
            return;
        if (loaded == loaded_before)
            command_fail("cannot load the library %s: %s", failed, why);
        loaded_before = loaded;
    }
}
