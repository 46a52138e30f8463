/* Follows the XDG base directory convention, under which a relative path counts as unset. */
#include "driver/common/user_folders.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char *absolute_path_in(const char *variable)
{
    const char *path = getenv(variable);
    return path && path[0] == '/' ? path : NULL;
}

const char *user_folder(Arena *arena, const char *variable, const char *in_home)
{
    const char *base = absolute_path_in(variable), *home = absolute_path_in("HOME");
    if (base)
        return arena_format(arena, "%s/setl", base);
    return home ? arena_format(arena, "%s/%s/setl", home, in_home) : NULL;
}

void make_private_folders(Arena *arena, const char *path)
{
    const char *last_slash = strrchr(path, '/');
    if (mkdir(path, S_IRWXU) == 0 || errno != ENOENT || !last_slash)
        return;
    make_private_folders(arena, arena_copy(arena, path, last_slash - path));
    mkdir(path, S_IRWXU);
}
