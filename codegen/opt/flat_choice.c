/* Chooses the lists that keep their records side by side; see flat_records.h. A candidate is chosen
 * if, by the heat of the code, it saves more than it costs. */
#include "codegen/opt/flat_choice.h"

#include "codegen/analysis/heat.h"
#include "codegen/ir/range.h"

/* A flow that is dropped changes what is loose, so the rest are judged again. */
enum { MAX_ROUNDS = 4 };

/* In a few instructions each. */
typedef struct {
    float cell;  /* making one and freeing it */
    float fetch; /* going through the pointer to it */
    float update;
} Prices;

/* Small integers in twos and threes mostly share a word, and have no cell until one is updated. */
static const Prices in_cells = {PRICE_OF_CELL, 1, 2}, packed = {1, 0, 4},
                    packed_or_not = {3, 0.5F, 3};

typedef struct {
    float sum;
    bool gets_shared, gets_others; /* records that have their cells anyway, and any that have not */
} Gain;

/* Integers that nothing bounds often outgrow the fields of a packed triple. */
static const Prices *prices_of(const FlatChooser *c, Flow flow)
{
    const int64_t limit = INT64_C(1) << (TRIPLE_ITEM_BITS - 1);
    const Type *record = type_only(c->facts[flow].item, TY_TUPLE), *field = type_item(record);
    if (record->width != 3 || !type_is(field, TY_INTEGER | TY_OM))
        return type_is_mostly_packed_pair(record) ? &packed : &in_cells;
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
static float gain_as_item(const FlatChooser *c, Flow list, Use item)
{
    enum { FIELDS_MOVED_FOR_A_COUNT = 4 };
    const Prices *prices = prices_of(c, list);
    if (item.value->op == IR_TUPLE || joins_literals(item.value))
        return prices == &packed ? 0 : prices->cell;
    float moving = (float)item.type->width / FIELDS_MOVED_FOR_A_COUNT + counted_fields(item.type);
    return (is_loose(c->plan, item.value) ? prices->fetch : -prices->fetch) - moving;
}

static void weigh_item(const FlatChooser *c, Gain *gains, const Inst *user, size_t index)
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

static void weigh_use(const FlatChooser *c, Gain *gains, const Inst *user, size_t index)
{
    Use use = user->uses.items[index];
    Flow origin = origin_of_loose(c->plan, use.value);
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
        gains[origin_of_loose(c->plan, user)].sum -= heat;
    else if (origin && how == USED_BY_SELECTION && !names_field(user, &field))
        gains[origin].sum -= heat * (float)use.type->width / RECORD_WIDTH_MAX;
    else if (origin && how == USED_WHOLE && !type_is(use.type, TY_PLACE))
        looseness_of(c->plan, use.value)->whole_heat += heat;
}

static void weigh_value(const FlatChooser *c, Gain *gains, const Inst *inst)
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

static void weigh_function(const FlatChooser *c, Gain *gains, const Function *function)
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

static bool pays(Gain gain, const ListFacts *facts)
{
    return gain.sum + facts->gain >= LEAST_GUESSED_HEAT && (gain.gets_others || !gain.gets_shared);
}

static void drop_losses(const FlatChooser *c, const IrModule *module)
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

static void list_flat_items(const FlatChooser *c, IrModule *module)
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
    FlatChooser c = {plan, NEW_ARRAY(scratch, ListFacts, flow_count(flows))};
    find_flat_candidates(&c, module);
    for (size_t round = 0, before; round < MAX_ROUNDS && (before = count_flat(plan)); round++) {
        drop_losses(&c, module);
        if (count_flat(plan) == before) {
            list_flat_items(&c, module);
            return true;
        }
    }
    return false;
}
