/* Linked into a program, this has the system refuse every worker. */
#include <errno.h>

long syscall(long number, ...)
{
    (void)number;
    errno = EAGAIN;
    return -1;
}
