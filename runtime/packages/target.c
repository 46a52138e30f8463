/* A file is replaced by writing another in its folder and renaming that. Where the file system
 * allows, the new one has no name until it is complete, so a kill leaves nothing behind. */
#include "runtime/packages/target.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "runtime/library/arguments.h"
#include "runtime/library/stream/restricted.h"

enum { MOST_LINKS = 40, NEW_FILE_MODE = 0666, PERMISSIONS = 07777 };

typedef struct {
    const Draft *content;
    bool is_durable;
    const struct stat *old; /* NULL if there is no file yet */
    int folder;
    char temporary[sizeof ".setl-4294967295-4294967295.tmp"];
} Replacement;

/* Each function here that gives a bool leaves the cause of a failure in errno. */

static bool write_all(int fd, const Draft *content)
{
    for (size_t done = 0; done < content->length;) {
        ssize_t count =
            TEMP_FAILURE_RETRY(write(fd, content->bytes + done, content->length - done));
        if (count < 0)
            return false;
        done += (size_t)count;
    }
    return true;
}

/* Closes the descriptor, and gives `went_well` unless that fails. */
static bool close_after(int fd, bool went_well)
{
    int error = errno;
    if (close(fd) && errno != EINTR && went_well)
        return false;
    errno = error;
    return went_well;
}

static bool fill(const Replacement *r, int fd)
{
    /* Only root may give a file away, and not every file system has modes. */
    if (r->old && fchown(fd, r->old->st_uid, r->old->st_gid))
        (void)!fchown(fd, (uid_t)-1, r->old->st_gid);
    if (r->old)
        fchmod(fd, r->old->st_mode & PERMISSIONS);
    return write_all(fd, r->content) && (!r->is_durable || fsync(fd) == 0 || errno == EINVAL);
}

static const char *next_temporary(Replacement *r)
{
    static unsigned count;
    snprintf(r->temporary, sizeof r->temporary, ".setl-%u-%u.tmp", (unsigned)getpid(), count++);
    return r->temporary;
}

static bool write_unnamed(Replacement *r)
{
    int fd = openat(r->folder, ".", O_TMPFILE | O_WRONLY | O_CLOEXEC, NEW_FILE_MODE);
    if (fd < 0)
        return false;
    char self[sizeof "/proc/self/fd/-2147483648"];
    snprintf(self, sizeof self, "/proc/self/fd/%d", fd);
    bool is_written = fill(r, fd);
    while (is_written && linkat(AT_FDCWD, self, r->folder, next_temporary(r), AT_SYMLINK_FOLLOW))
        is_written = errno == EEXIST;
    return close_after(fd, is_written);
}

static bool write_named(Replacement *r)
{
    int fd;
    do
        fd = openat(r->folder, next_temporary(r), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC,
                    NEW_FILE_MODE);
    while (fd < 0 && errno == EEXIST);
    return fd >= 0 && close_after(fd, fill(r, fd));
}

static bool replace_in_folder(Replacement *r, const char *name)
{
    bool is_written = write_unnamed(r);
    if (!is_written && errno != ENOSPC && errno != EDQUOT && errno != EFBIG && errno != EIO)
        is_written = write_named(r);
    if (is_written && renameat(r->folder, r->temporary, r->folder, name) == 0) {
        int folder = r->is_durable ? openat(r->folder, ".", O_RDONLY | O_CLOEXEC) : -1;
        if (folder >= 0)
            close_after(folder, fsync(folder) == 0);
        return true;
    }
    int error = errno;
    unlinkat(r->folder, r->temporary, 0);
    errno = error;
    return false;
}

/* Moves from r->folder to that of `path`, and gives the last part of the path; or NULL. */
static char *enter_folder(Replacement *r, char *path)
{
    char *slash = strrchr(path, '/');
    if (slash)
        *slash = 0;
    const char *name = !slash ? "." : slash == path ? "/" : path;
    int folder = openat(r->folder, name, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (r->folder >= 0)
        close_after(r->folder, false);
    r->folder = folder;
    return folder < 0 ? NULL : slash ? slash + 1 : path;
}

/* A symbolic link stays, and the file that it leads to is replaced. */
static bool replace(Replacement *r, char *path)
{
    char links[2][PATH_MAX];
    for (int i = 0; i < MOST_LINKS; i++) {
        const char *name = enter_folder(r, path);
        if (!name)
            return false;
        path = links[i % 2];
        ssize_t length = readlinkat(r->folder, name, path, PATH_MAX - 1);
        if (length < 0)
            return close_after(r->folder, replace_in_folder(r, name));
        path[length] = 0;
    }
    errno = ELOOP;
    return close_after(r->folder, false);
}

bool setl_replace_file(char *path, const char *bytes, size_t length)
{
    struct stat old;
    Draft content = {.bytes = (char *)bytes, .length = length};
    return replace(&(Replacement){&content, true, stat(path, &old) ? NULL : &old, AT_FDCWD, ""},
                   path);
}

static bool names_descriptor(const char *path)
{
    return strncmp(path, "/dev/std", strlen("/dev/std")) == 0 ||
           strncmp(path, "/dev/fd/", strlen("/dev/fd/")) == 0 ||
           strncmp(path, "/proc/", strlen("/proc/")) == 0;
}

static bool write_path(char *path, const Draft *content, bool is_durable)
{
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && (!S_ISREG(old.st_mode) || names_descriptor(path))) {
        setl_stream_auto_flush_all();
        int fd = (int)INTERRUPTIBLY(open(path, O_WRONLY | O_APPEND | O_CLOEXEC | O_NOCTTY));
        return fd >= 0 && close_after(fd, write_all(fd, content));
    }
    if (exists && faccessat(AT_FDCWD, path, W_OK, AT_EACCESS))
        return false;
    return replace(&(Replacement){content, is_durable, exists ? &old : NULL, AT_FDCWD, ""}, path);
}

void setl_write_target(const char *who, Value target, Draft *draft, bool is_durable)
{
    if (!setl_holds_string(target) && !setl_is_small(target))
        setl_fault_operand(0, target, "%s needs a path or an open stream", who);
    Stream *stream = setl_stream_find(who, target, CAN_WRITE);
    if (setl_is_small(target) || (stream && setl_stream_can(stream, CAN_WRITE))) {
        stream = setl_output_begin(who, target);
        setl_stream_write(stream, draft->bytes, draft->length);
        setl_output_end(stream);
    } else {
        char *path = setl_need_c_string(who, 0, target);
        setl_check_open_allowed(target, MODE_WRITE);
        if (!write_path(path, draft, is_durable)) {
            const char *cause = strerror(errno);
            setl_fault("%s: %s cannot write it: %s", setl_string_to_c(target), who, cause);
        }
    }
    setl_draft_discard(draft);
}
