/* The server's loop. Messages come first; errors are found when none is left, and the passes start
 * when typing pauses. */
#include "driver/setl/lsp/lsp.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <unistd.h>

#include "driver/setl/lsp/facts.h"
#include "runtime/core/stack.h"

enum { PAUSE_MS = 200, LONGEST_SLEEP_MS = 60000, READ_SIZE = 1 << 16 };

/* If nobody is listening, there is nothing left to do. */
static void write_output(const char *bytes, size_t length)
{
    while (length) {
        ssize_t count = write(STDOUT_FILENO, bytes, length);
        if (count < 0 && errno == EAGAIN)
            poll(&(struct pollfd){STDOUT_FILENO, POLLOUT, 0}, 1, -1);
        else if (count < 0 && errno != EINTR)
            _exit(1);
        else if (count > 0)
            bytes += count, length -= (size_t)count;
    }
}

static void read_input(Server *server)
{
    char bytes[READ_SIZE];
    ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    if (count > 0)
        server_receive(server, bytes, (size_t)count);
    else if (!count || (errno != EINTR && errno != EAGAIN))
        server->has_exited = true;
}

/* The document that was edited last is the first in the list. */
static Document *next_to_publish(const Server *server)
{
    Document *document = server->documents;
    while (document && !document->is_stale && !document->needs_publishing)
        document = document->next;
    return document;
}

static Document *next_for_passes(const Server *server)
{
    if (server->worker.document)
        return NULL;
    Document *awaited = server->waiting ? server->waiting->document : NULL;
    if (awaited && awaited->needs_facts)
        return awaited;
    Document *document = server->documents;
    while (document && !document->needs_facts)
        document = document->next;
    return document;
}

static int64_t time_for_passes(const Server *server)
{
    return server->waiting ? 0 : server->last_edit + PAUSE_MS;
}

static int time_to_sleep(const Server *server)
{
    if (next_to_publish(server))
        return 0;
    int64_t now = milliseconds_now(), then = now + LONGEST_SLEEP_MS;
    if (next_for_passes(server))
        then = time_for_passes(server);
    for (const Waiting *waiting = server->waiting; waiting; waiting = waiting->next)
        if (waiting->deadline < then)
            then = waiting->deadline;
    return then > now ? (int)(then - now) : 0;
}

static void work(Server *server)
{
    Document *document = next_to_publish(server);
    if (server->waiting && server->worker.document != server->waiting->document)
        worker_stop(server, server->worker.document);
    if (document) {
        document_refresh(server, document);
        publish_diagnostics(server, document);
    } else if (next_for_passes(server) && milliseconds_now() >= time_for_passes(server)) {
        worker_start(server, next_for_passes(server));
    }
    answer_waiting(server, milliseconds_now());
}

static void serve(void *context)
{
    Server *server = context;
    while (!server->has_exited) {
        struct pollfd ends[] = {{STDIN_FILENO, POLLIN, 0},
                                {server->worker.document ? server->worker.pipe : -1, POLLIN, 0}};
        poll(ends, COUNT_OF(ends), time_to_sleep(server));
        server_renew_arena(server);
        if (ends[0].revents) {
            read_input(server);
            continue;
        }
        if (ends[1].revents)
            worker_read(server);
        work(server);
    }
}

int run_language_server(const CompileOptions *options)
{
    if (isatty(STDIN_FILENO))
        fputs("setl: this is a language server, which an editor starts; Ctrl-D ends it\n", stderr);
    signal(SIGPIPE, SIG_IGN);
    command_keep_child_status();
    Server server = {options, write_output, .runs_passes = true};
    setl_on_deep_stack(serve, &server);
    int status = server.state != SERVER_SHUT_DOWN;
    server_free(&server);
    return status;
}
