/* Large blocks that were freed lately, and still have their pages.
 *
 * One that is asked for again at about its size needs no new pages. But the collector would leave
 * the pages of all others resident too, and a program whose blocks double, as in a merge sort,
 * would then take twice what it ever needs at once. So spares are kept only while memory in use
 * stays within that need, and beyond it the oldest give their pages back. */
#ifndef SETL_SPARES_H
#define SETL_SPARES_H

#include <stdbool.h>

#include "runtime/core/machine.h"

#define HUGE_PAGE (2 * MEBIBYTE)
#define SPARE_BYTES_MIN (MEBIBYTE / 4)

void setl_spare_keep(void *block, size_t bytes, bool is_scanned);

/* NULL if none suits. */
void *setl_spare_take(size_t bytes, bool is_scanned);

/* Before so many bytes are taken from the collector. */
void setl_spares_make_way(size_t bytes);

/* Each gives them all up. The second leaves them to the collector, and looks at nothing. */
void setl_spares_free(void);
void setl_spares_forget(void);

/* These do not count as in use. */
size_t setl_spare_bytes(void);

/* Gives back the whole pages of a block whose contents are no longer needed. */
void setl_release_pages(void *block, size_t bytes);

#endif
