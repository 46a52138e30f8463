/* Bare file descriptors, with no buffers. */
#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

#include "runtime/library/arguments.h"
#include "runtime/library/draft.h"
#include "runtime/library/error.h"

static Value pair_or_om(int result, const int *fds)
{
    return setl_succeeded(result) ? setl_pair(setl_small(fds[0]), setl_small(fds[1])) : SETL_OM;
}

Value setl_pipe(void)
{
    int fds[2];
    return pair_or_om(pipe(fds), fds);
}

Value setl_socketpair(void)
{
    int fds[2];
    return pair_or_om(socketpair(AF_UNIX, SOCK_STREAM, 0, fds), fds);
}

Value setl_dup(Value fd)
{
    return setl_number_or_om(dup(setl_need_descriptor("dup", 0, fd)));
}

Value setl_dup2(Value from, Value to)
{
    int old = setl_need_descriptor("dup2", 0, from);
    return setl_number_or_om(dup2(old, setl_need_descriptor("dup2", 1, to)));
}

Value setl_sys_read(Value fd, Value count)
{
    int source = setl_need_descriptor("sys_read", 0, fd);
    size_t most = setl_need_count("sys_read", 1, count);
    Draft draft;
    setl_draft_start(&draft);
    char *room = setl_draft_extend(&draft, most);
    ssize_t length = INTERRUPTIBLY(read(source, room, most));
    Value text = setl_succeeded(length) ? setl_string(room, (size_t)length) : SETL_OM;
    setl_draft_discard(&draft);
    return text;
}

Value setl_sys_write(Value fd, Value string)
{
    int target = setl_need_descriptor("sys_write", 0, fd);
    StringView text;
    setl_need_string("sys_write", 1, string, &text);
    ssize_t length = TEMP_FAILURE_RETRY(write(target, text.bytes, text.length));
    setl_succeeded(length);
    return setl_small(length);
}
