/* Finds facts in a child process, so that an edit can stop it and its memory goes with it. */
#include "driver/setl/lsp/facts.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdalign.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_SECONDS = 60, READ_SIZE = 1 << 16 };

const Fact *next_fact(const Buffer *facts, const Fact *fact)
{
    size_t at = fact ? (size_t)((const char *)fact - facts->bytes) + fact->size : 0;
    if (at + sizeof(Fact) > facts->length)
        return NULL;
    fact = (const Fact *)(facts->bytes + at);
    return at + fact->size <= facts->length ? fact : NULL;
}

Span span_for_facts(const Analysis *analysis, Span span)
{
    span = original_span(analysis, span);
    span.source = span.source == analysis->focus ? IN_DOCUMENT : span.source;
    return span;
}

void move_facts(Buffer *facts, const Source *old, const Source *new)
{
    uint32_t shorter = old->length < new->length ? old->length : new->length, head = 0, tail = 0;
    while (head < shorter && old->text[head] == new->text[head])
        head++;
    while (head + tail < shorter &&
           old->text[old->length - tail - 1] == new->text[new->length - tail - 1])
        tail++;
    Buffer kept = {0};
    FOR_EACH_FACT(fact, facts)
    {
        bool is_before = fact->span.end <= head, is_after = fact->span.begin >= old->length - tail;
        if (fact->span.source != IN_DOCUMENT || (!is_before && !is_after))
            continue;
        buffer_append(&kept, fact, fact->size);
        Span *span = &((Fact *)(kept.bytes + kept.length - fact->size))->span;
        span->begin += is_before ? 0 : new->length - old->length;
        span->end += is_before ? 0 : new->length - old->length;
    }
    buffer_free(facts);
    *facts = kept;
}

/* In the child */

static void send_fact(FILE *out, const Analysis *analysis, Fact fact, const char *text)
{
    static const char zeros[alignof(Fact)];
    size_t length = strlen(text), padding = sizeof zeros - length % sizeof zeros;
    fact.size = (uint32_t)(sizeof fact + length + padding);
    fact.span = span_for_facts(analysis, fact.span);
    fwrite(&fact, sizeof fact, 1, out);
    fwrite(text, 1, length, out);
    fwrite(zeros, 1, padding, out);
}

/* Types go first, since they take a fraction of the time. The warnings are those of `--check`,
 * and the remarks those of `--explain`. */
static void send_facts(FILE *out, Analysis *analysis, CodegenOptions options)
{
    options.optimise = true;
    options.debug_info = false;
    options.recoverable = analysis->program->package;
    VariableTypes types = codegen_variable_types(analysis->program, &options);
    FOR_EACH (found, types) {
        send_fact(out, analysis,
                  (Fact){.kind = found.is_whole ? FACT_WHOLE_TYPE : FACT_TYPE, .span = found.span},
                  found.text);
        if (found.layout)
            send_fact(out, analysis, (Fact){.kind = FACT_LAYOUT, .span = found.span}, found.layout);
    }
    fflush(out);

    options.explain = true;
    Diagnostics diagnostics = {.sources = &analysis->sources};
    codegen_build(analysis->program, &options, &diagnostics);
    FOR_EACH (found, diagnostics.all) {
        FactKind kind = found.severity == SEVERITY_REMARK ? FACT_REMARK : FACT_WARNING;
        if (found.severity != SEVERITY_NOTE)
            send_fact(out, analysis, (Fact){.kind = kind, .topic = found.topic, .span = found.span},
                      found.message);
    }
}

__attribute__((noreturn)) static void run_child(const Server *server, Analysis *analysis, int pipe)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setrlimit(RLIMIT_CPU, &(struct rlimit){MOST_SECONDS, MOST_SECONDS});
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    close(STDIN_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    FILE *out = fdopen(pipe, "wb");
    if (!out)
        _exit(1);
    if (analysis->program->main->linkage != LINK_IMPORTED)
        send_facts(out, analysis, server->options->codegen);
    send_fact(out, analysis, (Fact){.kind = FACT_END}, "");
    _exit(fclose(out) != 0);
}

/* In the server */

void worker_start(Server *server, Document *document)
{
    int ends[2] = {-1, -1};
    pid_t pid = pipe2(ends, O_CLOEXEC) ? -1 : fork();
    if (!pid) {
        close(ends[0]);
        run_child(server, document->analysis, ends[1]);
    }
    if (pid > 0) {
        server->worker = (Worker){document, pid, .pipe = ends[0]};
    } else {
        server_log(server, "cannot start a process to infer types: %s", strerror(errno));
        document->needs_facts = false;
        if (ends[0] >= 0)
            close(ends[0]);
    }
    if (ends[1] >= 0)
        close(ends[1]);
}

void worker_stop(Server *server, const Document *document)
{
    Worker *worker = &server->worker;
    if (!document || worker->document != document)
        return;
    kill(worker->pid, SIGKILL);
    while (waitpid(worker->pid, NULL, 0) < 0 && errno == EINTR)
        continue;
    close(worker->pipe);
    buffer_free(&worker->facts);
    worker->document = NULL;
}

static void finish(Server *server, Document *document)
{
    buffer_free(&document->facts);
    document->facts = server->worker.facts;
    server->worker.facts = (Buffer){0};
    worker_stop(server, document);
    document->needs_facts = false;
    document->needs_publishing = true;

    bool is_complete = false;
    FOR_EACH_FACT(fact, &document->facts)
    is_complete = fact->kind == FACT_END;
    if (!is_complete)
        server_log(server, "the optimiser did not finish %s, so types or hints are missing",
                   document->name);
    if (server->client.refreshes_hints)
        server_ask(server, "workspace/inlayHint/refresh", NULL);
}

void worker_read(Server *server)
{
    char bytes[READ_SIZE];
    ssize_t count = read(server->worker.pipe, bytes, sizeof bytes);
    if (count > 0)
        buffer_append(&server->worker.facts, bytes, (size_t)count);
    else if (!count || errno != EINTR)
        finish(server, server->worker.document);
}
