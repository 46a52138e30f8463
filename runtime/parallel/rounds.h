/* What the compiler and the built-ins of split loops agree on. */
#ifndef SETL_PARALLEL_ROUNDS_PROTOCOL_H
#define SETL_PARALLEL_ROUNDS_PROTOCOL_H

#include <stdint.h>

#define MOST_ROUNDS (INT64_C(1) << 59) /* of one split */

/* What a task is given of the rest of a walk. */
typedef enum {
    LIST_NOTHING,
    LIST_ELEMENTS, /* a tuple */
    LIST_KEYS,     /* another, for a walk of entries */
    LIST_START,    /* the offset in those of the first round */
} Listing;

/* The last three are added to one. The number tells a module's lists apart. */
enum { LIST_PARTS = 3, LIST_OF_ENTRIES = 4, LIST_BACKWARDS = 8, LIST_NUMBER = 16 };

#endif
