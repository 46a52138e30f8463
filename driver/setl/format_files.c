/* Reads the files that `setl --format` is given, and puts the results in their place. */
#include "driver/setl/format_files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "driver/common/compile.h"
#include "driver/setl/rewrite.h"
#include "frontend/format/format.h"
#include "runtime/core/stack.h"

typedef struct {
    const RunOptions *options;
    const char *path;
    Arena *arena;
    bool is_in_order;
} Job;

static void report(const Job *job, const char *verb, const char *cause)
{
    fprintf(stderr, "%s: error: cannot %s %s: %s\n", program_invocation_short_name, verb, job->path,
            cause);
}

static bool is_standard_input(const Job *job)
{
    return strcmp(job->path, "-") == 0;
}

static Chars read_saved(const Job *job)
{
    int fd = is_standard_input(job) ? dup(STDIN_FILENO) : open(job->path, O_RDONLY | O_CLOEXEC);
    Chars saved = fd < 0 ? (Chars){0} : read_descriptor(job->arena, fd);
    if (!saved.bytes)
        report(job, "read", strerror(errno));
    if (fd >= 0)
        close(fd);
    return saved;
}

static bool are_same(Chars a, Chars b)
{
    return a.length == b.length && memcmp(a.bytes, b.bytes, a.length) == 0;
}

static Chars format(const Job *job, Chars saved)
{
    Sources sources = {.arena = job->arena};
    Diagnostics diagnostics = {.sources = &sources};
    const char *name = is_standard_input(job) ? "<stdin>" : job->path;
    uint32_t index = source_add(&sources, name, saved.bytes, saved.length);
    sources.all.items[index]->is_file = !is_standard_input(job);
    Chars result =
        format_saved(&sources, index, saved, &job->options->compile.frontend, &diagnostics);
    diagnostics_print(&diagnostics, stderr, false);
    return result;
}

/* A filter hands on what it cannot format, since an editor may put its output in the text's place.
 */
static void format_file(void *context)
{
    Job *job = context;
    Chars saved = read_saved(job);
    if (!saved.bytes)
        return;
    Chars result = format(job, saved);
    job->is_in_order = result.bytes;
    result = result.bytes ? result : saved;
    if (is_standard_input(job) && !job->options->only_checks) {
        fwrite(result.bytes, 1, result.length, stdout);
    } else if (are_same(result, saved)) {
        return;
    } else if (job->options->only_checks) {
        puts(job->path);
        job->is_in_order = false;
    } else {
        const char *cause = rewrite_file(job->arena, job->path, saved, result);
        if (cause)
            report(job, "rewrite", cause);
        job->is_in_order = !cause;
    }
}

int format_files(const RunOptions *options)
{
    if (!options->files.count)
        command_fail("--format needs files, or - for standard input");
    bool is_in_order = true;
    FOR_EACH (path, options->files) {
        Job job = {options, path, arena_new(), false};
        setl_on_deep_stack(format_file, &job);
        is_in_order &= job.is_in_order;
        arena_free(job.arena);
    }
    if (fflush(stdout) || ferror(stdout))
        command_fail("cannot write to standard output: %s", strerror(errno));
    return !is_in_order;
}
