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

/* The operation gives the literal of these items. It faults just if one of the records is om. */
typedef struct {
    size_t count;
    bool may_fault;
    bool may_be_shorter; /* a slice of variants, which is best walked where it lies */
    ItemSource items[MAX_SHORT_FORMER];
} Rearrangement;

bool find_rearrangement(const Inst *inst, Rearrangement *found);

/* NULL if it is none, or may be shorter. */
const Type *rule_for_rearrangement(const Inst *inst);

#endif
