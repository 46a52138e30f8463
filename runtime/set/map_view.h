/* What a loop keeps in its frame about a map with a direct table, so that an access is a test of
 * the key's range and a load. codegen/llvm/paths/map_view_plan.h says when a view is opened, and
 * why it stays true. It is part of the ABI.
 *
 * A key's offset is twice its slot's index, since generated code holds integers doubled. It is the
 * sum of the weighted digits of its leaves. The first field has only the rows that the table has.
 */
#ifndef SETL_SET_MAP_VIEW_H
#define SETL_SET_MAP_VIEW_H

#include "runtime/value/value.h"

/* A leaf's digit is its distance from `low`, turned by `shift`, and must be less than `limit`. The
 * digit of a leaf that is known to be an integer is not turned. `low` then has no tag, and is
 * negated, since a sum takes one instruction and a difference two. A key that is no tuple is its
 * own one leaf. For symbols, `low` is an ordinal, and 0 in all but the first leaf. */
typedef struct {
    Value low;
    uint64_t limit, shift, weight;
} ViewField;

typedef struct {
    Value *slots; /* NULL unless the view is open: the map is as expected, or empty */
    uint64_t
        writable_limit; /* the first limit while the map is known to be ready for updates, or 0 */
    uint64_t searches;  /* while it was closed, if the leaves are integers */
    ViewField fields[]; /* of each leaf; the first limit is 0 if the view is closed */
} MapView;

/* What a loop expects, as bits. */
enum {
    VIEWS_VALUES = 1,       /* a plain map will do */
    VIEWS_IMAGES = 2,       /* and a multimap */
    VIEWS_MASKS = 4,        /* its updates see that a layout with masks is still there */
    VIEW_SYMBOLS_SHIFT = 3, /* then there is a bit for each leaf that has the field of symbols */
    VIEW_LEAVES_SHIFT = 11, /* and then for each that is an integer */
};

/* Takes any value. The signature is that of the keys, or 0 if they are not tuples. */
void setl_map_open_view(MapView *view, Value map, uint64_t signature, uint64_t expected);

/* A loop whose keys are integers, or tuples of those, calls this after every so many searches with
 * its view closed. A hashed table becomes direct once they have cost more than that would. It takes
 * any value. */
enum { SEARCHES_BETWEEN_REPORTS = 64 };
void setl_map_was_searched(Value map, uint64_t searches);

#endif
