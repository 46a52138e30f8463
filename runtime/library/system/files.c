/* The file system, by path. */
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "runtime/library/arguments.h"
#include "runtime/library/error.h"
#include "runtime/library/stream/restricted.h"

Value setl_fexists(Value path)
{
    struct stat file;
    return setl_boolean(stat(setl_need_c_string("fexists", 0, path), &file) == 0);
}

Value setl_lexists(Value path)
{
    struct stat file;
    return setl_boolean(lstat(setl_need_c_string("lexists", 0, path), &file) == 0);
}

Value setl_readlink(Value path)
{
    char target[PATH_MAX];
    ssize_t length = readlink(setl_need_c_string("readlink", 0, path), target, sizeof target);
    return setl_succeeded(length) ? setl_string(target, (size_t)length) : SETL_OM;
}

Value setl_glob(Value pattern)
{
    glob_t found = {0};
    if (glob(setl_need_c_string("glob", 0, pattern), 0, NULL, &found) == GLOB_NOSPACE)
        setl_fault("out of memory in glob");
    Value paths = setl_tuple_new(found.gl_pathc);
    for (size_t i = 0; i < found.gl_pathc; i++)
        paths = setl_tuple_push(paths, setl_string_from_c(found.gl_pathv[i]));
    globfree(&found);
    return paths;
}

static Value on_two_paths(const char *who, int (*call)(const char *, const char *), Value old,
                          Value new)
{
    const char *old_path = setl_need_c_string(who, 0, old);
    return setl_outcome(call(old_path, setl_need_c_string(who, 1, new)));
}

Value setl_link(Value old, Value new)
{
    return on_two_paths("link", link, old, new);
}

Value setl_symlink(Value old, Value new)
{
    return on_two_paths("symlink", symlink, old, new);
}

Value setl_rename(Value old, Value new)
{
    return on_two_paths("rename", rename, old, new);
}

Value setl_unlink(Value path)
{
    return setl_outcome(unlink(setl_need_c_string("unlink", 0, path)));
}

/* C's tmpnam would make the linker warn about every program. */
Value setl_tmpnam(void)
{
    char path[] = P_tmpdir "/fileXXXXXX";
    int fd = mkstemp(path);
    if (!setl_succeeded(fd))
        return SETL_OM;
    close(fd);
    unlink(path);
    return setl_string_from_c(path);
}

Value setl_getwd(void)
{
    char path[PATH_MAX];
    return getcwd(path, sizeof path) ? setl_string_from_c(path) : setl_outcome(-1);
}

Value setl_chdir(Value path)
{
    const char *folder =
        path == SETL_ABSENT ? getenv("HOME") : setl_need_c_string("chdir", 0, path);
    if (!folder)
        setl_fault("chdir needs a path, since HOME is not set");
    return setl_outcome(chdir(folder));
}

Value setl_umask(Value mask)
{
    if (mask != SETL_ABSENT)
        return setl_small(umask(setl_restricted_umask((mode_t)setl_need_count("umask", 0, mask))));
    mode_t current = umask(0);
    umask(current);
    return setl_small(current);
}
