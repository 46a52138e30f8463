/* A container that is given what its layout cannot hold moves to a wider one. Only the profiler is
 * told. */
#ifndef SETL_WIDENING_H
#define SETL_WIDENING_H

#include "runtime/value/value.h"

extern void (*setl_on_widening)(const char *change);

/* `change` is a constant text, such as "tuple of reals to words". */
static inline void setl_note_widening(const char *change)
{
    if (UNLIKELY(setl_on_widening))
        setl_on_widening(change);
}

#endif
