#include "runtime/parallel/tray.h"

#include <sys/mman.h>

#include "runtime/parallel/history.h"

Tray *setl_tray_new(size_t bytes)
{
    bytes -= bytes % PAGE_BYTES;
    Tray *tray = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (tray == MAP_FAILED)
        return NULL;
    tray->room = (bytes - sizeof *tray) / sizeof *tray->words;
    return tray;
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
    if (!tray)
        return;
    size_t bytes = sizeof *tray + tray->room * sizeof *tray->words;
    (void)madvise((char *)tray + PAGE_BYTES, bytes - PAGE_BYTES, MADV_REMOVE);
}
