/* A typed loop's store into an item that it has just read needs no check of the index.
 *
 * That is valid since the read is speculative, and so found the item in that very tuple. */
#include "codegen/opt/passes.h"

enum { MAX_BLOCKS_BACK = 100 };

static bool was_read_before(const Inst *store)
{
    const Block *block = store->block;
    for (int left = MAX_BLOCKS_BACK; block && left--; block = block->dominator) {
        const Inst *read = block->first;
        if (read->assumes == ASSUME_TUPLE && read->op == IR_BUILTIN &&
            builtin_store_of(read->builtin) == store->builtin &&
            ir_operand(read, 0) == ir_operand(store, 0) &&
            ir_same_value(ir_operand(read, 1), ir_operand(store, 1)))
            return true;
    }
    return false;
}

void drop_bounds_checks(Function *function)
{
    FOR_EACH (block, function->blocks) {
        Inst *store = block->first;
        if (store->assumes && ir_builtin_has(store, STORES) && was_read_before(store)) {
            note_rewrite(REWRITE_STORE_IN_RANGE, store);
            store->is_in_range = true;
        }
    }
}
