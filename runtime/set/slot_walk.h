/* Walking a map where it lies, over the slots of its direct table. It is part of the ABI.
 *
 * A stretch is 64 slots, and is known by its first. The cursor has a bit for each of them that has
 * a key and is yet to come, and is 0 only at the end of the table.
 *
 * The table stays as it is meanwhile, since the map is live and has no layout to lose. */
#ifndef SETL_SET_SLOT_WALK_H
#define SETL_SET_SLOT_WALK_H

#include "runtime/set/set.h"

enum { STRETCH_SLOTS = 64 };

/* A shaped map is one stretch, which is known by this. It may become a table during the walk. Then
 * only the number of bits in the cursor matters, which is that of the entries to come. */
enum { STRETCH_OF_SHAPE = 1 };

typedef enum {
    SLOTS_TO_WALK,   /* to the end */
    SLOTS_TO_SEARCH, /* perhaps not so far */
    SLOTS_IF_FEW,    /* likewise, but a scan that may earn an index must count its entries */
    SLOTS_BY_KEY,    /* no walk: any direct table will do, and generated code sees to that */
    SLOTS_OF_SHAPE,  /* any walk, of a shaped map, and generated code sees to that */
} SlotUse;

/* Can the set's slots be walked, and is that the best way? Its keys are no sets and no tuples. It
 * is true of a plain map whose direct table has fewer slots than a stretch. */
bool setl_map_offers_slots(Value set, uint64_t use);

/* These are for such a map. The first gives the next cursor as the key, and its stretch as the
 * value. A walk starts from a cursor of 0 in the stretch before the first. Of a shaped map,
 * it gives only the first cursor. */
MapEntry setl_next_slot(Value map, uint64_t stretch, uint64_t cursor);
MapEntry setl_entry_in_slot(Value map, uint64_t stretch, uint64_t cursor);

#endif
