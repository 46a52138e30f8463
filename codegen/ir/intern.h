/* One copy of each thing that types are made of, so that equal ones are the same pointer. The
 * copies last as long as the process, since modules at the prompt share them. */
#ifndef SETL_INTERN_H
#define SETL_INTERN_H

#include "frontend/support/arena.h"

typedef struct Interned Interned;

/* All zeros is an empty one. */
typedef struct {
    Interned *slots;
    size_t count, capacity;
} InternTable;

/* The copy of the record of `size` bytes, which is told from others by those from offset `key` on.
 * Padding among them counts. What comes before may change, in the copy. */
void *intern(InternTable *table, const void *record, size_t key, size_t size);

Arena *lasting_arena(void);

#endif
