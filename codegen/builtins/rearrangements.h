/* Operations that only move the items of short records about: a join, a repetition, `with`,
 * `reverse` or a slice, where the types show all the lengths. The result is then a record too. */
#ifndef SETL_REARRANGEMENTS_H
#define SETL_REARRANGEMENTS_H

#include "codegen/builtins/rules.h"

enum { WHOLE_OPERAND = -1 };

typedef struct {
    uint32_t operand;
    int32_t index; /* in that record, from 0; or WHOLE_OPERAND */
} ItemSource;

/* The operation cannot fault, and gives the literal of these items. */
typedef struct {
    size_t count;
    ItemSource items[MAX_SHORT_FORMER];
} Rearrangement;

bool find_rearrangement(const Inst *inst, Rearrangement *found);

/* NULL if it is none. */
const Type *rule_for_rearrangement(const Inst *inst);

#endif
