/* What the files that choose flat lists share. */
#ifndef SETL_FLAT_CHOICE_H
#define SETL_FLAT_CHOICE_H

#include "codegen/opt/flat_records.h"

enum { PRICE_OF_CELL = 7 }; /* making one and freeing it, in a few instructions each */

typedef struct {
    const Type *item; /* NULL until one is seen */
    bool is_list, is_ruled_out;
    bool is_exposed,
        has_cells; /* it may go to code that does not expect them flat, or come from it */
    float gain;
} ListFacts;

typedef struct {
    FlatPlan *plan;
    ListFacts *facts; /* by flow */
} FlatChooser;

/* flat_uses.c */
bool accesses_list(const Inst *inst);
Flow list_accessed_by(Flows *flows, const Inst *inst);
bool is_item_given(const Inst *access, size_t index);
bool may_hold_records(const Type *type);
bool can_be_loose(const Type *type);
bool joins_literals(const Inst *value);
Looseness *looseness_of(const FlatPlan *plan, const Inst *value);
Flow origin_of_loose(const FlatPlan *plan, const Inst *value);
bool spread_looseness(const FlatPlan *plan, const Function *function);
bool must_stay_whole(const FlatPlan *plan, const Inst *user, size_t index);

/* flat_candidates.c */
float heat_of_use(const Inst *user, size_t index);
void find_flat_candidates(const FlatChooser *c, const IrModule *module); /* gives each its layout */

#endif
