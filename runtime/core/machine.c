/* Finding the limits of control groups. /proc/self/cgroup names the process's group in each
 * hierarchy, and the limit of any group above that binds it too, as under Slurm and systemd.
 *
 * A container may have its own group mounted as the top, while the name is still the host's. The
 * groups on the way up are then missing, and the top has the limit. */
#include "runtime/core/machine.h"

#include <fcntl.h>
#include <limits.h>
#include <mntent.h>
#include <sched.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Gives the limit that a group's folder sets, 0 if it sets none, or -1 if it has no such file. */
typedef double ReadLimit(const char *folder);

typedef struct {
    const char *usual_mount;
    const char *file_system;
    const char *controller; /* NULL in version 2, where any mount will do */
    ReadLimit *read_limit;
} Hierarchy;

/* Reads the start of a file as a string. False if there is none. */
static bool read_text(const char *path, char *text, size_t room)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    ssize_t length = read(file, text, room - 1);
    close(file);
    text[length > 0 ? length : 0] = 0;
    return length > 0;
}

/* The number that a file starts with, which is 0 for "max" and for -1, and the one after it. */
static double read_numbers(const char *folder, const char *file, double *second)
{
    char path[PATH_MAX], text[64], *rest;
    if (snprintf(path, sizeof path, "%s/%s", folder, file) >= PATH_MAX ||
        !read_text(path, text, sizeof text))
        return -1;
    double first = (double)strtoull(text, &rest, 10);
    if (second)
        *second = (double)strtoull(rest, NULL, 10);
    return *text == '-' ? 0 : first;
}

static double read_memory_1(const char *folder)
{
    return read_numbers(folder, "memory.limit_in_bytes", NULL);
}

static double read_memory_2(const char *folder)
{
    return read_numbers(folder, "memory.max", NULL);
}

static double read_cores_1(const char *folder)
{
    double quota = read_numbers(folder, "cpu.cfs_quota_us", NULL);
    return quota > 0 ? quota / read_numbers(folder, "cpu.cfs_period_us", NULL) : quota;
}

static double read_cores_2(const char *folder)
{
    double period = 0, quota = read_numbers(folder, "cpu.max", &period);
    return quota > 0 ? quota / period : quota;
}

/* A resource in version 1, and in version 2. */
static const Hierarchy memory[] = {{"/sys/fs/cgroup/memory", "cgroup", "memory", read_memory_1},
                                   {"/sys/fs/cgroup", "cgroup2", NULL, read_memory_2}};
static const Hierarchy cores[] = {{"/sys/fs/cgroup/cpu", "cgroup", "cpu", read_cores_1},
                                  {"/sys/fs/cgroup", "cgroup2", NULL, read_cores_2}};

/* Lowers `least` to the limits of `group` and those above it. False if none has such a file. */
static bool lower_to_limits(const Hierarchy *hierarchy, const char *mount, const char *group,
                            double *least)
{
    bool is_found = false;
    for (const char *end = strchr(group, 0); end;
         end = memrchr(group, '/', (size_t)(end - group))) {
        char folder[PATH_MAX];
        int length = snprintf(folder, sizeof folder, "%s%.*s", mount, (int)(end - group), group);
        double limit = length < PATH_MAX ? hierarchy->read_limit(folder) : -1;
        is_found |= limit >= 0;
        if (limit > 0 && limit < *least)
            *least = limit;
    }
    return is_found;
}

static void search_mounts(const Hierarchy *hierarchy, const char *group, double *least)
{
    FILE *mounts = setmntent("/proc/self/mounts", "re");
    if (!mounts)
        return;
    struct mntent mount;
    char strings[2 * PATH_MAX];
    while (getmntent_r(mounts, &mount, strings, sizeof strings))
        if (strcmp(mount.mnt_type, hierarchy->file_system) == 0 &&
            (!hierarchy->controller || hasmntopt(&mount, hierarchy->controller)))
            lower_to_limits(hierarchy, mount.mnt_dir, group, least);
    endmntent(mounts);
}

static double limit_of(const Hierarchy *hierarchy, const char *group, double least)
{
    if (strcmp(group, "/") == 0)
        group = "";
    /* The table of mounts is slow to read, and every program starts by coming here. */
    if (!lower_to_limits(hierarchy, hierarchy->usual_mount, group, &least))
        search_mounts(hierarchy, group, &least);
    return least;
}

static bool lists(char *controllers, const char *wanted)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, wanted) == 0)
            return true;
    return false;
}

/* Each line is `number:controllers:group`. A resource is in version 2 unless one of them lists it.
 */
static double group_limit(const Hierarchy versions[2], double most)
{
    char text[4 * PATH_MAX];
    char *lines = read_text("/proc/self/cgroup", text, sizeof text) ? text : NULL;
    const char *unified = "/";
    for (char *line; (line = strsep(&lines, "\n"));) {
        strsep(&line, ":");
        char *controllers = strsep(&line, ":");
        if (line && !*controllers)
            unified = line;
        else if (line && lists(controllers, versions[0].controller))
            return limit_of(&versions[0], line, most);
    }
    return limit_of(&versions[1], unified, most);
}

size_t setl_machine_memory(void)
{
    static size_t bytes;
    if (!bytes)
        bytes = (size_t)group_limit(memory, (double)sysconf(_SC_PHYS_PAGES) *
                                                (double)sysconf(_SC_PAGESIZE));
    return bytes;
}

unsigned setl_machine_affinity(void)
{
    cpu_set_t allowed[CPU_SETS];
    if (sched_getaffinity(0, sizeof allowed, allowed) != 0)
        return 1;
    return (unsigned)CPU_COUNT_S(sizeof allowed, allowed);
}

unsigned setl_machine_quota(void)
{
    double quota = group_limit(cores, UINT_MAX);
    return quota < 1 ? 1 : (unsigned)(quota + 0.5);
}

unsigned setl_machine_cores(void)
{
    static unsigned count;
    if (!count) {
        count = setl_machine_affinity();
        unsigned quota = count > 1 ? setl_machine_quota() : 1;
        count = quota < count ? quota : count;
    }
    return count;
}
