/* Keeps records in registers. Each round takes one level of nesting apart; see records.h. */
#include "codegen/opt/records.h"
#include "codegen/analysis/uses.h"

#include "codegen/builtins/rearrangements.h"
#include "codegen/ir/range.h"
#include "codegen/opt/catching.h"

enum { MAX_ROUNDS = 6 };

/* Variants that differ in more than ranges would lose their types by being mixed. */
uint32_t loose_width(const Type *type)
{
    if (!type_is(type, TY_TUPLE) || type->width > MAX_LOOSE_ITEMS)
        return 0;
    for (size_t i = 0; type_variant_count(type) > 1 && i < type_variant_count(type); i++)
        for (size_t j = 0; j < type->width; j++)
            if (type_part(type_variant(type, i), j)->kinds != type_part(type, j)->kinds &&
                !type_is(type_part(type, j), TY_NUMBER))
                return 0;
    return type->width;
}

bool is_free_on_records(const Inst *inst)
{
    if (inst->op == IR_ITEM || inst->op == IR_ENTRY || ir_op_has(inst, OP_IN_PLACE) ||
        ir_is_builtin(inst, BI_COMPONENT) || ir_is_builtin(inst, BI_UNSHARE) ||
        ir_builtin_has(inst, SELECTS | STORES | PREPARES_WALK))
        return loose_width(ir_operand_type(inst, 0));
    return inst->op == IR_TUPLE || ir_is_builtin(inst, BI_PUSH) ||
           ir_is_builtin(inst, BI_TRIM_WALKED) || ir_is_builtin(inst, BI_TRIM_COUNTED);
}

bool takes_apart(const Inst *user, const Inst *record)
{
    size_t index;
    return ir_record_of(user, &index) == record;
}

Inst *part_before(Inst *next, Use record, uint32_t index)
{
    Function *function = next->block->function;
    Inst *part = ir_builtin_new(function, BI_COMPONENT, next->site,
                                OPERANDS(record.value, ir_small(function->module, index + 1)));
    part->index = record.type->width;
    part->uses.items[0].type = record.type;
    part->type = type_part(record.type, index);
    return ir_insert_before(next, part);
}

Inst *item_before(Inst *next, Use record, uint32_t index)
{
    return record.value->op == IR_TUPLE && index < record.value->uses.count
               ? ir_operand(record.value, index)
               : part_before(next, record, index);
}

static const Type *type_of_items(const Inst *literal)
{
    const Type *parts[MAX_LOOSE_ITEMS];
    FOR_EACH (use, literal->uses)
        parts[use_at] = use.type;
    return type_of_record(parts, literal->uses.count);
}

Inst *literal_before(Inst *next, size_t count, Inst *const *items)
{
    Inst *literal = ir_inst_new(next->block->function, IR_TUPLE, next->site, count, items);
    literal->type = type_of_items(literal);
    return ir_insert_before(next, literal);
}

Inst *test_before(Inst *next, BuiltinId test, size_t count, const Use *operands)
{
    Inst *inst = ir_builtin_new(next->block->function, test, next->site, 0, NULL);
    inst->type = type_of_kinds(TY_BOOLEAN);
    for (size_t i = 0; i < count; i++)
        PUSH(next->block->function->module->arena, inst->uses, operands[i]);
    return ir_insert_before(next, inst);
}

Inst *end_of_edge(Block *block, size_t predecessor)
{
    Block *from = block->predecessors.items[predecessor];
    return from->successors[1] ? ir_split_edge(from, from->successors[1] == block)->last
                               : from->last;
}

void cancel_selection(Inst *inst)
{
    size_t index;
    const Inst *record = ir_record_of(inst, &index);
    if (record && record->op == IR_TUPLE)
        ir_replace(inst, index < record->uses.count
                             ? ir_operand(record, index)
                             : ir_word(inst->block->function->module, SETL_OM));
}

static void cancel_selections(Function *function)
{
    cfg_analyse(function);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            ir_resolve_operands(inst);
            cancel_selection(inst);
        }
    ir_resolve(function);
    tidy_flow(function);
}

/* Where an operand is needed: a phi needs it at the end of a predecessor, or on the way out of that
 * one's loop. */
static const Block *where_needed(const Inst *user, size_t index)
{
    const Block *from = block_of_use(user, index);
    return from->loop && !cfg_loop_has(from->loop, user->block) ? user->block : from;
}

/* With several users it moves only out of its loop or into cold code, since each gets a copy. */
static bool is_needed_less_often(const Inst *literal, InstList users)
{
    const Block *home = literal->block;
    FOR_EACH (user, users)
        FOR_EACH (use, user->uses) {
            const Block *block = where_needed(user, use_at);
            if (use.value != literal)
                continue;
            if (block->loop && !cfg_loop_has(block->loop, home))
                return false;
            if (users.count > 1 && !user->is_cold && block->loop == home->loop)
                return false;
        }
    return users.count > 1 || (users.count && users.items[0]->block != home);
}

static void make_at_each_use(Inst *literal, InstList *users)
{
    Function *function = literal->block->function;
    InstList own = users[literal->id];
    note_rewrite(REWRITE_SINK_RECORD, literal);
    FOR_EACH (user, own)
        FOR_EACH (use, user->uses) {
            if (use.value != literal)
                continue;
            Inst *copy = ir_inst_new(function, IR_TUPLE, literal->site, 0, NULL);
            copy->type = literal->type;
            copy->named = literal->named;
            copy->is_cold = user->is_cold;
            FOR_EACH (item, literal->uses)
                PUSH(function->module->arena, copy->uses, item);
            Inst *next = user->op == IR_PHI ? end_of_edge(user->block, use_at) : user;
            user->uses.items[use_at].value = ir_insert_before(next, copy);
        }
    ir_remove(literal);
}

/* Builds records where they are needed whole. One that is an item of another that has moved waits
 * for the next round. */
static bool sink_literals(Function *function)
{
    InstList *users = list_users(function), moving = {0};
    bool *moves = NEW_ARRAY(function->module->scratch, bool, function->inst_count);
    for (size_t id = function->blocks.count; id--;)
        for (Inst *inst = function->blocks.items[id]->last; inst; inst = inst->previous) {
            if (!is_record_literal(inst) || !is_needed_less_often(inst, users[inst->id]))
                continue;
            moves[inst->id] = true;
            FOR_EACH (user, users[inst->id])
                moves[inst->id] &= !moves[user->id];
            if (moves[inst->id])
                PUSH(function->module->scratch, moving, inst);
        }
    FOR_EACH (literal, moving)
        make_at_each_use(literal, users);
    if (moving.count)
        cfg_analyse(function);
    return moving.count;
}

static Inst *item_from(Inst *inst, ItemSource source)
{
    Use operand = inst->uses.items[source.operand];
    return source.index == WHOLE_OPERAND ? operand.value
                                         : item_before(inst, operand, (uint32_t)source.index);
}

static void leave_faults_apart(Function *function)
{
    InstList doubtful = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            Rearrangement found;
            if (!inst->is_cold && find_rearrangement(inst, &found) && found.may_fault &&
                !found.may_be_shorter)
                PUSH(function->module->scratch, doubtful, inst);
        }
    for (size_t i = doubtful.count; i--;) {
        Inst *inst = doubtful.items[i];
        FOR_EACH (use, inst->uses) {
            if (!type_may_be(use.type, TY_OM) || (use_at && inst->builtin == BI_WITH))
                continue;
            ir_fault_if_om(inst, use.value);
            inst->uses.items[use_at].type = type_only(use.type, TY_TUPLE);
        }
    }
    if (doubtful.count)
        cfg_analyse(function);
}

bool spell_out_rearrangements(Function *function, bool has_fused_walks)
{
    bool has_changed = false;
    leave_faults_apart(function);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            Rearrangement found;
            /* A use of a literal has its type, and not that of the list that it was. */
            FOR_EACH (use, inst->uses)
                if (use.value->replacement)
                    ir_set_operand(inst, use_at, use.value->replacement);
            if (inst->is_cold || !find_rearrangement(inst, &found) || found.may_fault ||
                (found.may_be_shorter && !has_fused_walks))
                continue;
            bool is_slice = inst->builtin == BI_SLICE || inst->builtin == BI_CLASSIC_SLICE;
            note_rewrite(is_slice ? REWRITE_RECORD_SLICE : REWRITE_REARRANGE, inst);
            Inst *items[MAX_SHORT_FORMER];
            for (size_t i = 0; i < found.count; i++)
                items[i] = item_from(inst, found.items[i]);
            Inst *literal = literal_before(inst, found.count, items);
            keep_operands_for_handler(inst);
            literal->named = inst->named;
            ir_replace(inst, literal);
            has_changed = true;
        }
    return has_changed;
}

static bool has_records(const Function *function)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->type->width || inst->op == IR_TUPLE)
                return true;
    return false;
}

static bool tidied(Function *function, bool has_changed)
{
    if (has_changed) {
        function->has_stale_types = true;
        cancel_selections(function);
    }
    return has_changed;
}

static void loosen_within(Function *function)
{
    bool goes_on = true;
    for (int round = 0; round < MAX_ROUNDS && goes_on; round++)
        goes_on = tidied(function, split_record_phis(function));
}

static void sink_all_literals(Function *function)
{
    for (int round = 0; round < MAX_ROUNDS && !function->is_irreducible; round++)
        if (!sink_literals(function))
            break;
}

void loosen_records_within(Function *function)
{
    if (!has_records(function))
        return;
    loosen_within(function);
    sink_all_literals(function);
}

void keep_records_in_registers(IrModule *module)
{
    FunctionList affected = {0};
    FOR_EACH (function, module->functions) {
        if (!has_records(function))
            continue;
        PUSH(module->scratch, affected, function);
        tidied(function, spell_out_rearrangements(function, true));
        tidied(function, unroll_short_lists(function));
        tidied(function, compare_by_items(function));
        loosen_within(function);
    }
    for (int round = 0; round < MAX_ROUNDS && affected.count && pass_items_in_calls(module);
         round++)
        FOR_EACH (function, module->functions)
            if (tidied(function, function->has_stale_types))
                loosen_within(function);
    FOR_EACH (function, affected)
        sink_all_literals(function);
}
