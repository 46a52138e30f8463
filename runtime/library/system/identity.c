/* Who a process is: its own, user, group and session numbers, and its terminal. */
#include <sys/ioctl.h>
#include <unistd.h>

#include "runtime/library/arguments.h"
#include "runtime/library/error.h"
#include "runtime/library/stream/restricted.h"

#define GETTER(name)               \
    Value setl_##name(void)        \
    {                              \
        return setl_small(name()); \
    }

GETTER(getpid)
GETTER(getppid)
GETTER(getpgrp)
GETTER(getuid)
GETTER(geteuid)
GETTER(getgid)
GETTER(getegid)

#define SETTER(name)                                                                     \
    Value setl_##name(Value id)                                                          \
    {                                                                                    \
        return setl_outcome(name((id_t)setl_need_between(#name, 0, id, 0, (id_t) - 1))); \
    }

SETTER(setuid)
SETTER(seteuid)
SETTER(setgid)
SETTER(setegid)

/* 0 is this process, the only one that restricted mode may ask about. */
static pid_t need_process(const char *who, Value process)
{
    pid_t pid = process == SETL_ABSENT ? 0 : setl_need_int(who, 0, process);
    if (pid)
        setl_refuse_if_restricted(who, process);
    return pid;
}

Value setl_getsid(Value process)
{
    return setl_number_or_om(getsid(need_process("getsid", process)));
}

Value setl_getpgid(Value process)
{
    return setl_number_or_om(getpgid(need_process("getpgid", process)));
}

Value setl_setsid(void)
{
    return setl_outcome(setsid());
}

Value setl_setpgrp(void)
{
    return setl_outcome(setpgid(0, 0));
}

Value setl_setpgid(Value process, Value group)
{
    pid_t pid = setl_need_int("setpgid", 0, process);
    return setl_outcome(setpgid(pid, setl_need_int("setpgid", 1, group)));
}

Value setl_setctty(Value f)
{
    return setl_outcome(ioctl(setl_stream_descriptor("setctty", f), TIOCSCTTY, 0));
}

Value setl_unsetctty(Value f)
{
    return setl_outcome(ioctl(setl_stream_descriptor("unsetctty", f), TIOCNOTTY));
}

Value setl_tcgetpgrp(Value f)
{
    return setl_number_or_om(tcgetpgrp(setl_stream_descriptor("tcgetpgrp", f)));
}

Value setl_tcsetpgrp(Value f, Value group)
{
    int fd = setl_stream_descriptor("tcsetpgrp", f);
    return setl_outcome(tcsetpgrp(fd, setl_need_int("tcsetpgrp", 1, group)));
}
