#include "runtime/core/spares.h"

#include <sys/mman.h>
#include <unistd.h>

#include "runtime/core/memory.h"

#define NEED_MIN (24 * MEBIBYTE)
#define RESIDENT_BYTES_MAX (16 * MEBIBYTE)

enum { CYCLES_MAX = 8, SPARES_MAX = 16, SLACK_SHARE = 64, WASTE_SHARE = 8 };

typedef struct {
    void *block;
    size_t bytes;
    bool is_scanned;
} Spare;

static struct {
    Spare all[SPARES_MAX]; /* the oldest first */
    size_t count, bytes;
    size_t most_needed, released;
} spares;

void setl_release_pages(void *block, size_t bytes)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE), skipped = -(uintptr_t)block % page;
    size_t whole = (bytes - skipped) / page * page;
    (void)madvise((char *)block + skipped, whole, MADV_DONTNEED);
    /* Or a small block that comes to lie here would bring back a huge page. */
    if (bytes >= 2 * HUGE_PAGE)
        (void)madvise((char *)block + skipped, whole, MADV_NOHUGEPAGE);
}

static Spare taken_out(size_t index)
{
    Spare spare = spares.all[index];
    spares.bytes -= spare.bytes;
    memmove(&spares.all[index], &spares.all[index + 1], (--spares.count - index) * sizeof(Spare));
    spares.all[spares.count].block = NULL;
    return spare;
}

/* Pages that come back must be cleared. That is not worth it in a small program, nor in one that
 * has given back its memory several times over, and so goes round in a cycle. */
static void *oldest_without_pages(void)
{
    Spare spare = taken_out(0);
    bool saves_memory =
        spares.most_needed >= NEED_MIN && spares.released / CYCLES_MAX < spares.most_needed;
    if (saves_memory || spare.bytes > RESIDENT_BYTES_MAX) {
        setl_release_pages(spare.block, spare.bytes);
        spares.released += spare.bytes;
    }
    return spare.block;
}

static void note_need(size_t more)
{
    size_t needed = setl_memory_in_use() + more;
    spares.most_needed = needed > spares.most_needed ? needed : spares.most_needed;
}

void setl_spare_keep(void *block, size_t bytes, bool is_scanned)
{
    note_need(0);
    if (spares.count == SPARES_MAX)
        setl_memory_discard(oldest_without_pages());
    spares.all[spares.count++] = (Spare){block, bytes, is_scanned};
    spares.bytes += bytes;
}

void *setl_spare_take(size_t bytes, bool is_scanned)
{
    for (size_t i = spares.count; i--;)
        if (spares.all[i].is_scanned == is_scanned &&
            spares.all[i].bytes - bytes <= bytes / WASTE_SHARE)
            return taken_out(i).block;
    return NULL;
}

void setl_spares_make_way(size_t bytes)
{
    if (!spares.count)
        return;
    note_need(bytes);
    size_t allowed = spares.most_needed + spares.most_needed / SLACK_SHARE;
    while (spares.count && setl_memory_in_use() + spares.bytes + bytes > allowed)
        setl_memory_discard(oldest_without_pages());
}

void setl_spares_free(void)
{
    while (spares.count)
        setl_memory_discard(oldest_without_pages());
}

void setl_spares_forget(void)
{
    memset(&spares, 0, sizeof spares);
}

size_t setl_spare_bytes(void)
{
    return spares.bytes;
}
