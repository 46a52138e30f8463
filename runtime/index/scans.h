/* Scans are announced for the profiler. */
#ifndef SETL_INDEX_SCANS_H
#define SETL_INDEX_SCANS_H

#include "runtime/core/object.h"

extern void (*setl_on_scan)(size_t members);

static inline void setl_note_scan(size_t members)
{
    if (UNLIKELY(setl_on_scan))
        setl_on_scan(members);
}

#endif
