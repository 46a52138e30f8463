/* Finding the limits of control groups. /proc/self/cgroup names the process's group in each
 * hierarchy, and the limit of any group above that binds it too, as under Slurm and systemd.
 *
 * A container may have its own group mounted as the top, while the name is still the host's. The
 * groups on the way up are then missing, and the top has the limit. */
#include "runtime/core/machine.h"

#include <fcntl.h>
#include <limits.h>
#include <mntent.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *usual_mount;
    const char *file_system;
    const char *mount_option; /* NULL if any mount will do */
    const char *limit_file;
} Hierarchy;

static const Hierarchy version_1 = {"/sys/fs/cgroup/memory", "cgroup", "memory",
                                    "memory.limit_in_bytes"};
static const Hierarchy version_2 = {"/sys/fs/cgroup", "cgroup2", NULL, "memory.max"};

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

/* Lowers `least` to the limits of `group` and those above it. False if none has such a file. */
static bool lower_to_limits(const char *mount, const char *group, const char *file, size_t *least)
{
    bool is_found = false;
    for (const char *end = strchr(group, 0); end;
         end = memrchr(group, '/', (size_t)(end - group))) {
        char path[PATH_MAX], text[32];
        int length =
            snprintf(path, sizeof path, "%s%.*s/%s", mount, (int)(end - group), group, file);
        if (length >= PATH_MAX || !read_text(path, text, sizeof text))
            continue;
        is_found = true;
        size_t limit = strtoull(text, NULL, 10); /* 0 for "max" */
        if (limit && limit < *least)
            *least = limit;
    }
    return is_found;
}

static void search_mounts(const Hierarchy *hierarchy, const char *group, size_t *least)
{
    FILE *mounts = setmntent("/proc/self/mounts", "re");
    if (!mounts)
        return;
    struct mntent mount;
    char strings[2 * PATH_MAX];
    while (getmntent_r(mounts, &mount, strings, sizeof strings))
        if (strcmp(mount.mnt_type, hierarchy->file_system) == 0 &&
            (!hierarchy->mount_option || hasmntopt(&mount, hierarchy->mount_option)))
            lower_to_limits(mount.mnt_dir, group, hierarchy->limit_file, least);
    endmntent(mounts);
}

static size_t limit_of(const Hierarchy *hierarchy, const char *group)
{
    size_t least = SIZE_MAX;
    if (strcmp(group, "/") == 0)
        group = "";
    /* The table of mounts is slow to read, and every program starts by coming here. */
    if (!lower_to_limits(hierarchy->usual_mount, group, hierarchy->limit_file, &least))
        search_mounts(hierarchy, group, &least);
    return least;
}

static bool lists_memory(char *controllers)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, "memory") == 0)
            return true;
    return false;
}

/* Each line is `number:controllers:group`. Memory is in version 2 unless one of them lists it. */
static size_t group_limit(void)
{
    char text[4 * PATH_MAX];
    char *lines = read_text("/proc/self/cgroup", text, sizeof text) ? text : NULL;
    const char *unified = "/";
    for (char *line; (line = strsep(&lines, "\n"));) {
        strsep(&line, ":");
        char *controllers = strsep(&line, ":");
        if (line && !*controllers)
            unified = line;
        else if (line && lists_memory(controllers))
            return limit_of(&version_1, line);
    }
    return limit_of(&version_2, unified);
}

size_t setl_machine_memory(void)
{
    static size_t bytes;
    if (!bytes) {
        size_t physical = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
        size_t allowed = group_limit();
        bytes = allowed < physical ? allowed : physical;
    }
    return bytes;
}
