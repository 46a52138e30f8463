/* The start and end of a session: what each side can do, and where the workspace is. */
#include <string.h>

#include "driver/setl/lsp/server.h"

enum { SYNC_INCREMENTAL = 2 };

static const char *const encodings[] = {
    [UNITS_UTF16] = "utf-16", [UNITS_UTF8] = "utf-8", [UNITS_UTF32] = "utf-32"};

/* The client lists them as it prefers them. */
static Units choose_units(const json_t *offered)
{
    for (size_t i = 0; i < json_array_size(offered); i++) {
        const char *name = json_string_value(json_array_get(offered, i));
        for (Units units = 0; name && units < COUNT_OF(encodings); units++)
            if (!strcmp(name, encodings[units]))
                return units;
    }
    return UNITS_UTF16;
}

static void set_folder(Server *server, const char *uri, bool is_wanted)
{
    const char *path = uri ? path_of_uri(server->arena, uri) : NULL;
    if (!path)
        return;
    Buffer *folders = &server->folders;
    size_t at = 0, size = strlen(path) + 1;
    while (at < folders->length && strcmp(folders->bytes + at, path) != 0)
        at += strlen(folders->bytes + at) + 1;
    buffer_splice(folders, at, at < folders->length ? at + size : at, path, is_wanted ? size : 0);
}

static void set_folders(Server *server, const json_t *folders, bool are_wanted)
{
    for (size_t i = 0; i < json_array_size(folders); i++)
        set_folder(server, json_string_at(json_array_get(folders, i), "uri"), are_wanted);
}

json_t *on_folders_changed(Request *request)
{
    set_folders(request->server, json_at(request->params, "event.removed"), false);
    set_folders(request->server, json_at(request->params, "event.added"), true);
    return on_files_changed(request);
}

static void note_client(Server *server, const json_t *can)
{
    const json_t *text = json_at(can, "textDocument");
    server->client.units = choose_units(json_at(can, "general.positionEncodings"));
    server->client.has_markdown = json_lists(json_at(text, "hover.contentFormat"), "markdown");
    server->client.has_nested_symbols =
        json_is_true(json_at(text, "documentSymbol.hierarchicalDocumentSymbolSupport"));
    server->client.has_inlay_hints = json_is_object(json_at(text, "inlayHint"));
    server->client.refreshes_hints =
        json_is_true(json_at(can, "workspace.inlayHint.refreshSupport"));
    server->client.renames_files =
        json_lists(json_at(can, "workspace.workspaceEdit.resourceOperations"), "rename");
    server->client.watches_files =
        json_is_true(json_at(can, "workspace.didChangeWatchedFiles.dynamicRegistration"));
}

static json_t *capabilities(const Server *server)
{
    static const char *const plain[] = {
        "definitionProvider",        "declarationProvider",        "referencesProvider",
        "documentHighlightProvider", "documentSymbolProvider",     "hoverProvider",
        "inlayHintProvider",         "documentFormattingProvider",
    };
    json_t *can =
        json_pack("{ss s{sbsisb} s{sb} s{sbs[s]} s{s[ss]} s{s{sbsb}}}", "positionEncoding",
                  encodings[server->client.units], "textDocumentSync", "openClose", true, "change",
                  SYNC_INCREMENTAL, "save", true, "renameProvider", "prepareProvider", true,
                  "completionProvider", "resolveProvider", true, "triggerCharacters", ".",
                  "signatureHelpProvider", "triggerCharacters", "(", ",", "workspace",
                  "workspaceFolders", "supported", true, "changeNotifications", true);
    for (size_t i = 0; i < COUNT_OF(plain); i++)
        json_object_set_new(can, plain[i], json_true());
    return can;
}

json_t *on_initialize(Request *request)
{
    Server *server = request->server;
    note_client(server, json_at(request->params, "capabilities"));
    set_folder(server, json_string_at(request->params, "rootUri"), true);
    set_folders(server, json_at(request->params, "workspaceFolders"), true);
    server->state = SERVER_RUNNING;
    return json_pack("{sos{ssss}}", "capabilities", capabilities(server), "serverInfo", "name",
                     "setl", "version", SETL_VERSION);
}

json_t *on_initialized(Request *request)
{
    if (request->server->client.watches_files)
        server_ask(request->server, "client/registerCapability",
                   json_pack("{s[{sssss{s[{ss}]}}]}", "registrations", "id", "files", "method",
                             "workspace/didChangeWatchedFiles", "registerOptions", "watchers",
                             "globPattern", "**/*.{setl,stl,inc,h}"));
    return NULL;
}

json_t *on_shutdown(Request *request)
{
    while (request->server->documents)
        document_free(request->server, request->server->documents);
    request->server->state = SERVER_SHUT_DOWN;
    return NULL;
}

json_t *on_exit_notice(Request *request)
{
    request->server->has_exited = true;
    return NULL;
}
