/* An entry is the file <root>/<first hex digit of its key>/<key>: a checksum, then its contents.
 * Each of the 16 shelves is bounded by itself, so a write never has many files to look over. */
#include "driver/setl/jit/cache_store.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/common/user_folders.h"

enum { SHELF_BYTES = 16 << 20, SHELF_FILES = 128 };

bool store_locate(Arena *arena, Digest key, CacheSlot *slot)
{
    slot->root = user_folder(arena, "XDG_CACHE_HOME", ".cache");
    if (!slot->root)
        return false;
    char name[2 * sizeof key.bytes + 1];
    for (size_t i = 0; i < sizeof key.bytes; i++)
        snprintf(name + 2 * i, 3, "%02x", key.bytes[i]);
    slot->key = key;
    slot->shelf = arena_format(arena, "%s/%c", slot->root, name[0]);
    slot->path = arena_format(arena, "%s/%s", slot->shelf, name);
    return true;
}

/* Covers the key too, so that an entry under another's name counts as damaged. */
static Digest checksum(const CacheSlot *slot, const char *contents, size_t size)
{
    llvm_blake3_hasher hasher;
    llvm_blake3_hasher_init_keyed(&hasher, slot->key.bytes);
    llvm_blake3_hasher_update(&hasher, contents, size);
    Digest digest;
    llvm_blake3_hasher_finalize(&hasher, digest.bytes, sizeof digest.bytes);
    return digest;
}

/* The cache holds code that will run, so nobody else may be able to write it. */
static bool is_private(const struct stat *status)
{
    return status->st_uid == geteuid() && !(status->st_mode & (S_IWGRP | S_IWOTH));
}

static bool is_private_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode) && is_private(&status);
}

static Bytes read_checked(Arena *arena, const CacheSlot *slot, int file)
{
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode) || !is_private(&status) ||
        status.st_size <= (off_t)sizeof(Digest) || status.st_size > SHELF_BYTES)
        return (Bytes){0};
    char *bytes = arena_allocate(arena, status.st_size);
    if (read(file, bytes, status.st_size) != status.st_size)
        return (Bytes){0};
    Bytes contents = {bytes + sizeof(Digest), status.st_size - sizeof(Digest)};
    Digest expected = checksum(slot, contents.data, contents.size);
    return memcmp(bytes, expected.bytes, sizeof expected.bytes) == 0 ? contents : (Bytes){0};
}

Bytes store_read(Arena *arena, const CacheSlot *slot)
{
    int file = open(slot->path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (file < 0)
        return (Bytes){0};
    Bytes contents = is_private_folder(slot->root) ? read_checked(arena, slot, file) : (Bytes){0};
    if (contents.size)
        futimens(file, NULL); /* eviction goes by the time of last use */
    close(file);
    return contents;
}

typedef struct {
    const char *name;
    struct timespec used;
    off_t size;
} ShelvedFile;

static int newest_first(const void *left, const void *right)
{
    struct timespec a = ((const ShelvedFile *)left)->used, b = ((const ShelvedFile *)right)->used;
    if (a.tv_sec != b.tv_sec)
        return a.tv_sec < b.tv_sec ? 1 : -1;
    return (a.tv_nsec < b.tv_nsec) - (a.tv_nsec > b.tv_nsec);
}

/* Removes the files that were used longest ago, until there is room for one more of `size`. */
static void make_room(Arena *arena, const char *shelf, size_t size)
{
    int descriptor = open(shelf, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0)
        return;
    DIR *folder = fdopendir(descriptor);
    if (!folder) {
        close(descriptor);
        return;
    }
    LIST(ShelvedFile) files = {0};
    for (const struct dirent *entry; (entry = readdir(folder));) {
        struct stat status;
        if (fstatat(descriptor, entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
            S_ISREG(status.st_mode))
            PUSH(arena, files,
                 (ShelvedFile){arena_format(arena, "%s", entry->d_name), status.st_mtim,
                               status.st_size});
    }
    if (files.count)
        qsort(files.items, files.count, sizeof *files.items, newest_first);
    for (uint32_t i = 0; i < files.count; i++) {
        size += files.items[i].size;
        if (size > SHELF_BYTES || i + 1 >= SHELF_FILES)
            unlinkat(descriptor, files.items[i].name, 0);
    }
    closedir(folder);
}

/* Passing `ulimit -f` would end the process with a signal. */
static bool may_write(size_t size)
{
    struct rlimit limit;
    return size <= SHELF_BYTES && getrlimit(RLIMIT_FSIZE, &limit) == 0 && size <= limit.rlim_cur;
}

/* A crash may leave the file incomplete, but then its checksum is wrong; so there is no fsync. */
static void replace_file(Arena *arena, const char *path, const char *bytes, size_t size)
{
    char *temporary = arena_format(arena, "%s.XXXXXX", path);
    int file = mkostemp(temporary, O_CLOEXEC);
    if (file < 0)
        return;
    bool written = write(file, bytes, size) == (ssize_t)size;
    if (close(file) != 0 || !written || rename(temporary, path) != 0)
        unlink(temporary);
}

static void write_entry(Arena *arena, const CacheSlot *slot, const Bytes *pieces, size_t count,
                        size_t size)
{
    char *bytes = arena_allocate(arena, size), *contents = bytes + sizeof(Digest), *end = contents;
    for (size_t i = 0; i < count; i++)
        if (pieces[i].size)
            end = mempcpy(end, pieces[i].data, pieces[i].size);
    Digest digest = checksum(slot, contents, end - contents);
    memcpy(bytes, digest.bytes, sizeof digest.bytes);
    make_room(arena, slot->shelf, size);
    replace_file(arena, slot->path, bytes, size);
}

void store_write(const CacheSlot *slot, const Bytes *pieces, size_t count)
{
    size_t size = sizeof(Digest);
    for (size_t i = 0; i < count; i++)
        size += pieces[i].size;
    if (!may_write(size))
        return;
    Arena *arena = arena_new();
    make_private_folders(arena, slot->shelf);
    if (is_private_folder(slot->root) && is_private_folder(slot->shelf))
        write_entry(arena, slot, pieces, count, size);
    arena_free(arena);
}
