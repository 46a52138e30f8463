/* Gives each item of a record a phi of its own.
 *
 * A web is the phis, and the stores at a constant index, that pass one record on to each other. All
 * its members become literals, or none does. That saves building the literals that enter it, but a
 * member that is needed whole must then be built. */
#include "codegen/opt/records.h"

/* A loop is taken to have 2 ** LOOP_SHIFT rounds. */
enum { LOOP_SHIFT = 3, DEEPEST_LOOP = 12 };

typedef struct {
    Arena *scratch;
    const InstList *users;
    bool *is_seen;
    InstList members;
    uint64_t saved, spent; /* in buildings */
    uint64_t saved_in_arm; /* the most of the literals that are made just on their way to a phi */
    bool has_built_source; /* whose items would be taken out, only to be put together again */
} Web;

static uint64_t frequency(const Block *block)
{
    unsigned depth = 0;
    for (const NaturalLoop *loop = block->loop; loop && depth < DEEPEST_LOOP; loop = loop->parent)
        depth++;
    return UINT64_C(1) << depth * LOOP_SHIFT;
}

/* The dialects differ only over om and the end of the tuple. */
bool stores_in_record(const Inst *inst)
{
    int64_t index;
    return ir_builtin_has(inst, STORES) && loose_width(ir_operand_type(inst, 0)) &&
           type_is_constant(ir_operand_type(inst, 1), &index) && index >= 1 &&
           index <= ir_operand_type(inst, 0)->width &&
           (inst->builtin == BI_STORE || !type_may_be(type_item(inst->type), TY_OM));
}

static bool can_be_member(const Inst *inst)
{
    return (inst->op == IR_PHI || stores_in_record(inst)) && loose_width(inst->type);
}

static bool passes_on(const Inst *user, const Inst *value)
{
    return can_be_member(user) && (user->op == IR_PHI || ir_operand(user, 2) != value);
}

static void add_member(Web *web, Inst *inst)
{
    if (web->is_seen[inst->id])
        return;
    web->is_seen[inst->id] = true;
    PUSH(web->scratch, web->members, inst);
}

/* How often it would have to be built. */
static uint64_t cost_of_whole_uses(const Web *web, const Inst *value)
{
    uint64_t own = frequency(value->block), cost = 0;
    FOR_EACH (user, web->users[value->id]) {
        const NaturalLoop *loop = user->block->loop;
        if (takes_apart(user, value) || passes_on(user, value) || user->is_cold)
            continue;
        cost += !loop || cfg_loop_has(loop, value->block) ? frequency(user->block) : own;
    }
    return cost < own ? cost : own;
}

static void visit_source(Web *web, Inst *source, const Block *arm)
{
    if (can_be_member(source))
        add_member(web, source);
    else if (!is_record_literal(source) || cost_of_whole_uses(web, source))
        web->has_built_source = true;
    else if (source->block != arm)
        web->saved += frequency(source->block);
    else if (frequency(arm) > web->saved_in_arm)
        web->saved_in_arm = frequency(arm);
}

static void visit_member(Web *web, const Inst *member)
{
    bool is_phi = member->op == IR_PHI;
    for (size_t i = 0; i < (is_phi ? member->uses.count : 1); i++)
        visit_source(web, ir_operand(member, i),
                     is_phi ? member->block->predecessors.items[i] : NULL);
    FOR_EACH (user, web->users[member->id])
        if (passes_on(user, member))
            add_member(web, user);
    web->saved += is_phi ? 0 : frequency(member->block);
    web->spent += cost_of_whole_uses(web, member);
}

static bool is_worth_splitting(const Web *web)
{
    uint64_t saved = web->saved + web->saved_in_arm;
    return saved > web->spent && (!web->has_built_source || saved >= web->spent << LOOP_SHIFT);
}

static Inst *item_on_edge(const Inst *phi, size_t predecessor, uint32_t index)
{
    Use record = phi->uses.items[predecessor];
    return record.value->op == IR_TUPLE && index < record.value->uses.count
               ? ir_operand(record.value, index)
               : part_before(end_of_edge(phi->block, predecessor), record, index);
}

static void split_phi(Inst *phi, uint32_t width)
{
    Function *function = phi->block->function;
    Inst *parts[MAX_LOOSE_ITEMS];
    for (uint32_t i = 0; i < width; i++) {
        parts[i] = ir_insert_before(phi, ir_inst_new(function, IR_PHI, 0, 0, NULL));
        parts[i]->type = type_part(phi->type, i);
        for (size_t edge = 0; edge < phi->uses.count; edge++)
            ir_add_operand(function, parts[i], item_on_edge(phi, edge, i));
    }
    FOR_EACH (use, phi->uses)
        if (use.value->op == IR_TUPLE)
            note_rewrite(REWRITE_SPLIT_TUPLE_PHI, use.value);
    Inst *literal = literal_before(ir_first_after_phis(phi->block), width, parts);
    literal->named = phi->named;
    ir_replace(phi, literal);
}

static void split_store(Inst *store)
{
    Use record = store->uses.items[0];
    Inst *parts[MAX_LOOSE_ITEMS];
    size_t stored = (size_t)ir_operand_type(store, 1)->range.low - 1;
    for (uint32_t i = 0; i < record.type->width; i++)
        parts[i] = i == stored ? ir_operand(store, 2) : part_before(store, record, i);
    note_rewrite(REWRITE_STORE_IN_REGISTER, store);
    ir_replace(store, literal_before(store, record.type->width, parts));
}

bool split_record_phis(Function *function)
{
    Arena *scratch = function->module->scratch;
    const InstList *users = NULL;
    bool *is_seen = NEW_ARRAY(scratch, bool, function->inst_count);
    InstList chosen = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (is_seen[inst->id] || !can_be_member(inst))
                continue;
            users = users ? users : list_users(function);
            Web web = {scratch, users, .is_seen = is_seen};
            add_member(&web, inst);
            FOR_EACH (member, web.members)
                visit_member(&web, member);
            if (is_worth_splitting(&web))
                FOR_EACH (member, web.members)
                    PUSH(scratch, chosen, member);
        }
    FOR_EACH (member, chosen)
        if (member->op == IR_PHI)
            split_phi(member, member->type->width);
        else
            split_store(member);
    ir_resolve(function);
    return chosen.count;
}

static bool joins_literals(const Inst *phi)
{
    FOR_EACH (use, phi->uses)
        if (!is_record_literal(use.value) ||
            use.value->uses.count != ir_operand(phi, 0)->uses.count)
            return false;
    return true;
}

void split_tuple_phis(Function *function)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_PHI (phi, block) {
            ir_resolve_operands(phi);
            if (joins_literals(phi))
                split_phi(phi, ir_operand(phi, 0)->uses.count);
        }
    ir_resolve(function);
}
