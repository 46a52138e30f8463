/* The names that stand for small integers. */
#include <sys/socket.h>
#include <unistd.h>

#include "runtime/builtins.h"
#include "runtime/library/stream/stream.h"

#define CONSTANT(symbol, number)   \
    Value symbol(void)             \
    {                              \
        return setl_small(number); \
    }

CONSTANT(setl_stdin, STDIN_FILENO)
CONSTANT(setl_stdout, STDOUT_FILENO)
CONSTANT(setl_stderr, STDERR_FILENO)
CONSTANT(setl_seek_set, SEEK_SET)
CONSTANT(setl_seek_cur, SEEK_CUR)
CONSTANT(setl_seek_end, SEEK_END)
CONSTANT(setl_close_await, CLOSE_AWAIT)
CONSTANT(setl_close_autoreap, CLOSE_AUTOREAP)
CONSTANT(setl_close_zombie, CLOSE_ZOMBIE)
CONSTANT(setl_shut_rd, SHUT_RD)
CONSTANT(setl_shut_wr, SHUT_WR)
CONSTANT(setl_shut_rdwr, SHUT_RDWR)
