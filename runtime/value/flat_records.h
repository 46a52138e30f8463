/* Tuples that keep their records side by side; layout.h has the layouts.
 *
 * A record lies there as its fields, with om for any that it lacks at its end. So it has no cell
 * and no count, and one that is needed whole is built afresh. Only compiled code starts such a
 * layout, where it can work on the fields; all other code merely keeps it. */
#ifndef SETL_FLAT_RECORDS_H
#define SETL_FLAT_RECORDS_H

#include "runtime/value/layout.h"

/* The fields of om. */
const Value *setl_no_record(Layout layout);

bool setl_records_hold(Layout layout, Value item);

/* Borrows the fields, and gives their record, or om. */
Value setl_record_whole(const Value *fields, Layout layout);

/* Borrows an item that the layout holds, and gives its fields counts of their own. */
void setl_record_spread(Value *fields, Layout layout, Value item);

/* The fields of the item at `offset`, borrowed, in a tuple of any layout whose items `layout`
 * holds. They last until the tuple changes. */
const Value *setl_record_at(Value tuple, size_t offset, Layout layout);

/* As setl_tuple_put and setl_tuple_append, but a tuple takes this layout if it can at little cost.
 */
MUST_USE Value setl_records_put(Value tuple, size_t offset, Value item, Layout layout);
MUST_USE Value setl_records_append(Value tuple, Value item, Layout layout);

/* The second consumes a tuple that passes the first, and the words of one more record's fields. */
bool setl_records_can_extend(Value tuple, Layout layout);
MUST_USE Value setl_records_extend(Value tuple, Layout layout, const Value *words);

/* Lets go of what the fields hold, for a record that is about to be replaced. */
void setl_record_clear(Value *fields, Layout layout);

static inline bool setl_is_hole(const Value *fields, Layout layout)
{
    return fields[0] == setl_hole_mark(layout);
}

#endif
