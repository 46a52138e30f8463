/* Keeping variables where a `catch` can find them.
 *
 * A fault abandons its frames, and with them all that is in registers. So a variable that a handler
 * may read is *watched*: it is an ordinary variable, typed and updated in place, but each new value
 * is also lent to a slot. After a fault the slot takes over the count that the frame had.
 *
 * So the latest value must stay alive and unchanged until the next is in the slot. A KEEP sees to
 * that, except where one operation makes the new value out of the old: that either succeeds or
 * leaves its operand whole. opt/catching.c mends what placing the counts does not know of this. */
#ifndef SETL_WATCH_H
#define SETL_WATCH_H

#include "codegen/ir/ir.h"

typedef struct {
    uint32_t variable, slot;
} Watch;

typedef LIST(Watch) Watches;

/* The variables are not in SSA form yet. Each is first set from a TAKE_GLOBAL, in the first block,
 * and the function must use or KEEP each on its way to a return. */
void watch_variables(Function *function, Watches watches);

/* The `index` of a KEEP at the head of a loop, where all that is watched is live. The `word` of any
 * KEEP there is one more than its slot. */
enum { KEEPS_ALL_WATCHED = 1 };

/* An instruction on a variable or a slot, put before `next`. `operand` may be NULL. */
Inst *insert_access(Inst *next, Op op, uint32_t index, Inst *operand);
Inst *keep_variable_before(Inst *next, uint32_t variable);

#endif
