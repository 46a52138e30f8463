/* The parts of objects that generated code reads and writes. Changing one changes the ABI. */
#ifndef SETL_LAYOUT_H
#define SETL_LAYOUT_H

#include "runtime/value/value.h"

/* Invariant: the last item is not om, except while a former is filling the tuple.
 * A new short tuple keeps its items in `own`. When they move out, `own` is the runtime's. */
typedef struct {
    Object object;
    uint32_t length;
    uint32_t capacity; /* slots from `items` on */
    Value *items;
    Value own[];
} Tuple;

/* A tuple whose length is a multiple of this loses an item in the general way, which lets go of
 * storage that is mostly unused. */
enum { STORAGE_CHECK_PERIOD = 64 };

/* How every set that is an Object begins. Its first `ordered` members in canonical order stand in
 * `members`; the runtime extends that prefix when asked for more. The fields line up with those of
 * a Tuple, so one loop walks either. */
typedef struct {
    Object object;
    uint32_t ordered;
    uint32_t count;
    Value *members;
} SetHead;

/* The flags of a set that is a table from each key to its one value. */
enum { SET_IS_PLAIN_MAP = 4 };

/* How every string that is an Object begins. The bytes need not end in a zero. */
typedef struct {
    Object object;
    size_t length;
    char *bytes;
} StringHead;

#endif
