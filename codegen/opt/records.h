/* What the rewrites that keep records off the heap share. records.c runs them in rounds.
 *
 * A record is the same value as the literal of its items, even if it ends in om. Taking one apart
 * and making one have no effect and cannot fault. So either may be added, moved or dropped, and
 * where a making meets a taking apart the two cancel. */
#ifndef SETL_RECORDS_H
#define SETL_RECORDS_H

#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"

/* More items than this would not stay in registers. */
enum { MAX_LOOSE_ITEMS = 8 };

/* How many items its values are taken apart into, or 0 if they are best left whole. */
uint32_t loose_width(const Type *type);

static inline bool is_record_literal(const Inst *value)
{
    return value->op == IR_TUPLE && value->uses.count && value->uses.count <= MAX_LOOSE_ITEMS;
}

/* Does it put a record together, or take one apart, at indices that are or will become constant? */
bool is_free_on_records(const Inst *inst);

/* Does it only select from `record`, at a constant index? */
bool takes_apart(const Inst *user, const Inst *record);

/* Is it a store at a constant index, that gives the literal of the items? */
bool stores_in_record(const Inst *inst);

/* Replaces it by the item, if it selects from a literal. */
void cancel_selection(Inst *inst);

/* Each goes before `next`, and is typed as far as its operands are. `index` counts from 0. */
Inst *part_before(Inst *next, Use record, uint32_t index);
Inst *item_before(Inst *next, Use record, uint32_t index); /* needs none for a literal */
Inst *literal_before(Inst *next, size_t count, Inst *const *items);
Inst *test_before(Inst *next, BuiltinId test, size_t count, const Use *operands);

/* The last instruction that runs just when control takes this way into `block`. */
Inst *end_of_edge(Block *block, size_t predecessor);

void update_literals(Function *function);

/* Those of the rewrites below that stay within the function, once its types have become narrower.
 */
void loosen_records_within(Function *function);

/* Each gives whether it changed something. The functions that it changed have stale types. */
bool spell_out_rearrangements(Function *function, bool has_fused_walks);
bool unroll_short_lists(Function *function);
bool compare_by_items(Function *function);
bool split_record_phis(Function *function);
bool pass_items_in_calls(IrModule *module);

#endif
