/* Allocation: free lists in front of the Boehm collector. Running out of memory is a fault. */
#ifndef SETL_MEMORY_H
#define SETL_MEMORY_H

#include "runtime/value/layout.h"

/* Starts the collector. Later calls do nothing. */
void setl_memory_start(void);

/* Limits the heap; 0 means no limit. */
void setl_memory_limit(size_t bytes);

/* Has the collector scan `count` values that lie outside its heap and the program's static data. */
void setl_memory_add_roots(Value *first, size_t count);

/* An object with one holder and no flags. It is scanned, and not cleared past its header. */
void *setl_object_new(Kind kind, size_t bytes);
void setl_object_free(Object *object);

/* Blocks that are not cleared. The collector scans the first sort for values and for pointers to
 * the start of a block, and does not look inside the second. Freeing is optional. */
void *setl_block_new(size_t bytes);
void setl_block_free(void *block, size_t bytes);
void *setl_bytes_new(size_t bytes);
void setl_bytes_free(void *block, size_t bytes);

/* Every copy made because a container had several holders is announced here, for tests and the
 * profiler. `size` counts members, items or bytes. */
void setl_note_copy(Kind kind, size_t size);

typedef struct {
    uint64_t copies;
    uint64_t copied_size;
    void (*on_copy)(Kind kind, size_t size); /* may be NULL */
} CopyLog;

extern CopyLog setl_copy_log;

#endif
