/* What the allocator knows of values: that each is a word, how an object begins, and the cells that
 * objects live in. value/value.h says what the words mean. Generated code relies on all of this. */
#ifndef SETL_CORE_OBJECT_H
#define SETL_CORE_OBJECT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define MUST_USE __attribute__((warn_unused_result))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

typedef uint64_t Value;

/* The calling convention of every routine that is a value or crosses a module's edge. It consumes
 * the arguments, and leaves an owned value in the slot of each parameter that is copied back. */
typedef Value SetlEntry(size_t count, Value *arguments);

/* In canonical order. Bit strings and user kinds arise only in the classic dialect. */
typedef enum {
    KIND_ATOM,
    KIND_BOOLEAN,
    KIND_INTEGER,
    KIND_OM,
    KIND_REAL,
    KIND_ROUTINE,
    KIND_SET,
    KIND_STRING,
    KIND_TUPLE,
    KIND_BITS,
    KIND_USER,
} Kind;

typedef struct {
    uint32_t holders;
    uint8_t kind;      /* a Kind */
    uint8_t flags;     /* by kind; generated code updates a tuple in place only if they are 0 */
    uint16_t granules; /* the cell's size in 16 bytes, or 0 if it is too large for a free list */
} Object;

/* Cells of up to FREE_LIST_MAX granules come from lists linked through their first word, indexed by
 * size. They are scanned by the collector, and not cleared. */
enum { GRANULE_BYTES = 16, FREE_LIST_MAX = 32 };

extern void *setl_free_cells[FREE_LIST_MAX + 1];

/* Fills an empty list and returns its head, which the caller then unlinks. */
void *setl_refill_cells(size_t granules);

#endif
