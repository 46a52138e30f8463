/* Lays the records of a list side by side, and has code work on their fields.
 *
 * flat_choice.c picks a layout for each flow of lists where that pays. flat_records.c then marks
 * each access to such a list with the layout. A fetch gives a *row*, the address of the record's
 * fields, and those are loaded at once. A store is given fields. In between, the record is *loose*:
 * it is just those values, and one that says whether it is there or is om. It is built only where
 * it is needed whole.
 *
 * A marked instruction means the same on a tuple of any layout, and so does all other code. So the
 * choice needs only that the layout holds the items that the types allow. */
#ifndef SETL_FLAT_RECORDS_PASS_H
#define SETL_FLAT_RECORDS_PASS_H

#include "codegen/analysis/flows.h"
#include "codegen/ir/layouts.h"
#include "codegen/opt/records.h"

/* What is known of a value, for the layouts chosen. */
typedef struct {
    Flow origin;      /* if it is a loose record or a place in one: a list that it comes from */
    float whole_heat; /* of the uses that need it whole */
} Looseness;

typedef struct {
    Flows *flows;
    Layout *layouts;       /* by flow: of records, or else LAYOUT_WORDS */
    Looseness **looseness; /* by function, then by id */
} FlatPlan;

/* How an instruction uses an operand that is a record. */
typedef enum {
    USED_WHOLE,
    USED_BY_SELECTION,
    USED_BY_UPDATE, /* of a field, or a step towards that */
    USED_BY_TEST,   /* for om */
    USED_BY_PHI,    /* that is loose */
    USED_BY_LIST,   /* a flat one, which is given it as an item */
} RecordUse;

/* False if no list is to be flat. */
bool plan_flat_records(IrModule *module, FlatPlan *plan);

bool is_loose(const FlatPlan *plan, const Inst *value);
RecordUse record_use(const FlatPlan *plan, const Inst *user, size_t index);

/* The flow of the flat list that it makes, reads an item of, or changes an item of; or 0. */
Flow flat_list_of(const FlatPlan *plan, const Inst *inst);

/* For such an instruction. */
bool fetches_record(const Inst *access);

/* Is its second operand the index of one field, and which, from 0? */
bool names_field(const Inst *access, uint32_t *field);

/* The layout that a constant operand must be given, or LAYOUT_WORDS. */
Layout layout_for_constant(const FlatPlan *plan, const Inst *user, size_t index);

#endif
