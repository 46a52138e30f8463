/* An output is written beside its destination under another name, and renamed once everything has
 * succeeded. */
#include "driver/setlc/files.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/common/options.h"

typedef struct Scratch {
    const char *path;
    const char *destination; /* NULL for a temporary */
    struct Scratch *next;
} Scratch;

typedef struct {
    const char *path;
    struct stat status;
} ProtectedFile;

static Scratch *volatile scratches;
static LIST(ProtectedFile) inputs;

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_suffix(const char *path)
{
    const char *dot = strrchr(path_name(path), '.');
    return dot ? dot : path + strlen(path);
}

const char *path_folder(Arena *arena, const char *path)
{
    size_t length = (size_t)(path_name(path) - path);
    return length == 0 ? "." : arena_copy(arena, path, length == 1 ? 1 : length - 1);
}

const char *path_with_suffix(Arena *arena, const char *path, const char *suffix)
{
    return arena_format(arena, "%.*s%s", (int)(path_suffix(path) - path), path, suffix);
}

char *read_file(Arena *arena, const char *path, size_t *size)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return NULL;
    struct stat status;
    size_t capacity = fstat(fileno(file), &status) == 0 ? (size_t)status.st_size : 0;
    char *bytes = arena_allocate(arena, capacity + 1);
    *size = fread(bytes, 1, capacity, file);
    int error = ferror(file) ? errno : 0;
    fclose(file);
    errno = error;
    return error ? NULL : bytes;
}

void protect_input(Arena *arena, const char *path)
{
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode))
        PUSH(arena, inputs, (ProtectedFile){path, status});
}

static void refuse_to_replace_input(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return;
    FOR_EACH (input, inputs)
        if (input.status.st_dev == status.st_dev && input.status.st_ino == status.st_ino)
            command_fail("the output %s would overwrite the input %s", path, input.path);
}

static void remove_scratches(void)
{
    for (const Scratch *scratch = scratches; scratch; scratch = scratch->next)
        unlink(scratch->path);
}

static void remove_scratches_and_die(int number)
{
    remove_scratches();
    signal(number, SIG_DFL);
    raise(number);
}

static void remove_scratches_at_end(void)
{
    static const int signals[] = {SIGHUP, SIGINT, SIGPIPE, SIGTERM, SIGABRT, SIGXFSZ};
    atexit(remove_scratches);
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        if (signal(signals[i], remove_scratches_and_die) == SIG_IGN)
            signal(signals[i], SIG_IGN);
}

static const char *add_scratch(Arena *arena, const char *folder, const char *suffix,
                               const char *destination)
{
    char *path = arena_format(arena, "%s/.setlc-XXXXXX%s", folder, suffix);
    int file = mkstemps(path, (int)strlen(suffix));
    if (file < 0)
        command_fail("cannot write %s: %s", destination ? destination : path, strerror(errno));
    mode_t mask = umask(0);
    umask(mask);
    if (destination)
        fchmod(file, 0666 & ~mask);
    close(file);
    if (!scratches)
        remove_scratches_at_end();
    Scratch *scratch = NEW(arena, Scratch);
    *scratch = (Scratch){path, destination, scratches};
    scratches = scratch;
    return path;
}

const char *stage_output(Arena *arena, const char *path)
{
    refuse_to_replace_input(path);
    if (strcmp(path_suffix(path), ".setl") == 0)
        command_fail("the output %s is named like a SETL source; is a name missing after -o?",
                     path);
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && S_ISDIR(status.st_mode))
        command_fail("cannot write %s: it is a folder", path);
    /* A device or a pipe must stay one, and so must a link such as /dev/stdout. */
    if (exists && !S_ISREG(status.st_mode))
        return path;
    char *target = exists ? realpath(path, NULL) : NULL;
    if (target)
        path = arena_copy(arena, target, strlen(target));
    free(target);
    for (const Scratch *scratch = scratches; scratch; scratch = scratch->next)
        if (scratch->destination && strcmp(scratch->destination, path) == 0)
            command_fail("two outputs would both be written to %s", path);
    return add_scratch(arena, path_folder(arena, path), "", path);
}

static void write_stream(FILE *file, const char *name, const void *bytes, size_t size)
{
    if (!file || fwrite(bytes, 1, size, file) != size || fflush(file) != 0)
        command_fail("cannot write %s: %s", name, strerror(errno));
}

static void write_file(const char *path, const char *name, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wbe");
    write_stream(file, name, bytes, size);
    if (fclose(file) != 0)
        command_fail("cannot write %s: %s", name, strerror(errno));
}

void write_output(Arena *arena, const char *path, const void *bytes, size_t size)
{
    if (strcmp(path, "-") == 0)
        write_stream(stdout, "standard output", bytes, size);
    else
        write_file(stage_output(arena, path), path, bytes, size);
}

const char *write_temporary(Arena *arena, const char *name, const void *bytes, size_t size)
{
    const char *folder = getenv("TMPDIR");
    const char *path = add_scratch(arena, folder && *folder ? folder : "/tmp",
                                   arena_format(arena, "-%.100s", name), NULL);
    write_file(path, path, bytes, size);
    return path;
}

void commit_outputs(void)
{
    for (const Scratch *scratch = scratches; scratch; scratch = scratch->next)
        if (scratch->destination)
            refuse_to_replace_input(scratch->destination);
    for (const Scratch *scratch = scratches; scratch; scratch = scratch->next)
        if (scratch->destination && rename(scratch->path, scratch->destination) != 0)
            command_fail("cannot write %s: %s", scratch->destination, strerror(errno));
}
