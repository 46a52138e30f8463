/* The table of modes. */
#include "runtime/library/stream/mode.h"

#include <fcntl.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>
#include <sys/socket.h>

enum { TWO_WAY = CAN_READ | CAN_WRITE, DIRECT = TWO_WAY | CAN_SEEK };

const Mode setl_modes[MODE_COUNT] = {
    [MODE_READ] = {"r", MEDIUM_FILE, CAN_READ | CAN_SEEK, O_RDONLY,
                   "rb input text text-in coded coded-in binary binary-in"},
    [MODE_WRITE] = {"w", MEDIUM_FILE, CAN_WRITE | CAN_SEEK, O_WRONLY | O_CREAT | O_TRUNC,
                    "wb output print text-out coded-out binary-out"},
    [MODE_NEW] = {"n", MEDIUM_FILE, CAN_WRITE | CAN_SEEK, O_WRONLY | O_CREAT | O_EXCL,
                  "nb new new-w new-text new-coded new-binary text-new coded-new binary-new"},
    [MODE_APPEND] = {"a", MEDIUM_FILE, CAN_WRITE, O_WRONLY | O_CREAT | O_APPEND,
                     "ab append output-append print-append text-append coded-append binary-append"},
    [MODE_UPDATE] = {"r+", MEDIUM_FILE, DIRECT, O_RDWR,
                     "rb+ r+b direct direct-binary binary-direct random random-binary "
                     "binary-random"},
    [MODE_WRITE_UPDATE] = {"w+", MEDIUM_FILE, DIRECT, O_RDWR | O_CREAT | O_TRUNC, "wb+ w+b"},
    [MODE_NEW_UPDATE] = {"n+", MEDIUM_FILE, DIRECT, O_RDWR | O_CREAT | O_EXCL,
                         "nb+ n+b new+ new-r+ new-w+ new-direct new-direct-binary "
                         "new-binary-direct new-random new-random-binary new-binary-random "
                         "direct-new direct-binary-new binary-direct-new random-new "
                         "random-binary-new binary-random-new"},
    [MODE_APPEND_UPDATE] = {"a+", MEDIUM_FILE, DIRECT, O_RDWR | O_CREAT | O_APPEND, "ab+ a+b"},
    [MODE_TWO_WAY] = {"rw", MEDIUM_FILE, TWO_WAY, O_RDWR,
                      "read-write input-output two-way twoway bidirectional"},
    [MODE_PIPE_FROM] = {"pipe-from", MEDIUM_COMMAND, CAN_READ, 0, "pipe-in"},
    [MODE_PIPE_TO] = {"pipe-to", MEDIUM_COMMAND, CAN_WRITE, 0, "pipe-out"},
    [MODE_PUMP] = {"pump", MEDIUM_COMMAND, TWO_WAY, 0, ""},
    [MODE_TTY_PUMP] = {"tty-pump", MEDIUM_COMMAND, TWO_WAY, 0, "line-pump"},
    [MODE_TCP_CLIENT] = {"tcp-client", MEDIUM_INTERNET, TWO_WAY, SOCK_STREAM,
                         "socket client-socket tcp-client-socket"},
    [MODE_TCP_SERVER] = {"tcp-server", MEDIUM_INTERNET, CAN_ACCEPT, SOCK_STREAM,
                         "server-socket tcp-server-socket"},
    [MODE_TCP_PEER] = {"tcp-peer", MEDIUM_INTERNET, TWO_WAY, SOCK_STREAM, ""},
    [MODE_UDP_CLIENT] = {"udp-client", MEDIUM_INTERNET, CAN_SEND | CAN_RECEIVE, SOCK_DGRAM,
                         "udp-client-socket"},
    [MODE_UDP_SERVER] = {"udp-server", MEDIUM_INTERNET, CAN_SERVE, SOCK_DGRAM, "udp-server-socket"},
    [MODE_UNIX_CLIENT] = {"unix-client", MEDIUM_LOCAL_SOCKET, TWO_WAY, SOCK_STREAM,
                          "unix-stream-client unix-client-socket"},
    [MODE_UNIX_SERVER] = {"unix-server", MEDIUM_LOCAL_SOCKET, CAN_ACCEPT, SOCK_STREAM,
                          "unix-stream-server unix-server-socket"},
    [MODE_UNIX_PEER] = {"unix-peer", MEDIUM_LOCAL_SOCKET, TWO_WAY, SOCK_STREAM, ""},
    [MODE_UNIX_DATAGRAM_CLIENT] = {"unix-datagram-client", MEDIUM_LOCAL_SOCKET, CAN_SEND,
                                   SOCK_DGRAM, ""},
    [MODE_UNIX_DATAGRAM_SERVER] = {"unix-datagram-server", MEDIUM_LOCAL_SOCKET, CAN_SERVE,
                                   SOCK_DGRAM, ""},
    [MODE_SIGNAL] = {"signal", MEDIUM_SIGNAL, CAN_READ, 0, "signal-in"},
    [MODE_IGNORE] = {"ignore", MEDIUM_SIGNAL, 0, 0, "ignore-signal signal-ignore"},
    [MODE_DEFAULT] = {"default", MEDIUM_SIGNAL, 0, 0, "default-signal signal-default"},
    [MODE_TIMER] = {"real-ms", MEDIUM_TIMER, CAN_READ, 0, ""},
};

static bool has_word(const char *words, const char *word)
{
    while (*words) {
        size_t length = strcspn(words, " ");
        if (strncasecmp(words, word, length) == 0 && !word[length])
            return true;
        words += length + (words[length] == ' ');
    }
    return false;
}

ModeId setl_mode_named(const char *name)
{
    for (ModeId id = MODE_NONE + 1; id < MODE_COUNT; id++)
        if (has_word(setl_modes[id].name, name) || has_word(setl_modes[id].synonyms, name))
            return id;
    return MODE_NONE;
}
