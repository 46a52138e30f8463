/* Most files are replaced by a new one, in one step. That would part a file from its other names,
 * its owner or its access list. Such a file is written in place, while a copy lies beside it. */
#include "driver/setl/rewrite.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "runtime/packages/target.h"

/* Each function here that gives a bool leaves the cause of a failure in errno. */

static bool overwrite(int fd, Chars content)
{
    for (size_t done = 0; done < content.length;) {
        ssize_t count = pwrite(fd, content.bytes + done, content.length - done, (off_t)done);
        if (count < 0)
            return false;
        done += (size_t)count;
    }
    return ftruncate(fd, (off_t)content.length) == 0 && (fsync(fd) == 0 || errno == EINVAL);
}

static bool write_copy(char *name, Chars content)
{
    int fd = mkostemp(name, O_CLOEXEC);
    if (fd < 0)
        return false;
    bool is_written = overwrite(fd, content);
    int error = errno;
    close(fd);
    if (!is_written)
        unlink(name);
    errno = error;
    return is_written;
}

static const char *write_in_place(Arena *arena, int fd, const char *path, Chars old, Chars new)
{
    char *copy = arena_format(arena, "%s.old-XXXXXX", path);
    if (!write_copy(copy, old))
        return arena_format(arena, "no copy can be kept beside it: %s", strerror(errno));
    const char *cause = overwrite(fd, new) ? NULL : strerror(errno);
    if (cause && !overwrite(fd, old))
        return arena_format(arena, "%s; its text is in %s", cause, copy);
    unlink(copy);
    return cause;
}

static bool can_be_replaced(int fd, const struct stat *status)
{
    bool keeps_owner =
        geteuid() == 0 || (status->st_uid == geteuid() &&
                           (status->st_gid == getegid() || group_member(status->st_gid)));
    return keeps_owner && status->st_nlink == 1 &&
           fgetxattr(fd, "system.posix_acl_access", NULL, 0) < 0;
}

static const char *rewrite_open(Arena *arena, int fd, const char *path, Chars old, Chars new)
{
    struct stat status;
    if (fstat(fd, &status))
        return strerror(errno);
    if (!S_ISREG(status.st_mode))
        return "it is not a regular file";
    if (!(status.st_mode & (S_IWUSR | S_IWGRP | S_IWOTH)))
        return "it is read-only";
    if (!can_be_replaced(fd, &status))
        return write_in_place(arena, fd, path, old, new);
    bool is_replaced = setl_replace_file(arena_format(arena, "%s", path), new.bytes, new.length);
    return is_replaced ? NULL : strerror(errno);
}

const char *rewrite_file(Arena *arena, const char *path, Chars old, Chars new)
{
    int fd = open(path, O_WRONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    if (fd < 0)
        return strerror(errno);
    /* Signals wait until the file is whole, and a limit on its size is an error like any other. */
    sigset_t all, before;
    sigfillset(&all);
    sigdelset(&all, SIGXFSZ);
    signal(SIGXFSZ, SIG_IGN);
    sigprocmask(SIG_BLOCK, &all, &before);
    const char *cause = rewrite_open(arena, fd, path, old, new);
    close(fd);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return cause;
}
