/* A set is taken to be used for all that is done to any value of its flow. This is always valid,
 * since a set changes its form when it must. */
#include "codegen/opt/set_uses.h"

#include "codegen/opt/passes.h"

typedef struct {
    bool is_applied, gives_images, is_map, gives_entries;
    bool is_walked_in_order, is_searched, suits_bits, is_combined;
} Habits;

typedef struct {
    Flows *flows;
    Habits *habits; /* by flow; the first is of values that have none */
} Survey;

static Habits *habits_of(const Survey *survey, const Inst *value)
{
    return &survey->habits[flow_of(survey->flows, value)];
}

static void note_use_as_map(Habits *habits, const Inst *access)
{
    BuiltinId id = access->builtin;
    habits->is_applied |= builtin_has(id, SELECTS | STORES) || id == BI_ENTRIES;
    habits->gives_images |= id == BI_IMAGE || id == BI_CLASSIC_IMAGE || id == BI_IMAGE_WITH ||
                            id == BI_IMAGE_LESS || id == BI_IN_IMAGE;
    habits->is_map |= id == BI_LESSF || id == BI_IN_MAP_RANGE || id == BI_DOMAIN ||
                      id == BI_RANGE || id == BI_IN_DOMAIN || id == BI_DOMAIN_SIZE ||
                      id == BI_KEY_LIST || id == BI_RANGE_END || id == BI_END_VALUE ||
                      id == BI_LAST_KEY;
}

static bool is_search(const Inst *inst, size_t index)
{
    return index ? ir_is_membership(inst) : inst->builtin == BI_LESS;
}

/* Whatever takes two sets combines or compares them. */
static bool is_algebra(const Inst *inst)
{
    return inst->uses.count == 2 && !descriptor_of(inst->builtin)->keyed &&
           type_is(ir_operand_type(inst, 0), TY_SET | TY_OM) &&
           type_is(ir_operand_type(inst, 1), TY_SET | TY_OM) && inst->builtin != BI_EQUAL &&
           inst->builtin != BI_NOT_EQUAL;
}

static void note_use(Habits *habits, const Inst *inst, size_t index)
{
    if (inst->op == IR_WALKER || inst->op == IR_EXTENT)
        habits->is_walked_in_order |=
            inst->op == IR_WALKER ? inst->index : ir_operand(inst, 0)->op != IR_WALKER;
    habits->gives_entries |= inst->op == IR_WALKER && inst->has_flat_entries;
    if (!index && (inst->op == IR_BUILTIN || inst->op == IR_TAKE || inst->op == IR_PUT))
        note_use_as_map(habits, inst);
    if (inst->op != IR_BUILTIN)
        return;
    habits->gives_images |= inst->builtin == BI_QUERY_ASK && inst->index && index == 1;
    habits->is_searched |= is_search(inst, index);
    habits->is_combined |= is_algebra(inst);
    bool grows = !index && inst->builtin == BI_WITH;
    if (type_may_be(type_member(ir_operand_type(inst, index)), TY_SMALL))
        habits->suits_bits |= grows || is_search(inst, index) || is_algebra(inst);
}

static bool is_unbuilt_pair(const Inst *value)
{
    return ir_is_unbuilt(value) && value->uses.count == 2;
}

static unsigned use_as_map(const Habits *habits)
{
    if (habits->gives_images && !habits->is_applied)
        return USED_FOR_IMAGES;
    return habits->is_applied || habits->is_map || habits->gives_entries ? USED_FOR_VALUES
                                                                         : USED_AS_SET;
}

/* On a pile it would be an Object, where a table takes it as its items. */
static bool is_unpacked_tuple(const Type *type)
{
    if (!type_is(type, TY_TUPLE | TY_OM))
        return false;
    for (size_t i = 0; i < type->width; i++)
        if (!type_may_be(type_part(type, i), TY_SMALL))
            return true;
    return type->width != 2 && type->width != 3;
}

static unsigned other_uses(const Habits *habits)
{
    unsigned reading = habits->is_searched          ? USED_FOR_SEARCH
                       : habits->is_walked_in_order ? USED_IN_ORDER
                                                    : 0;
    return reading | (habits->suits_bits ? USED_AS_BITS : 0);
}

/* Many pairs that are Objects would become a map by themselves. */
static unsigned use_of_pairs(const Habits *habits, const Inst *add)
{
    const Inst *pair = ir_operand(add, 1);
    if (!is_unbuilt_pair(pair))
        return USED_AS_SET;
    bool becomes_map = add->index & IS_GATHERED && is_unpacked_tuple(pair->type) &&
                       !type_may_be(ir_operand_type(pair, 0), TY_TUPLE);
    bool needs_keys = habits->is_applied || habits->gives_images || habits->is_map;
    return becomes_map && !needs_keys ? USED_FOR_VALUES | IS_MAP_IF_LARGE : use_as_map(habits);
}

/* As in `neighbours(v) with:= w`. Most such sets stay small. */
static bool adds_to_one_of_many(const Habits *habits, const Inst *add)
{
    if (add->builtin != BI_WITH || ir_operand(add, 0)->op != IR_TAKE || habits->is_combined ||
        !type_is(ir_operand_type(add, 0), TY_SET | TY_OM) ||
        !type_may_be(ir_operand_type(add, 1), TY_SMALL))
        return false;
    note_rewrite(REWRITE_START_SPARSE, add);
    return true;
}

/* A record has a slot for each of its names from the start, so a pile would only add work. */
static bool fills_record(const Habits *habits, const Type *key)
{
    return habits->is_applied && !habits->gives_images && type_is(key, TY_STRING | TY_OM) &&
           key->texts && !type_has_only_characters(key);
}

static void propose_for_addition(const Habits *habits, Inst *add)
{
    const Use *key = &add->uses.items[1];
    unsigned uses = add->builtin == BI_IMAGE_WITH ? USED_FOR_IMAGES : use_of_pairs(habits, add);
    if (add->builtin == BI_WITH && uses) {
        note_rewrite(REWRITE_START_AS_MAP, add);
        key = key->value->uses.items;
    }
    if (add->index & IS_GATHERED && !(uses && is_unpacked_tuple(key->type)) &&
        !fills_record(habits, key->type))
        uses |= IS_GATHERED | other_uses(habits);
    add->index = uses | (adds_to_one_of_many(habits, add) ? IS_ONE_OF_MANY : 0);
}

static void propose_for_images(const Habits *habits, Inst *add)
{
    unsigned uses = use_as_map(habits) | IS_GATHERED | HAS_WHOLE_IMAGES;
    ir_set_operand(add, 3, ir_small(add->block->function->module, uses));
}

static void propose(const Survey *survey, Inst *inst)
{
    if (inst->op == IR_NEW_SET)
        inst->index = other_uses(habits_of(survey, inst));
    if (ir_is_builtin(inst, BI_WITH) || ir_is_builtin(inst, BI_IMAGE_WITH))
        propose_for_addition(habits_of(survey, inst), inst);
    if (ir_is_builtin(inst, BI_WITH_PAIRS) && inst->index & IS_GATHERED)
        propose_for_images(habits_of(survey, inst), inst);
    if (ir_is_membership(inst) && habits_of(survey, ir_operand(inst, 1))->gives_images &&
        is_unbuilt_pair(ir_operand(inst, 0)))
        inst->index = USED_FOR_IMAGES;
}

static Survey survey_habits(IrModule *module, Flows *flows)
{
    Survey survey = {flows, NEW_ARRAY(module->scratch, Habits, flow_count(flows))};
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                FOR_EACH (use, inst->uses)
                    if (type_is(use.type, TY_SET | TY_OM) && flow_of(flows, use.value))
                        note_use(habits_of(&survey, use.value), inst, use_at);
    return survey;
}

const bool *find_flows_of_maps(IrModule *module, Flows *flows)
{
    Survey survey = survey_habits(module, flows);
    bool *is_map = NEW_ARRAY(module->scratch, bool, flow_count(flows));
    for (Flow flow = 1; flow < flow_count(flows); flow++)
        is_map[flow] = use_as_map(&survey.habits[flow]) != USED_AS_SET;
    return is_map;
}

void propose_set_uses(IrModule *module, Flows *flows)
{
    Survey survey = survey_habits(module, flows);
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                propose(&survey, inst);
}
