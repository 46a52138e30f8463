/* A tray counts against the memory limit, and so keeps to what has been set aside for it. */
#include <assert.h>
#include <string.h>
#include <sys/mman.h>

#include "runtime/parallel/history.h"
#include "runtime/parallel/tray.h"

enum { PAGES = 8 };

static size_t pages_when_full(Tray *tray)
{
    unsigned char is_there[PAGES];
    memset(tray->words, 1, tray->room * sizeof *tray->words);
    int status = mincore(tray, (size_t)PAGES * PAGE_BYTES, is_there);
    assert(status == 0);
    size_t count = 0;
    for (size_t i = 0; i < PAGES; i++)
        count += is_there[i] & 1;
    return count;
}

int main(void)
{
    Tray *tray = setl_tray_new((size_t)PAGES * PAGE_BYTES);
    size_t room = tray->room;
    assert(pages_when_full(tray) == PAGES);
    setl_tray_limit(tray, (size_t)2 * PAGE_BYTES + 1);
    assert(pages_when_full(tray) == 2);
    setl_tray_limit(tray, (size_t)2 * PAGES * PAGE_BYTES);
    assert(tray->room == room);
    return 0;
}
