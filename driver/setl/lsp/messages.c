/* JSON-RPC: checks each message, hands it to its method, and sends the answer. */
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "driver/setl/lsp/server.h"

enum { LOG_WARNING = 2, HOVER_PATIENCE_MS = 2000 };

enum {
    NOTICE = 1,   /* it has no answer */
    DOCUMENT = 2, /* it is about an open one */
    POSITION = 4, /* and a place in that */
    CHANGES = 8,  /* what waits must be answered first */
};

typedef struct {
    const char *name;
    Handler *handler;
    unsigned traits;
    int64_t (*patience)(Request *request); /* for how many milliseconds it would wait for facts */
} Method;

static Handler on_cancel;

static int64_t until_they_come(Request *request)
{
    (void)request;
    return INT32_MAX;
}

static int64_t if_on_a_name(Request *request)
{
    const Mention *mention = mention_at(request->analysis, request->offset);
    return mention && mention->entity->kind <= ENTITY_OPERATOR ? HOVER_PATIENCE_MS : 0;
}

static const Method methods[] = {
    {"initialize", on_initialize, 0, NULL},
    {"initialized", on_initialized, NOTICE, NULL},
    {"shutdown", on_shutdown, CHANGES, NULL},
    {"exit", on_exit_notice, NOTICE, NULL},
    {"$/cancelRequest", on_cancel, NOTICE, NULL},
    {"workspace/didChangeWorkspaceFolders", on_folders_changed, NOTICE, NULL},
    {"workspace/didChangeWatchedFiles", on_files_changed, NOTICE, NULL},
    {"textDocument/didSave", on_files_changed, NOTICE, NULL},
    {"textDocument/didOpen", on_open, NOTICE | CHANGES, NULL},
    {"textDocument/didChange", on_change, NOTICE | DOCUMENT | CHANGES, NULL},
    {"textDocument/didClose", on_close, NOTICE | DOCUMENT | CHANGES, NULL},
    {"textDocument/definition", on_definition, DOCUMENT | POSITION, NULL},
    {"textDocument/declaration", on_declaration, DOCUMENT | POSITION, NULL},
    {"textDocument/references", on_references, DOCUMENT | POSITION, NULL},
    {"textDocument/documentHighlight", on_highlight, DOCUMENT | POSITION, NULL},
    {"textDocument/prepareRename", on_prepare_rename, DOCUMENT | POSITION, NULL},
    {"textDocument/rename", on_rename, DOCUMENT | POSITION, NULL},
    {"textDocument/hover", on_hover, DOCUMENT | POSITION, if_on_a_name},
    {"textDocument/signatureHelp", on_signature_help, DOCUMENT | POSITION, NULL},
    {"textDocument/completion", on_completion, DOCUMENT | POSITION, NULL},
    {"completionItem/resolve", on_resolve_completion, 0, NULL},
    {"textDocument/documentSymbol", on_outline, DOCUMENT, NULL},
    {"textDocument/inlayHint", on_inlay_hints, DOCUMENT, until_they_come},
    {"textDocument/formatting", on_formatting, DOCUMENT, NULL},
};

int64_t milliseconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

void server_renew_arena(Server *server)
{
    if (server->arena)
        arena_free(server->arena);
    server->arena = arena_new();
    json_live_in(server->arena);
}

/* Sending */

static void send_message(Server *server, json_t *message)
{
    json_object_set_new(message, "jsonrpc", json_string("2.0"));
    const char *body = json_dumps(message, JSON_COMPACT);
    if (!body)
        return;
    const char *whole =
        arena_format(server->arena, "Content-Length: %zu\r\n\r\n%s", strlen(body), body);
    server->send(whole, strlen(whole));
}

void server_notify(Server *server, const char *method, json_t *params)
{
    send_message(server, json_pack("{ssso}", "method", method, "params", params));
}

void server_ask(Server *server, const char *method, json_t *params)
{
    send_message(server, json_pack("{sIssso*}", "id", ++server->requests_sent, "method", method,
                                   "params", params));
}

void server_log(Server *server, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    json_t *text = json_text(arena_format_list(server->arena, format, arguments));
    va_end(arguments);
    server_notify(server, "window/logMessage",
                  json_pack("{siso}", "type", LOG_WARNING, "message", text));
}

static void send_error(Server *server, json_t *id, int code, const char *problem)
{
    send_message(server, json_pack("{sO?s{siso}}", "id", id, "error", "code", code, "message",
                                   json_text(problem)));
}

json_t *refuse_request(Request *request, int error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    request->error = error;
    request->problem = arena_format_list(request->arena, format, arguments);
    va_end(arguments);
    return NULL;
}

/* Waiting for facts */

static void wait_for_facts(Request *request, const json_t *message, int64_t patience)
{
    Waiting *waiting = lasting_memory(sizeof *waiting), **end = &request->server->waiting;
    const char *text = json_dumps(message, JSON_COMPACT);
    buffer_append(&waiting->message, text, strlen(text));
    waiting->id = lasting_text(json_dumps(json_at(message, "id"), JSON_ENCODE_ANY));
    waiting->document = request->document;
    waiting->deadline = milliseconds_now() + patience;
    while (*end)
        end = &(*end)->next;
    *end = waiting;
}

/* Takes it off the list, and gives its message. */
static json_t *end_waiting(Waiting **link)
{
    Waiting *waiting = *link;
    json_t *message = json_parse(waiting->message.bytes, waiting->message.length, NULL);
    *link = waiting->next;
    buffer_free(&waiting->message);
    free(waiting->id);
    free(waiting);
    return message;
}

static json_t *on_cancel(Request *request)
{
    const char *id = json_dumps(json_at(request->params, "id"), JSON_ENCODE_ANY);
    Waiting **link = &request->server->waiting;
    while (id && *link && strcmp((*link)->id, id) != 0)
        link = &(*link)->next;
    if (id && *link)
        send_error(request->server, json_at(end_waiting(link), "id"), ERROR_CANCELLED,
                   "the request was cancelled");
    return NULL;
}

/* Receiving */

static const Method *method_named(const char *name, bool is_notice)
{
    for (const Method *method = methods; method < methods + COUNT_OF(methods); method++)
        if (!strcmp(method->name, name) && is_notice == (bool)(method->traits & NOTICE))
            return method;
    return NULL;
}

static void check_state(Request *request, const Method *method)
{
    const Server *server = request->server;
    if (method->handler == on_exit_notice)
        return;
    if (server->state == SERVER_SHUT_DOWN)
        refuse_request(request, ERROR_INVALID_REQUEST, "the server has been shut down");
    else if (server->state == SERVER_NEW && method->handler != on_initialize)
        refuse_request(request, ERROR_NOT_INITIALIZED, "'initialize' must come first");
    else if (server->state == SERVER_RUNNING && method->handler == on_initialize)
        refuse_request(request, ERROR_INVALID_REQUEST, "'initialize' can come only once");
}

static void find_subject(Request *request, unsigned traits)
{
    const char *uri = json_string_at(request->params, "textDocument.uri");
    request->document = uri ? document_at(request->server, uri) : NULL;
    if (!request->document) {
        refuse_request(request, ERROR_INVALID_PARAMS, "%s is not open", uri ? uri : "the document");
        return;
    }
    if (traits & NOTICE)
        return;
    document_check_disk(request->server, request->document);
    document_refresh(request->server, request->document);
    Analysis *analysis = request->analysis = request->document->analysis;
    if (traits & POSITION &&
        !offset_of_position(lines_of_source(analysis, analysis->focus),
                            json_at(request->params, "position"), &request->offset))
        refuse_request(request, ERROR_INVALID_PARAMS, "a position needs a line and a character");
}

static void call_method(Server *server, const Method *method, const json_t *message, bool may_wait)
{
    Request request = {server, server->arena, .params = json_at(message, "params")};
    check_state(&request, method);
    if (!request.error && method->traits & CHANGES)
        answer_waiting(server, INT64_MAX);
    if (!request.error && method->traits & DOCUMENT)
        find_subject(&request, method->traits);
    bool lacks_facts = !request.error && request.document && request.document->needs_facts;
    int64_t patience = may_wait && lacks_facts && method->patience ? method->patience(&request) : 0;
    if (patience) {
        wait_for_facts(&request, message, patience);
        return;
    }
    json_t *result = request.error ? NULL : method->handler(&request), *id = json_at(message, "id");
    if (id && request.error)
        send_error(server, id, request.error, request.problem);
    else if (id)
        send_message(server, json_pack("{sOso?}", "id", id, "result", result));
    else if (request.error && server->state == SERVER_RUNNING)
        server_log(server, "%s was ignored: %s", method->name, request.problem);
}

void answer_waiting(Server *server, int64_t now)
{
    for (Waiting **link = &server->waiting; *link;) {
        const Document *document = (*link)->document;
        if ((document->needs_facts || document->is_stale) && (*link)->deadline > now) {
            link = &(*link)->next;
            continue;
        }
        json_t *message = end_waiting(link);
        call_method(server, method_named(json_string_at(message, "method"), false), message, false);
    }
}

static void handle(Server *server, const char *body, size_t length)
{
    json_error_t error;
    json_t *message = json_parse(body, length, &error), *id = json_at(message, "id");
    const char *name = json_string_at(message, "method");
    bool has_sound_id = json_is_integer(id) || json_is_string(id);
    const Method *method = name ? method_named(name, !id) : NULL;
    if (!message)
        send_error(server, NULL, ERROR_PARSE,
                   arena_format(server->arena, "at byte %d: %s", error.position, error.text));
    else if (!name && (json_at(message, "result") || json_at(message, "error")))
        return;
    else if (!name || (id && !has_sound_id))
        send_error(server, has_sound_id ? id : NULL, ERROR_INVALID_REQUEST,
                   "a message needs a method, and its id must be an integer or a string");
    else if (method)
        call_method(server, method, message, true);
    else if (id)
        send_error(server, id, ERROR_NO_METHOD,
                   arena_format(server->arena, "there is no request '%s'", name));
}

void server_receive(Server *server, const void *bytes, size_t length)
{
    reader_feed(&server->reader, bytes, length);
    for (const char *body; !server->has_exited && (body = reader_next(&server->reader, &length));) {
        server_renew_arena(server);
        handle(server, body, length);
    }
}

void server_free(Server *server)
{
    server_renew_arena(server);
    while (server->waiting)
        end_waiting(&server->waiting);
    while (server->documents)
        document_free(server, server->documents);
    buffer_free(&server->reader.input);
    buffer_free(&server->folders);
    arena_free(server->arena);
}
