/* Finds the flows that could be flat: their items are records that one layout holds, and nothing
 * hands their lists to code that would read them record by record. */
#include "codegen/analysis/heat.h"
#include "codegen/analysis/uses.h"
#include "codegen/builtins/queries.h"
#include "codegen/opt/flat_choice.h"

enum { LONGEST_CONSTANT = 8 };

static bool is_empty_or_om(const Type *type)
{
    return type_is(type, TY_TUPLE | TY_OM) && !type_item(type)->kinds;
}

/* Does the built-in leave the records of a list as they lie? */
static bool keeps_layout(const Inst *inst, size_t index)
{
    switch (inst->builtin) {
    case BI_EQUAL:
    case BI_NOT_EQUAL:
        return is_empty_or_om(ir_operand_type(inst, !index));
    case BI_ADD:
    case BI_ACCUMULATE:
    case BI_MULTIPLY:
    case BI_JOIN_TUPLES:
    case BI_SLICE_END:
    case BI_CLASSIC_SLICE_END:
    case BI_SLICE:
    case BI_CLASSIC_SLICE:
    case BI_STORE_SLICE:
    case BI_CLASSIC_STORE_SLICE:
    case BI_REVERSE:
    case BI_SIZE:
    case BI_DEFAULT:
    case BI_RESERVE:
    case BI_HOLDS_REALS:
    case BI_KNOWN:
    case BI_OFFER_WALK:
    case BI_WALK_REST:
    case BI_WALK_SKIP:
    case BI_TASK_NOTE:
    case BI_TASK_RECALL:
    case BI_TASK_KEEP:
    case BI_RECOUNT:
    case BI_IS_LARGE:
    case BI_QUERY:
    case BI_QUERY_ASK:
    case BI_QUERY_RESULT:
        return true;
    default:
        return builtin_has(inst->builtin, PREPARES_WALK) || descriptor_of(inst->builtin)->tests;
    }
}

static bool is_unknown(const Type *type)
{
    return type_may_be(type, TY_TUPLE) && !type->shapes;
}

/* May the operand come to code that knows nothing of its items? */
static bool exposes(const Inst *user)
{
    const Function *function = user->block->function;
    if (ir_op_has(user, OP_WRITES_SLOT))
        return is_unknown(function->module->globals.items[user->index].slot.type);
    return user->op == IR_CALL_VALUE || (user->op == IR_TRIAL && !ir_consults_index(user)) ||
           (user->op == IR_CALL && user->callee->is_open) ||
           (user->op == IR_RETURN && function->is_open);
}

/* A constant has cells. A short one is laid out where it is used, but not what is inside it. */
static void note_constant(const FlatChooser *c, Flow flow, const Type *type)
{
    enum { DEEPEST = 3 };
    for (int depth = 0; flow && depth < DEEPEST; depth++) {
        c->facts[flow].has_cells |=
            may_hold_records(type) && (depth || !type->width || type->width > LONGEST_CONSTANT);
        flow = flow_inside(c->plan->flows, flow);
        type = type_join(type_item(type), type_member(type));
    }
}

float heat_of_use(const Inst *user, size_t index)
{
    const Block *block = block_of_use(user, index);
    return user->is_cold || block->function->task_role ? 0 : block->heat;
}

/* The runtime builds each record that it looks at, and leaves it to the collector. */
static void note_built_in(ListFacts *facts, const Inst *user, size_t index)
{
    bool may_keep = type_may_be(user->type, TY_TUPLE | TY_SET | TY_ROUTINE);
    bool is_element = index && is_item_given(user, index) && !ir_builtin_has(user, APPENDS);
    bool is_appended = index && ir_builtin_has(user, APPENDS) &&
                       type_is(ir_operand_type(user, 0), TY_TUPLE | TY_OM);
    if ((!index && accesses_list(user)) || is_element || is_appended || keeps_layout(user, index))
        return;
    facts->has_cells |= may_keep;
    facts->gain -= heat_of_use(user, index) * LEAST_GUESSED_HEAT * PRICE_OF_CELL;
}

static void note_uses(const FlatChooser *c, const Inst *inst)
{
    Flows *flows = c->plan->flows;
    FOR_EACH (use, inst->uses) {
        if (use.value->op == IR_CONSTANT)
            note_constant(c, flow_from(flows, inst, use_at), use.value->type);
        ListFacts *facts = &c->facts[flow_of(flows, use.value)];
        facts->is_exposed |= exposes(inst);
        if (inst->op == IR_BUILTIN)
            note_built_in(facts, inst, use_at);
    }
    if (accesses_list(inst))
        c->facts[list_accessed_by(flows, inst)].is_ruled_out |=
            type_may_be(ir_operand_type(inst, 0), ~(uint32_t)(TY_TUPLE | TY_OM));
    if (fetches_record(inst) && ir_is_constant(ir_operand(inst, 0)))
        c->facts[flow_of(flows, inst)].has_cells |= may_hold_records(inst->type);
}

static void note_items(ListFacts *facts, const Type *tuple)
{
    const Type *item = type_item(tuple);
    if (facts->is_ruled_out || !item->kinds || item == facts->item)
        return;
    facts->is_ruled_out = !type_is(item, TY_OM) && !can_be_loose(item);
    if (!facts->is_ruled_out)
        facts->item = facts->item ? type_join(facts->item, item) : item;
}

static void note_value(const FlatChooser *c, const Inst *inst)
{
    ListFacts *facts = &c->facts[flow_of(c->plan->flows, inst)];
    bool is_handed_to_task = inst->op == IR_PARAMETER && inst->block->function->is_open &&
                             inst->block->function->task_role;
    if (!is_handed_to_task)
        note_items(facts, inst->type);
    facts->is_list |= !inst->type->width && may_hold_records(inst->type);
}

static Layout layout_holding(const Type *record)
{
    bool are_reals = true, are_counted = false;
    for (size_t i = 0; i < record->width; i++) {
        const Type *field = type_part(type_only(record, TY_TUPLE), i);
        are_reals &= type_is(field, TY_REAL);
        are_counted |= type_is_counted(field);
    }
    return setl_layout_of_records(are_reals     ? FIELDS_REAL
                                  : are_counted ? FIELDS_COUNTED
                                                : FIELDS_UNCOUNTED,
                                  record->width);
}

static void expose_elements(const FlatChooser *c, Flow flow)
{
    while ((flow = flow_inside(c->plan->flows, flow)) && !c->facts[flow].is_exposed)
        c->facts[flow].is_exposed = true;
}

void find_flat_candidates(const FlatChooser *c, const IrModule *module)
{
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block) {
                note_uses(c, inst);
                note_value(c, inst);
            }
    size_t count = flow_count(c->plan->flows);
    for (Flow flow = 1; flow < count; flow++)
        if (c->facts[flow].is_exposed)
            expose_elements(c, flow);
    for (Flow flow = 1; flow < count; flow++) {
        const ListFacts *facts = &c->facts[flow];
        bool suits = !facts->is_exposed && !facts->has_cells;
        if (facts->is_list && !facts->is_ruled_out && (suits || module->options.flattens_always) &&
            facts->item && can_be_loose(facts->item) && facts->item->width > 1)
            c->plan->layouts[flow] = layout_holding(facts->item);
    }
}
