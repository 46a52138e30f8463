/* The parts of objects that generated code reads and writes. Changing one changes the ABI. */
#ifndef SETL_LAYOUT_H
#define SETL_LAYOUT_H

#include "runtime/value/value.h"

/* How a tuple holds its items: LAYOUT(id, the logarithm of an item's bytes, name). All but the
 * first are raw: they have no holes, and nothing in them is counted. */
#define TUPLE_LAYOUTS                   \
    LAYOUT(WORDS, 3, "words")           \
    LAYOUT(BOOLEANS, 0, "booleans")     \
    LAYOUT(INT8, 0, "8-bit integers")   \
    LAYOUT(INT32, 2, "32-bit integers") \
    LAYOUT(REALS, 3, "reals")

typedef enum {
#define LAYOUT(id, shift, name) LAYOUT_##id,
    TUPLE_LAYOUTS
#undef LAYOUT
        LAYOUT_COUNT
} Layout;

static inline unsigned setl_layout_shift(Layout layout)
{
#define LAYOUT(id, shift, name) | (shift) << 2 * LAYOUT_##id
    return (0U TUPLE_LAYOUTS) >> 2 * layout & 3;
#undef LAYOUT
}

/* A tuple's flags are its layout, under this mask. With any other flag, only the runtime updates
 * it.
 */
enum { TUPLE_LAYOUT_MASK = 7 };

/* An empty tuple is about to grow, so it starts with room for so many items. */
enum { ROOM_IF_EMPTY = 5 };

/* Invariant: the last item is not om, except while a former is filling the tuple.
 * A new short tuple keeps its items in `own`. When they move out, `own` is the runtime's. */
typedef struct {
    Object object;
    uint32_t length;
    uint32_t capacity; /* slots from `items` on */
    Value *items;      /* words only in LAYOUT_WORDS */
    Value own[];
} Tuple;

static inline Layout setl_layout_of(const Tuple *tuple)
{
    return (Layout)(tuple->object.flags & TUPLE_LAYOUT_MASK);
}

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

/* How every string that is an Object begins. The bytes need not end in a zero. */
typedef struct {
    Object object;
    size_t length;
    char *bytes;
} StringHead;

#endif
