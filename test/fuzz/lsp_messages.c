/* A libFuzzer target for the language server's reader and its methods. The input is fed as it is,
 * in pieces; and then each of its lines as a message. A sound request must still be answered. */
#include "test/fuzz/lsp.h"

static void feed_in_pieces(Server *server, const uint8_t *data, size_t size)
{
    for (size_t at = 0, piece; at < size; at += piece) {
        piece = 1 + data[at] % 97;
        piece = piece < size - at ? piece : size - at;
        server_receive(server, data + at, piece);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Server server = fuzz_server();
    feed_in_pieces(&server, data, size);
    char *text = strndup((const char *)data, size), *rest = text;
    for (const char *line; (line = strsep(&rest, "\n"));)
        fuzz_send(&server, line);
    free(text);
    fuzz_publish(&server);

    size_t before = fuzz_answers;
    fuzz_send(&server, "{\"id\": 1, \"method\": \"shutdown\"}");
    if (!server.has_exited && fuzz_answers == before)
        abort();
    server_free(&server);
    return 0;
}
