/* A record that dies as its items are taken out hands them its counts, and its cell goes straight
 * back for the next to be built. So `return [insert(left, x), key, right]` works in place all the
 * way down a tree that has one holder.
 *
 * gather_selections brings the selections next to the record's death, before holders are counted.
 * It moves only selections that cannot fault, and repeats only those that have run.
 * dismantle_records then joins them to the release, which is valid since nothing runs between. */
#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"

/* Counted items that are not taken out, each of which needs code to release it. */
enum { MAX_ITEMS_DROPPED = 3 };

static bool selects_from(const Inst *inst, const Inst *record)
{
    size_t index;
    return inst && ir_record_of(inst, &index) == record && ir_operand_type(inst, 0)->width &&
           type_is(ir_operand_type(inst, 0), TY_TUPLE | TY_OM);
}

static bool is_sure_selection(const Inst *inst, const Inst *record)
{
    return selects_from(inst, record) && !inst->assumes &&
           (inst->builtin == BI_COMPONENT || type_is(ir_operand_type(inst, 0), TY_TUPLE));
}

/* Is all that is known of the record at `later` known once `earlier` has run? */
static bool knows_as_much(const Inst *earlier, const Inst *later)
{
    const Type *record = ir_operand_type(earlier, 0);
    return record->shapes == ir_operand_type(later, 0)->shapes &&
           (type_is(record, TY_TUPLE) || earlier->builtin == BI_APPLY);
}

static bool is_given_to_call(const Inst *item, const InstList *users)
{
    FOR_EACH (user, users[item->id])
        FOR_EACH (use, user->uses)
            if (user->op == IR_CALL && use.value == item && ir_consumes(user, use_at))
                return true;
    return false;
}

/* An item that a call is to consume must not stay held by its record, as `t(2)` would be in
 * `[t(1), insert(t(2), x), t(3)]`. So selections that follow it move up from later blocks too. */
static bool should_follow(const Inst *selection, const Inst *last, bool is_given)
{
    const Block *from = selection->block, *to = last->block;
    return from == to || (is_given && from->loop == to->loop && cfg_dominates(to, from));
}

/* The users of the record are in the order of the code. */
static void gather_in_blocks(const Inst *record, const InstList *users)
{
    Inst *last = NULL;
    bool is_given = false; /* of the run that ends with `last` */
    FOR_EACH (user, users[record->id]) {
        if (!selects_from(user, record) || user->assumes)
            continue;
        bool follows = last && should_follow(user, last, is_given) &&
                       is_sure_selection(user, record) && knows_as_much(last, user);
        if (follows) {
            ir_remove(user);
            ir_insert_after(last, user);
        }
        is_given = (follows && is_given) || is_given_to_call(user, users);
        last = user;
    }
}

static bool has(InstList values, const Inst *value)
{
    FOR_EACH (other, values)
        if (other == value)
            return true;
    return false;
}

/* It lived on only for the other way out of a branch. */
static bool dies_on_entry(const Inst *record, const Block *block, const InstList *live_in)
{
    const Block *from = block->predecessors.count == 1 ? block->predecessors.items[0] : NULL;
    return from && from->last->op == IR_BRANCH && !has(live_in[block->id], record) &&
           has(live_in[from->successors[from->successors[0] == block]->id], record);
}

/* The copy serves all that the block dominates. */
static void select_again(const Inst *selection, Block *block, InstList users)
{
    Inst *copy = ir_builtin_new(block->function, selection->builtin, selection->site,
                                OPERANDS(ir_operand(selection, 0), ir_operand(selection, 1)));
    copy->index = selection->index;
    copy->type = selection->type;
    copy->uses.items[0].type = ir_operand_type(selection, 0);
    ir_insert_before(ir_first_after_phis(block), copy);
    FOR_EACH (user, users)
        FOR_EACH (use, user->uses)
            if (use.value == selection && cfg_dominates(block, block_of_use(user, use_at)))
                user->uses.items[use_at].value = copy;
}

static void gather_at_deaths(const Inst *record, const InstList *users, const InstList *live_in)
{
    FOR_EACH (block, record->block->function->blocks)
        if (dies_on_entry(record, block, live_in))
            FOR_EACH (value, live_in[block->id])
                if (selects_from(value, record) && !value->assumes)
                    select_again(value, block, users[value->id]);
}

static bool is_counted(const Inst *value)
{
    return type_is_counted(value->type);
}

void gather_selections(Function *function)
{
    const InstList *users = NULL;
    InstList records = {0};
    FOR_EACH_INST (inst, function->blocks.items[0]) {
        if (inst->op != IR_PARAMETER || !function->parameters.items[inst->index].is_owned ||
            !inst->type->width || !type_is_counted(type_item(inst->type)))
            continue;
        users = users ? users : list_users(function);
        gather_in_blocks(inst, users);
        PUSH(function->module->scratch, records, inst);
    }
    if (!users)
        return;
    const InstList *live_in = cfg_live_in(function, function->module->scratch, is_counted);
    FOR_EACH (record, records)
        gather_at_deaths(record, users, live_in);
    tidy_flow(function);
}

static size_t count_dropped(const Type *record, uint64_t taken)
{
    size_t dropped = 0;
    for (size_t i = 0; i < record->width; i++)
        dropped += !(taken >> i & 1) && type_is_counted(type_part(record, i));
    return dropped;
}

/* The selections up to `last` whose items get a count, and a bit for the index of each. */
static InstList find_takers(Inst *last, const Inst *record, uint64_t *taken)
{
    InstList takers = {0};
    for (Inst *inst = last; selects_from(inst, record); inst = inst->previous) {
        size_t index;
        ir_record_of(inst, &index);
        if (inst->is_borrowed || !is_counted(inst) || index >= TYPE_MAX_WIDTH ||
            *taken >> index & 1)
            continue;
        *taken |= UINT64_C(1) << index;
        PUSH(last->block->function->module->scratch, takers, inst);
    }
    return takers;
}

static void dismantle_after(Inst *last)
{
    Function *function = last->block->function;
    Use record = last->uses.items[0];
    uint64_t taken = 0;
    InstList takers = find_takers(last, record.value, &taken);
    if (!takers.count || count_dropped(record.type, taken) > MAX_ITEMS_DROPPED)
        return;
    note_rewrite(REWRITE_DISMANTLE, last);
    Inst *dismantle =
        ir_insert_after(last, ir_inst_new(function, IR_DISMANTLE, 0, 1, &record.value));
    dismantle->uses.items[0] = record;
    last->uses.items[0].moves = false;
    FOR_EACH (taker, takers) {
        taker->is_borrowed = true;
        ir_add_operand(function, dismantle, taker);
    }
}

void dismantle_records(Function *function)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->uses.count && inst->uses.items[0].moves && !inst->is_cold &&
                selects_from(inst, ir_operand(inst, 0)))
                dismantle_after(inst);
    cfg_analyse(function);
}
