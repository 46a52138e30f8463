/* What a tuple's type says about its layout. Only the run decides that, so code that expects one
 * layout must still be right on the others. */
#ifndef SETL_LAYOUTS_H
#define SETL_LAYOUTS_H

#include "codegen/ir/ir.h"
#include "runtime/value/layout.h"

/* A set of layouts has this bit for each. */
static inline unsigned layout_bit(Layout layout)
{
    return 1U << layout;
}

/* The logarithm of an item's bytes, in a layout of single items. */
static inline unsigned setl_layout_shift(Layout layout)
{
    return (unsigned)__builtin_ctzl(setl_layout_bytes(layout));
}

/* What can be an item in this layout. */
const Type *type_held_by(Layout layout);

/* Has it both reals and integers, and does the layout of reals hold them all? It may be om too. */
bool type_is_mixture(const Type *type);

#define RANGE_IN_PAIR \
    ((Range){-(INT64_C(1) << (PAIR_ITEM_BITS - 1)), (INT64_C(1) << (PAIR_ITEM_BITS - 1)) - 1})

/* Is it a pair of integers, or om? Not if a bound suggests that they are residues of 30 bits. */
bool type_is_mostly_packed_pair(const Type *type);

/* The layouts that hold some value of this type. Words always do. */
unsigned layouts_holding(const Type *item);

/* Those that a tuple of this type may have, unless it is empty. */
unsigned possible_layouts(const Type *tuple);

/* Likewise, with the bit of LAYOUT_RECORDS if its records may lie side by side. Code that reads a
 * tuple's items must go by this. */
unsigned layouts_to_meet(const IrModule *module, const Type *tuple);
void note_flat_item(IrModule *module, const Type *record);

/* The layout that the runtime will most likely give to items of this type, or to such a tuple. */
Layout likely_layout_for(const Type *item);
Layout likely_layout(const Type *tuple);

const char *layout_name(Layout layout);

#endif
