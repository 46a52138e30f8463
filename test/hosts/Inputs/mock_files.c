/* Linked into a program, this has it look for the kernel's files of control groups under mock/. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <limits.h>
#include <mntent.h>
#include <stdio.h>

static const char *mocked(const char *path)
{
    static char moved[PATH_MAX];
    snprintf(moved, sizeof moved, "mock/%s", path);
    return moved;
}

int open(const char *path, int flags, ...)
{
    return openat(AT_FDCWD, mocked(path), flags, 0666);
}

FILE *setmntent(const char *path, const char *mode)
{
    return fopen(mocked(path), mode);
}
