/* What the targets for the language server share. Whatever comes in, all that goes out must be
 * framed JSON. The server is restricted, so that an input can read no file, and starts no child. */
#ifndef SETL_FUZZ_LSP_H
#define SETL_FUZZ_LSP_H

#include <stdlib.h>
#include <string.h>

#include "driver/setl/lsp/server.h"

static size_t fuzz_answers;

static inline void fuzz_check_output(const char *bytes, size_t length)
{
    char *body;
    size_t stated = strtoul(bytes + strlen("Content-Length: "), &body, 10);
    body += strlen("\r\n\r\n");
    const json_t *message = json_loadb(body, stated, JSON_ALLOW_NUL, NULL);
    if (body + stated != bytes + length || !message)
        abort();
    fuzz_answers += json_at(message, "result") || json_at(message, "error");
}

static inline void fuzz_send(Server *server, const char *body)
{
    char header[64];
    server_receive(
        server, header,
        (size_t)snprintf(header, sizeof header, "Content-Length: %zu\r\n\r\n", strlen(body)));
    server_receive(server, body, strlen(body));
}

static inline Server fuzz_server(void)
{
    static const CompileOptions options = {.frontend.restricted = true};
    Server server = {&options, fuzz_check_output};
    fuzz_send(&server, "{\"id\": 0, \"method\": \"initialize\"}");
    return server;
}

/* What the server's loop does when no message is waiting. */
static inline void fuzz_publish(Server *server)
{
    for (Document *document = server->documents; document; document = document->next) {
        document_refresh(server, document);
        publish_diagnostics(server, document);
    }
}

#endif
