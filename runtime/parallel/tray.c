#include "runtime/parallel/tray.h"

#include <sys/mman.h>

#include "runtime/parallel/history.h"

static size_t whole_pages(size_t bytes)
{
    return bytes > PAGE_BYTES ? bytes - bytes % PAGE_BYTES : PAGE_BYTES;
}

Tray *setl_tray_new(size_t bytes)
{
    Tray *tray = mmap(NULL, whole_pages(bytes), PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (tray == MAP_FAILED)
        return NULL;
    tray->mapped = whole_pages(bytes);
    setl_tray_limit(tray, bytes);
    return tray;
}

static void give_back_after(Tray *tray, size_t bytes)
{
    if (bytes < tray->mapped)
        (void)madvise((char *)tray + bytes, tray->mapped - bytes, MADV_REMOVE);
}

void setl_tray_limit(Tray *tray, size_t bytes)
{
    if (!tray)
        return;
    bytes = bytes < tray->mapped ? whole_pages(bytes) : tray->mapped;
    give_back_after(tray, bytes);
    tray->room = (bytes - sizeof *tray) / sizeof *tray->words;
    tray->used = 0;
}

Tray *setl_tray_for(Tray *tray, uint64_t job)
{
    if (tray && tray->job != job) {
        tray->job = job;
        tray->used = 0;
    }
    return tray;
}

void setl_tray_shrink(Tray *tray)
{
    if (tray)
        give_back_after(tray, PAGE_BYTES);
}
