/* A libFuzzer target that opens any text in the language server, and asks about some place in
 * it. The errors must be those that the compiler gives without an editor. */
#include "test/fuzz/lsp.h"
#include "test/fuzz/mutate.h"

static const char *const methods[] = {
    "definition", "references", "documentHighlight", "hover",      "signatureHelp",
    "completion", "rename",     "documentSymbol",    "formatting",
};

static void ask(Server *server, const char *method, unsigned line, unsigned character)
{
    char body[256];
    snprintf(
        body, sizeof body,
        "{\"id\": 1, \"method\": \"textDocument/%s\", \"params\": {\"textDocument\": {\"uri\": "
        "\"untitled:a\"}, \"newName\": \"x\", \"position\": {\"line\": %u, \"character\": %u}}}",
        method, line, character);
    size_t before = fuzz_answers;
    fuzz_send(server, body);
    if (fuzz_answers != before + 1)
        abort();
}

static void compare_with_compiler(const Server *server, const Analysis *analysis)
{
    const Source *source = analysis->sources.all.items[0];
    Sources sources = {.arena = arena_new()};
    Diagnostics diagnostics = {.sources = &sources};
    FrontendOptions options = server->options->frontend;
    options.dialect = dialect_of(analysis);
    source_add(&sources, source->name, server->documents->text.bytes,
               server->documents->text.length);
    frontend_compile(&sources, 0, &options, &diagnostics);
    if (diagnostics.error_count != analysis->diagnostics.error_count)
        abort();
    arena_free(sources.arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Server server = fuzz_server();
    server.client.has_nested_symbols = size / COUNT_OF(methods) % 2;
    const char *text = arena_copy(server.arena, data, size);
    char *opening =
        strdup(json_dumps(json_pack("{sss{s{ssso}}}", "method", "textDocument/didOpen", "params",
                                    "textDocument", "uri", "untitled:a", "text", json_text(text)),
                          0));
    fuzz_send(&server, opening);
    free(opening);
    fuzz_publish(&server);
    const Analysis *analysis = server.documents->analysis;
    compare_with_compiler(&server, analysis);

    uint32_t choice = (uint32_t)size * 2654435761U >> 8;
    Span place = {.begin = choice % analysis->sources.all.items[0]->length};
    Position position = source_position(&analysis->sources, place);
    ask(&server, methods[size % COUNT_OF(methods)], position.line - 1, position.column - 1);
    server_free(&server);
    return 0;
}
