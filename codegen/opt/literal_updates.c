/* Makes a literal of an update of one at a constant index, at any depth. So a small matrix that
 * starts from zeros, and is filled by loops that have been unrolled, is built once if at all.
 *
 * records.h has the argument. A plain fetch and store always do what a TAKE and a PUT do. */
#include "codegen/analysis/heat.h"
#include "codegen/opt/catching.h"
#include "codegen/opt/records.h"

static bool is_item_of_literal(const Inst *record, const Type *key, int64_t *index)
{
    uint32_t count = is_record_literal(record) ? record->uses.count
                     : ir_is_constant(record)  ? loose_width(record->type)
                                               : 0;
    return type_is_constant(key, index) && *index >= 1 && *index <= count;
}

static void replace_by_literal(Inst *update, size_t count, Inst *const *items)
{
    note_rewrite(REWRITE_UPDATE_LITERAL, update);
    Inst *literal = literal_before(update, count, items);
    keep_operands_for_handler(update);
    literal->named = update->named;
    ir_replace(update, literal);
    literal->block->function->has_stale_types = true;
}

static void store_in_literal(Inst *store)
{
    Use record = store->uses.items[0];
    int64_t index;
    if (!stores_in_record(store) ||
        !is_item_of_literal(record.value, ir_operand_type(store, 1), &index))
        return;
    Inst *items[MAX_LOOSE_ITEMS];
    for (uint32_t i = 0; i < record.type->width; i++)
        items[i] = i + 1 == index ? ir_operand(store, 2) : item_before(store, record, i);
    replace_by_literal(store, record.type->width, items);
}

/* As in `d(k) := x; use(d(k))`. */
static void append_to_literal(Inst *push)
{
    const Inst *front = ir_operand(push, 0);
    uint32_t count = front->uses.count;
    if (!is_record_literal(front) || count == MAX_LOOSE_ITEMS || push->is_cold ||
        push->block->heat < LEAST_GUESSED_HEAT || front->block->loop != push->block->loop ||
        type_may_be(ir_operand_type(front, count - 1), TY_OM) ||
        type_may_be(ir_operand_type(push, 1), TY_OM))
        return;
    Inst *items[MAX_LOOSE_ITEMS];
    FOR_EACH (item, front->uses)
        items[item_at] = item.value;
    items[count] = ir_operand(push, 1);
    replace_by_literal(push, count + 1, items);
}

static bool is_in_literal(const Inst *place)
{
    const Inst *unique = ir_operand(place, 0);
    int64_t index;
    return ir_is_builtin(unique, BI_UNSHARE) && is_record_literal(ir_operand(unique, 0)) &&
           is_item_of_literal(ir_operand(unique, 0), ir_operand_type(place, 1), &index);
}

static void update_if_literal(Inst *inst, bool *is_dropped)
{
    if (inst->op == IR_PLACE && is_in_literal(inst)) {
        is_dropped[inst->id] = true;
        ir_replace(ir_operand(inst, 0), ir_operand(ir_operand(inst, 0), 0));
    } else if (inst->op == IR_REFRESH && is_dropped[ir_operand(inst, 0)->id]) {
        ir_remove(inst);
    } else if (inst->op == IR_TAKE || inst->op == IR_PUT) {
        if (!is_dropped[ir_operand(inst, inst->uses.count - 1)->id])
            return;
        inst->op = IR_BUILTIN;
        inst->uses.count--;
        inst->block->function->has_stale_types = true;
        update_if_literal(inst, is_dropped);
    } else if (ir_builtin_has(inst, STORES)) {
        store_in_literal(inst);
    } else if (ir_is_builtin(inst, BI_PUSH)) {
        append_to_literal(inst);
    } else {
        cancel_selection(inst);
    }
}

void update_literals(Function *function)
{
    bool *is_dropped = NEW_ARRAY(function->module->scratch, bool, function->inst_count);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            ir_resolve_operands(inst);
            update_if_literal(inst, is_dropped);
        }
    ir_resolve(function);
}
