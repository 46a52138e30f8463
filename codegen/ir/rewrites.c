#include "codegen/ir/rewrites.h"

#include <errno.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static const char *const names[] = {
#define REWRITE(id, name) name,
#include "codegen/ir/rewrites.def"
#undef REWRITE
};

static FILE *trace;

/* Each line is one write at the end of the file, so several compilers can share it. */
static void open_trace(void)
{
    const char *path = getenv("SETL_TRACE_REWRITES");
    if (!path || !*path)
        return;
    trace = fopen(path, "ae");
    if (trace)
        setvbuf(trace, NULL, _IOLBF, 0);
    else
        fprintf(stderr, "warning: cannot trace rewrites in %s: %s\n", path, strerror(errno));
}

void note_rewrite_at(const IrModule *module, Rewrite rewrite, Span span)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, open_trace);
    if (trace)
        fprintf(trace, "%s %" PRIu32 "\n", names[rewrite],
                span.end ? source_line(module->program->sources, span) : 0);
}
