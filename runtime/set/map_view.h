/* What a loop keeps in its frame about a map with a direct table, so that an access is a test of
 * the key's range and a load. codegen/llvm/paths/map_view_plan.h says when a view is opened, and
 * why it stays true. It is part of the ABI.
 *
 * A key's offset is twice its slot's index, since generated code holds integers doubled. */
#ifndef SETL_SET_MAP_VIEW_H
#define SETL_SET_MAP_VIEW_H

#include "runtime/value/value.h"

/* A leaf's digit is its distance from `low`, turned by `shift`, and must be less than `limit`. The
 * digit of a leaf that is known to be an integer is not turned, and `low` then has no tag. */
typedef struct {
    Value low;
    uint64_t limit, shift, weight;
} ViewField;

typedef struct {
    Value *slots;           /* NULL unless the view is open: the map is as expected, or empty */
    uint64_t start;         /* to be taken from the sum of the weighted digits */
    uint64_t size;          /* a bound on offsets; 0 if the view is closed */
    uint64_t writable_size; /* the same while the map is known to be ready for updates, or 0 */
    uint64_t hashed_reads;  /* if the loop counts them */
    ViewField fields[];     /* of each leaf; none if the key is just an integer */
} MapView;

/* What a loop expects, as bits. */
enum {
    VIEWS_VALUES = 1, /* a plain map will do */
    VIEWS_IMAGES = 2, /* and a multimap */
    VIEWS_MASKS = 4,  /* it sees for itself that a layout with masks is still there */
    VIEW_COUNTS_READS = 8,
    VIEW_LEAVES_SHIFT = 4, /* then there is a bit for each leaf that is an integer */
};

/* A loop that counts its reads opens the view again after every so many. */
enum { READS_BETWEEN_OPENINGS = 256 };

/* Takes any value. The signature is that of the keys, or 0 if they are not tuples. A hashed table
 * of integers becomes direct once the reads have cost more than that would. */
void setl_map_open_view(MapView *view, Value map, uint64_t signature, uint64_t expected);

#endif
