/* Chooses the lists that keep their records side by side; see flat_records.h.
 *
 * A flow is a candidate if its items are records that one layout holds, and nothing hands its lists
 * to code that would read them record by record. It is chosen if, by the heat of the code, it saves
 * more than it costs. */
#include "codegen/analysis/heat.h"
#include "codegen/builtins/queries.h"
#include "codegen/ir/range.h"
#include "codegen/opt/flat_records.h"

/* A flow that is dropped changes what is loose, so the rest are judged again. */
enum { MAX_ROUNDS = 4, LONGEST_CONSTANT = 8 };

/* In a few instructions each. */
typedef struct {
    float cell;  /* making one and freeing it */
    float fetch; /* going through the pointer to it */
    float update;
} Prices;

/* Small integers in twos and threes mostly share a word, and have no cell until one is updated. */
static const Prices in_cells = {7, 1, 2}, packed = {1, 0, 4}, packed_or_not = {3, 0.5F, 3};

typedef struct {
    const Type *item; /* NULL until one is seen */
    bool is_list, is_ruled_out;
    bool is_exposed,
        has_cells; /* it may go to code that does not expect them flat, or come from it */
    float gain;
} Facts;

typedef struct {
    FlatPlan *plan;
    Facts *facts; /* by flow */
} Chooser;

/* What an instruction does */

bool fetches_record(const Inst *access)
{
    return ir_builtin_has(access, SELECTS) || access->op == IR_ITEM || access->op == IR_ENTRY ||
           access->op == IR_TAKE || ir_is_builtin(access, BI_COMPONENT) ||
           ir_is_builtin(access, BI_FROMB) || ir_is_builtin(access, BI_FROME);
}

static bool changes_items(const Inst *inst)
{
    return ir_builtin_has(inst, STORES | APPENDS) || inst->op == IR_PUT ||
           ir_is_builtin(inst, BI_UNSHARE) || ir_is_builtin(inst, BI_DROP_FIRST) ||
           ir_is_builtin(inst, BI_DROP_LAST) || ir_is_builtin(inst, BI_TRIM);
}

static bool is_access(const Inst *inst)
{
    return fetches_record(inst) || changes_items(inst) || inst->op == IR_PLACE;
}

/* The update of a constant is of a copy, which is in the flow of the result. */
static Flow list_of(Flows *flows, const Inst *inst)
{
    if (inst->op == IR_TUPLE || (changes_items(inst) && ir_is_constant(ir_operand(inst, 0))))
        return flow_of(flows, inst);
    return is_access(inst) ? flow_of(flows, ir_operand(inst, 0)) : 0;
}

Flow flat_list_of(const FlatPlan *plan, const Inst *inst)
{
    Flow flow = list_of(plan->flows, inst);
    bool is_on_record = flow && inst->op != IR_TUPLE && is_loose(plan, ir_operand(inst, 0));
    return plan->layouts[flow] && !is_on_record && inst->type->kinds ? flow : 0;
}

static Looseness *looseness_of(const FlatPlan *plan, const Inst *value)
{
    return &plan->looseness[value->block->function->id][value->id];
}

static Flow origin_of(const FlatPlan *plan, const Inst *value)
{
    return ir_is_constant(value) ? 0 : looseness_of(plan, value)->origin;
}

bool is_loose(const FlatPlan *plan, const Inst *value)
{
    return origin_of(plan, value);
}

bool names_field(const Inst *access, uint32_t *field)
{
    int64_t index = 0;
    bool is_named = type_is_constant(ir_operand_type(access, 1), &index) && index >= 1 &&
                    index <= RECORD_WIDTH_MAX;
    *field = (uint32_t)index - 1;
    return is_named;
}

static bool can_be_loose(const Type *type)
{
    return type_is(type, TY_TUPLE | TY_OM) && type->width && type->width <= RECORD_WIDTH_MAX;
}

static bool updates_field(const Inst *inst)
{
    uint32_t field;
    if (ir_is_builtin(inst, BI_UNSHARE))
        return can_be_loose(inst->type);
    bool is_store = ir_builtin_has(inst, STORES) || inst->op == IR_PUT;
    return (inst->op == IR_PLACE || (is_store && can_be_loose(inst->type))) &&
           names_field(inst, &field);
}

static bool tests_for_om(const Inst *inst, size_t index)
{
    if (ir_is_builtin(inst, BI_EQUAL) || ir_is_builtin(inst, BI_NOT_EQUAL))
        return ir_is_word(ir_operand(inst, !index), SETL_OM);
    return ir_is_builtin(inst, BI_IS_OM) || ir_is_builtin(inst, BI_IS_TUPLE);
}

static bool is_item_given(const Inst *access, size_t index)
{
    return access->op == IR_TUPLE ||
           (changes_items(access) && index == (ir_builtin_has(access, APPENDS) ? 1 : 2));
}

RecordUse record_use(const FlatPlan *plan, const Inst *user, size_t index)
{
    if (user->op == IR_PHI)
        return is_loose(plan, user) ? USED_BY_PHI : USED_WHOLE;
    if (is_item_given(user, index) && flat_list_of(plan, user))
        return USED_BY_LIST;
    if (tests_for_om(user, index) && !user->assumes)
        return USED_BY_TEST;
    bool selects =
        ir_builtin_has(user, SELECTS) || user->op == IR_TAKE || ir_is_builtin(user, BI_COMPONENT);
    if (index || !user->type->kinds)
        return USED_WHOLE;
    return selects ? USED_BY_SELECTION : updates_field(user) ? USED_BY_UPDATE : USED_WHOLE;
}

static bool has_items(const Type *type)
{
    return type_may_be(type_item(type), TY_TUPLE);
}

Layout layout_for_constant(const FlatPlan *plan, const Inst *user, size_t index)
{
    const Inst *value = ir_operand(user, index);
    return value->op == IR_CONSTANT && has_items(value->type)
               ? plan->layouts[flow_from(plan->flows, user, index)]
               : LAYOUT_WORDS;
}

/* Candidates */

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
    case BI_RECOUNT:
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
static void note_constant(const Chooser *c, Flow flow, const Type *type)
{
    enum { DEEPEST = 3 };
    for (int depth = 0; flow && depth < DEEPEST; depth++) {
        c->facts[flow].has_cells |=
            has_items(type) && (depth || !type->width || type->width > LONGEST_CONSTANT);
        flow = flow_inside(c->plan->flows, flow);
        type = type_join(type_item(type), type_member(type));
    }
}

static float heat_of_use(const Inst *user, size_t index)
{
    const Block *block = user->op == IR_PHI ? user->block->predecessors.items[index] : user->block;
    return user->is_cold || block->function->task_role ? 0 : block->heat;
}

/* The runtime builds each record that it looks at, and leaves it to the collector. */
static void note_built_in(Facts *facts, const Inst *user, size_t index)
{
    bool may_keep = type_may_be(user->type, TY_TUPLE | TY_SET | TY_ROUTINE);
    bool is_element = index && is_item_given(user, index) && !ir_builtin_has(user, APPENDS);
    bool is_appended = index && ir_builtin_has(user, APPENDS) &&
                       type_is(ir_operand_type(user, 0), TY_TUPLE | TY_OM);
    if ((!index && is_access(user)) || is_element || is_appended || keeps_layout(user, index))
        return;
    facts->has_cells |= may_keep;
    facts->gain -= heat_of_use(user, index) * LEAST_GUESSED_HEAT * in_cells.cell;
}

static void note_uses(const Chooser *c, const Inst *inst)
{
    Flows *flows = c->plan->flows;
    FOR_EACH (use, inst->uses) {
        if (use.value->op == IR_CONSTANT)
            note_constant(c, flow_from(flows, inst, use_at), use.value->type);
        Facts *facts = &c->facts[flow_of(flows, use.value)];
        facts->is_exposed |= exposes(inst);
        if (inst->op == IR_BUILTIN)
            note_built_in(facts, inst, use_at);
    }
    if (is_access(inst))
        c->facts[list_of(flows, inst)].is_ruled_out |=
            type_may_be(ir_operand_type(inst, 0), ~(uint32_t)(TY_TUPLE | TY_OM));
    if (fetches_record(inst) && ir_is_constant(ir_operand(inst, 0)))
        c->facts[flow_of(flows, inst)].has_cells |= has_items(inst->type);
}

static void note_items(Facts *facts, const Type *tuple)
{
    const Type *item = type_item(tuple);
    if (facts->is_ruled_out || !item->kinds || item == facts->item)
        return;
    facts->is_ruled_out = !type_is(item, TY_OM) && !can_be_loose(item);
    if (!facts->is_ruled_out)
        facts->item = facts->item ? type_join(facts->item, item) : item;
}

static void note_value(const Chooser *c, const Inst *inst)
{
    Facts *facts = &c->facts[flow_of(c->plan->flows, inst)];
    bool is_handed_to_task = inst->op == IR_PARAMETER && inst->block->function->is_open &&
                             inst->block->function->task_role;
    if (!is_handed_to_task)
        note_items(facts, inst->type);
    facts->is_list |= !inst->type->width && has_items(inst->type);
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

static void expose_elements(const Chooser *c, Flow flow)
{
    while ((flow = flow_inside(c->plan->flows, flow)) && !c->facts[flow].is_exposed)
        c->facts[flow].is_exposed = true;
}

static void find_candidates(const Chooser *c, const IrModule *module)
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
        const Facts *facts = &c->facts[flow];
        bool suits = !facts->is_exposed && !facts->has_cells;
        if (facts->is_list && !facts->is_ruled_out && (suits || module->options.flattens_always) &&
            facts->item && can_be_loose(facts->item) && facts->item->width > 1)
            c->plan->layouts[flow] = layout_holding(facts->item);
    }
}

/* Loose records */

static Flow origin_for(const FlatPlan *plan, const Inst *inst)
{
    if (inst->op != IR_PHI) {
        if (updates_field(inst) && is_loose(plan, ir_operand(inst, 0)))
            return origin_of(plan, ir_operand(inst, 0));
        return fetches_record(inst) ? flat_list_of(plan, inst) : 0;
    }
    if (can_be_loose(inst->type) || type_is(inst->type, TY_PLACE))
        FOR_EACH (use, inst->uses)
            if (is_loose(plan, use.value))
                return origin_of(plan, use.value);
    return 0;
}

static bool joins_literals(const Inst *value)
{
    if (value->op != IR_PHI || !can_be_loose(value->type))
        return false;
    FOR_EACH (use, value->uses)
        if (use.value->op != IR_TUPLE && !ir_is_constant(use.value))
            return false;
    return true;
}

/* Gives whether another sweep is needed. */
static bool spread_looseness(const FlatPlan *plan, const Function *function)
{
    bool has_changed = false;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            Flow origin = is_loose(plan, inst) ? 0 : origin_for(plan, inst);
            if (origin)
                looseness_of(plan, inst)->origin = origin;
            has_changed |= origin != 0;
            FOR_EACH (use, inst->uses)
                if (joins_literals(use.value) && record_use(plan, inst, use_at) == USED_BY_LIST)
                    looseness_of(plan, use.value)->origin = flat_list_of(plan, inst);
        }
    return has_changed;
}

/* A field has a place only as long as its record is in a cell, so all that share a place must agree
 * on that. And what is lent to a global must stay one object. */
static bool must_stay_whole(const FlatPlan *plan, const Inst *user, size_t index)
{
    bool has_place = user->op == IR_PLACE || user->op == IR_TAKE || user->op == IR_PUT;
    if (user->op == IR_PHI && type_is(user->type, TY_PLACE)) {
        FOR_EACH (use, user->uses)
            if (!is_loose(plan, use.value))
                return true;
        return false;
    }
    if (!has_place || (index && !type_is(ir_operand_type(user, index), TY_PLACE)))
        return user->op == IR_LEND_GLOBAL || user->op == IR_KEEP || user->op == IR_REFRESH;
    const Inst *place = user->op == IR_PLACE ? user : ir_operand(user, user->uses.count - 1);
    return !is_loose(plan, place) || !is_loose(plan, ir_operand(user, 0)) ||
           record_use(plan, user, 0) == USED_WHOLE;
}

/* Gains */

typedef struct {
    float sum;
    bool gets_shared, gets_others; /* records that have their cells anyway, and any that have not */
} Gain;

/* Integers that nothing bounds often outgrow the fields of a packed triple. */
static const Prices *prices_of(const Chooser *c, Flow flow)
{
    const int64_t limit = INT64_C(1) << (TRIPLE_ITEM_BITS - 1);
    const Type *record = type_only(c->facts[flow].item, TY_TUPLE), *field = type_item(record);
    if (record->width != 3 || !type_is(field, TY_INTEGER | TY_OM))
        return is_likely_packed_pair(record) ? &packed : &in_cells;
    return range_is_inside(field->range, (Range){-limit, limit}) ? &packed : &packed_or_not;
}

static float counted_fields(const Type *record)
{
    float count = 0;
    for (size_t i = 0; i < record->width; i++)
        count += (float)type_is_counted(type_part(record, i));
    return count;
}

/* A literal needs no cell; one that has a cell is taken apart; and any other is moved whole. */
static float gain_as_item(const Chooser *c, Flow list, Use item)
{
    enum { FIELDS_MOVED_FOR_A_COUNT = 4 };
    const Prices *prices = prices_of(c, list);
    if (item.value->op == IR_TUPLE || joins_literals(item.value))
        return prices == &packed ? 0 : prices->cell;
    float moving = (float)item.type->width / FIELDS_MOVED_FOR_A_COUNT + counted_fields(item.type);
    return (is_loose(c->plan, item.value) ? prices->fetch : -prices->fetch) - moving;
}

static void weigh_item(const Chooser *c, Gain *gains, const Inst *user, size_t index)
{
    Use item = user->uses.items[index];
    Flow list = flat_list_of(c->plan, user);
    float heat = heat_of_use(user, index);
    bool is_shared = !ir_is_constant(item.value) && ir_container_of(item.value) &&
                     !is_loose(c->plan, item.value);
    gains[list].sum += heat * gain_as_item(c, list, item);
    gains[list].gets_shared |= is_shared;
    gains[list].gets_others |= !is_shared && heat > 0;
}

static void weigh_use(const Chooser *c, Gain *gains, const Inst *user, size_t index)
{
    Use use = user->uses.items[index];
    Flow origin = origin_of(c->plan, use.value);
    float heat = heat_of_use(user, index);
    if ((!origin && !type_may_be(use.type, TY_TUPLE)) || user->op == IR_RESULT)
        return;
    if (origin && must_stay_whole(c->plan, user, index))
        c->plan->layouts[origin] = LAYOUT_WORDS;
    uint32_t field;
    RecordUse how = record_use(c->plan, user, index);
    if (how == USED_BY_LIST)
        weigh_item(c, gains, user, index);
    else if (how == USED_BY_PHI && !origin && use.value->op != IR_TUPLE)
        gains[origin_of(c->plan, user)].sum -= heat;
    else if (origin && how == USED_BY_SELECTION && !names_field(user, &field))
        gains[origin].sum -= heat * (float)use.type->width / RECORD_WIDTH_MAX;
    else if (origin && how == USED_WHOLE && !type_is(use.type, TY_PLACE))
        looseness_of(c->plan, use.value)->whole_heat += heat;
}

static void weigh_value(const Chooser *c, Gain *gains, const Inst *inst)
{
    const Looseness *own = looseness_of(c->plan, inst);
    if (!own->origin)
        return;
    const Prices *prices = prices_of(c, own->origin);
    float heat = inst->block->function->task_role ? 0 : inst->block->heat;
    float builds = own->whole_heat < heat ? own->whole_heat : heat;
    gains[own->origin].sum -= builds * (prices->cell + counted_fields(inst->type));
    if (fetches_record(inst) && !inst->is_cold)
        gains[own->origin].sum += heat * (inst->op == IR_TAKE ? prices->update : prices->fetch);
}

static void weigh_function(const Chooser *c, Gain *gains, const Function *function)
{
    memset(c->plan->looseness[function->id], 0, function->inst_count * sizeof(Looseness));
    while (spread_looseness(c->plan, function))
        continue;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            for (size_t i = 0; i < inst->uses.count; i++)
                weigh_use(c, gains, inst, i);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            weigh_value(c, gains, inst);
}

static size_t count_flat(const FlatPlan *plan)
{
    size_t count = 0;
    for (Flow flow = 1; flow < flow_count(plan->flows); flow++)
        count += plan->layouts[flow] != LAYOUT_WORDS;
    return count;
}

static bool pays(Gain gain, const Facts *facts)
{
    return gain.sum + facts->gain >= LEAST_GUESSED_HEAT && (gain.gets_others || !gain.gets_shared);
}

static void drop_losses(const Chooser *c, const IrModule *module)
{
    size_t count = flow_count(c->plan->flows);
    Gain *gains = NEW_ARRAY(module->scratch, Gain, count);
    FOR_EACH (function, module->functions)
        weigh_function(c, gains, function);
    for (Flow flow = 1; flow < count; flow++)
        if (!pays(gains[flow], &c->facts[flow]) && !module->options.flattens_always)
            c->plan->layouts[flow] = LAYOUT_WORDS;
}

static bool has_list_of_records(const IrModule *module)
{
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                if (inst->type->shapes && !inst->type->width && can_be_loose(type_item(inst->type)))
                    return true;
    return false;
}

static void list_flat_items(const Chooser *c, IrModule *module)
{
    for (Flow flow = 1; flow < flow_count(c->plan->flows); flow++)
        if (c->plan->layouts[flow])
            note_flat_item(module, type_only(c->facts[flow].item, TY_TUPLE));
}

bool plan_flat_records(IrModule *module, FlatPlan *plan)
{
    if (!has_list_of_records(module))
        return false;
    estimate_heat(module);
    Arena *scratch = module->scratch;
    Flows *flows = find_flows(module);
    *plan = (FlatPlan){flows, NEW_ARRAY(scratch, Layout, flow_count(flows)),
                       NEW_ARRAY(scratch, Looseness *, module->functions.count)};
    FOR_EACH (function, module->functions)
        plan->looseness[function->id] = NEW_ARRAY(scratch, Looseness, function->inst_count);
    Chooser c = {plan, NEW_ARRAY(scratch, Facts, flow_count(flows))};
    find_candidates(&c, module);
    for (size_t round = 0, before; round < MAX_ROUNDS && (before = count_flat(plan)); round++) {
        drop_losses(&c, module);
        if (count_flat(plan) == before) {
            list_flat_items(&c, module);
            return true;
        }
    }
    return false;
}
