/* Allocation: free lists in front of the Boehm collector. Running out of memory is a fault. */
#ifndef SETL_MEMORY_H
#define SETL_MEMORY_H

#include "runtime/core/object.h"

/* Starts the collector. Later calls do nothing. */
void setl_memory_start(void);

/* Limits the heap and the stack together. The default is most of the machine's memory. */
void setl_memory_limit(size_t bytes);

/* The bytes of heap that have been handed out. */
size_t setl_memory_in_use(void);

/* The bytes that have ever been taken from the collector. */
extern size_t setl_bytes_taken;

/* What the limit leaves. */
size_t setl_memory_left(void);

/* In a worker: lets the heap and the stack grow by only so much. Then `on_exhaustion`, which does
 * not return, is called in place of a fault. */
void setl_memory_confine(size_t bytes, void (*on_exhaustion)(void));

/* If set, it is asked before the heap and the stack together grow to so many bytes. */
extern bool (*setl_memory_may_hold)(size_t bytes);

/* Is this so little of what the limit leaves that it may be taken before it is needed? */
bool setl_memory_can_spare(size_t bytes);

/* How many of those are on free lists; and giving them all up to the collector. Both walk the
 * lists. */
size_t setl_memory_listed(void);
void setl_memory_drop_lists(void);

/* Gives them up without a walk, so that it does not matter if one was being changed. */
void setl_memory_forget_lists(void);

/* Has the collector scan `count` values that lie outside its heap and the program's static data. */
void setl_memory_add_roots(Value *first, size_t count);

/* Blocks that are not cleared. The collector scans the first sort for values and for pointers to
 * the start of a block, and does not look inside the second. Freeing is optional. */
void *setl_block_new(size_t bytes);
void setl_block_free(void *block, size_t bytes);
void *setl_bytes_new(size_t bytes);
void setl_bytes_free(void *block, size_t bytes);

/* Call it just before freeing a block that a larger one has replaced, so that growth leaves no
 * trail of pages. */
void setl_memory_outgrow(void *block, size_t bytes);

/* What a block asked for with `bytes` really holds. It may be freed with either size. */
size_t setl_block_room(size_t bytes);

/* Faults unless the heap may hold a block of `kept` bytes, and malloc can give `scratch` more.
 * Call it before a library that aborts when malloc fails. */
void setl_memory_require(size_t kept, size_t scratch);

/* Freed cells of up to this many granules go back on their lists: FREE_LIST_MAX, or 0 while memory
 * is being checked. */
extern size_t setl_recycled_granules;

/* Frees a block or cell that does not go back on a list. */
void setl_memory_discard(void *block);

static inline size_t setl_granules(size_t bytes)
{
    return (bytes + GRANULE_BYTES - 1) / GRANULE_BYTES;
}

/* A header is stored as one word, since a load of what several stores have just made would stall.
 */
static inline void setl_put_header(void *cell, Kind kind, unsigned flags, size_t granules)
{
    uint64_t header = 1 | (uint64_t)kind << 8 * offsetof(Object, kind) |
                      (uint64_t)flags << 8 * offsetof(Object, flags) |
                      (uint64_t)granules << 8 * offsetof(Object, granules);
    memcpy(cell, &header, sizeof header);
}

/* Whether a cell of this size is to be had without a call. */
static inline bool setl_has_cell(size_t granules)
{
    return LIKELY(granules <= FREE_LIST_MAX && setl_free_cells[granules]);
}

/* Takes that cell, for an object with one holder. */
static inline void *setl_take_cell(Kind kind, unsigned flags, size_t granules)
{
    void *cell = setl_free_cells[granules];
    memcpy(&setl_free_cells[granules], cell, sizeof cell);
    setl_put_header(cell, kind, flags, granules);
    return cell;
}

/* An object with one holder. It is scanned, and not cleared past its header. */
static inline void *setl_flagged_object_new(Kind kind, unsigned flags, size_t bytes)
{
    size_t granules = setl_granules(bytes);
    if (UNLIKELY(granules > FREE_LIST_MAX)) {
        void *block = setl_block_new(bytes);
        setl_put_header(block, kind, flags, 0);
        return block;
    }
    if (UNLIKELY(!setl_free_cells[granules]))
        setl_refill_cells(granules);
    return setl_take_cell(kind, flags, granules);
}

static inline void *setl_object_new(Kind kind, size_t bytes)
{
    return setl_flagged_object_new(kind, 0, bytes);
}

/* As setl_block_new, for up to FREE_LIST_MAX granules. */
static inline void *setl_cell_new(size_t granules)
{
    void *cell =
        LIKELY(setl_free_cells[granules]) ? setl_free_cells[granules] : setl_refill_cells(granules);
    memcpy(&setl_free_cells[granules], cell, sizeof cell);
    return cell;
}

/* For a cell of at most setl_recycled_granules. It overwrites only the header. */
static inline void setl_cell_recycle(void *cell, size_t granules)
{
    memcpy(cell, &setl_free_cells[granules], sizeof(void *));
    setl_free_cells[granules] = cell;
}

static inline void setl_object_free(Object *object)
{
    size_t granules = object->granules;
    if (LIKELY(granules - 1 < setl_recycled_granules))
        setl_cell_recycle(object, granules);
    else
        setl_memory_discard(object);
}

/* Unless it is NULL, this lets go of what the runtime can do without, before memory is found to
 * have run out. It must not allocate or free. */
extern void (*setl_on_shortage)(void);

/* The allocator calls this, unless it is NULL, whenever it takes memory from the collector. */
extern void (*setl_on_allocation)(size_t bytes);

typedef struct {
    uint64_t copies;
    uint64_t copied_size;
    void (*on_copy)(Kind kind, size_t size); /* may be NULL */
} CopyLog;

extern CopyLog setl_copy_log;

/* Every copy made because a container had several holders is announced here, for tests and the
 * profiler. `size` counts members, items or bytes. The shortest ways to copy a cell announce
 * nothing, and are taken only while there is no `on_copy`. */
static inline void setl_note_copy(Kind kind, size_t size)
{
    setl_copy_log.copies++;
    setl_copy_log.copied_size += size;
    if (UNLIKELY(setl_copy_log.on_copy))
        setl_copy_log.on_copy(kind, size);
}

#endif
