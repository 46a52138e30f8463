/* Proposes the first layout of new tuples, and finds those whose integers fit in bytes. Likewise, a
 * set that is filled with pairs starts as a map if it may be used as one.
 *
 * A proposal is always valid, since a tuple widens when it must. To be of use, it has to suit all
 * the code that the tuple may reach: so a flow is given bytes only if the types of all its
 * values allow that. */
#include "codegen/ir/layouts.h"
#include "codegen/analysis/flows.h"
#include "codegen/analysis/uses.h"
#include "codegen/ir/range.h"
#include "codegen/opt/passes.h"

/* What is known of a flow. */
typedef struct {
    bool is_wide, has_integers;
    bool is_applied, gives_images, is_map; /* of its sets */
} Class;

typedef struct {
    Arena *scratch;
    Flows *flows;
    Class *classes; /* by flow */
} Classes;

/* NULL for what can hold no tuple. */
static Class *class_of(const Classes *c, const Inst *value)
{
    Flow flow = flow_of(c->flows, value);
    return flow ? &c->classes[flow] : NULL;
}

static void note_items(Class *class, const Inst *inst)
{
    const Type *item = type_item(inst->type);
    if (inst->type->width || !type_may_be(item, TY_NUMBER))
        return;
    class->has_integers = true;
    class->is_wide |= ir_is_builtin(inst, BI_TUPLE_RANGE) || !type_is(item, TY_SMALL | TY_OM) ||
                      !range_is_inside(item->range, type_held_by(LAYOUT_INT8)->range);
}

static void note_use_as_map(const Classes *c, const Inst *inst)
{
    bool is_access = inst->op == IR_BUILTIN || inst->op == IR_TAKE || inst->op == IR_PUT;
    if (!is_access || !inst->uses.count || !type_is(ir_operand_type(inst, 0), TY_SET | TY_OM))
        return;
    Class *class = class_of(c, ir_operand(inst, 0));
    if (!class)
        return;
    class->is_applied |=
        builtin_has(inst->builtin, SELECTS | STORES) || inst->builtin == BI_ENTRIES;
    class->gives_images |= inst->builtin == BI_IMAGE || inst->builtin == BI_CLASSIC_IMAGE ||
                           inst->builtin == BI_IMAGE_WITH || inst->builtin == BI_IN_IMAGE;
    class->is_map |= inst->builtin == BI_LESSF || inst->builtin == BI_IN_MAP_RANGE;
}

static void note_look_up(const Classes *c, const Inst *inst)
{
    Class *class =
        ir_is_builtin(inst, BI_QUERY_ASK) && inst->index ? class_of(c, ir_operand(inst, 1)) : NULL;
    if (class)
        class->gives_images = true;
}

static void propose_map(const Classes *c, Inst *with)
{
    Class *class = class_of(c, with);
    if (!class || !ir_is_unbuilt(ir_operand(with, 1)) || ir_operand(with, 1)->uses.count != 2)
        return;
    with->index = class->is_applied     ? USED_FOR_VALUES
                  : class->gives_images ? USED_FOR_IMAGES
                  : class->is_map       ? USED_FOR_VALUES
                                        : USED_AS_SET;
    if (with->index != USED_AS_SET)
        note_rewrite(REWRITE_START_AS_MAP, with);
}

static void propose_multimap(const Classes *c, Inst *test)
{
    Class *class = class_of(c, ir_operand(test, 1));
    const Inst *pair = ir_operand(test, 0);
    if (class && class->gives_images && ir_is_unbuilt(pair) && pair->uses.count == 2)
        test->index = USED_FOR_IMAGES;
}

static void classify(const Classes *c, const Inst *inst)
{
    Class *own = class_of(c, inst);
    note_use_as_map(c, inst);
    note_look_up(c, inst);
    if (own)
        note_items(own, inst);
}

static bool is_in_bytes(const Classes *c, const Inst *tuple)
{
    Class *class = class_of(c, tuple);
    return class && class->has_integers && !class->is_wide;
}

/* The list that a literal becomes as it is filled or repeated; else the literal itself. */
static const Inst *grown_from(const Inst *literal, const InstList *users)
{
    enum { MAX_STEPS = 4 };
    const Inst *tuple = literal;
    for (int steps = 0; steps < MAX_STEPS; steps++) {
        const Inst *next = NULL;
        FOR_EACH (user, users[tuple->id]) {
            if (ir_is_builtin(user, BI_MULTIPLY) ||
                (ir_builtin_has(user, APPENDS) && ir_operand(user, 0) == tuple))
                return user;
            if (user->op == IR_PHI && cfg_is_cycle_head(user->block) && !user->type->width)
                return user;
            if (user->op == IR_PHI || ir_is_builtin(user, BI_RESERVE))
                next = user;
        }
        if (!next)
            break;
        tuple = next;
    }
    return literal->uses.count ? literal : tuple;
}

/* Quick code makes a literal by a call, so only an instruction of its own reaches all tiers. */
static void lay_out(Inst *literal)
{
    Function *function = literal->block->function;
    note_rewrite(literal->index == LAYOUT_INT8 ? REWRITE_BYTES : REWRITE_LAY_OUT, literal);
    Inst *made = ir_insert_before(literal, ir_inst_new(function, IR_TUPLE, literal->site, 0, NULL));
    made->uses = literal->uses;
    made->type = literal->type;
    made->index = literal->index;
    literal->op = IR_BUILTIN;
    literal->builtin = BI_LAY_OUT;
    memset(&literal->uses, 0, sizeof literal->uses);
    ir_add_operand(function, literal, made);
    ir_add_operand(function, literal, ir_small(function->module, made->index));
}

/* Gives whether the runtime would not come to that layout by itself. */
static bool propose_for_literal(const Classes *c, Inst *literal, const InstList *users)
{
    const Inst *list = grown_from(literal, users);
    if (literal->uses.count && list == literal)
        return false;
    literal->index = is_in_bytes(c, literal) ? LAYOUT_INT8 : likely_layout(list->type);
    return literal->index == LAYOUT_INT8 ||
           (literal->index != LAYOUT_WORDS && literal->uses.count &&
            !ir_is_builtin(list, BI_MULTIPLY));
}

static void propose(const Classes *c, Function *function)
{
    const InstList *users = list_users(function);
    InstList literals = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (ir_is_builtin(inst, BI_WITH))
                propose_map(c, inst);
            if (ir_is_builtin(inst, BI_MEMBER) || ir_is_builtin(inst, BI_NOT_MEMBER))
                propose_multimap(c, inst);
            if (inst->op != IR_TUPLE)
                inst->expects_bytes = inst->uses.count && is_in_bytes(c, ir_operand(inst, 0));
            else if (!inst->records && propose_for_literal(c, inst, users))
                PUSH(c->scratch, literals, inst);
        }
    FOR_EACH (literal, literals)
        lay_out(literal);
    if (literals.count)
        cfg_analyse(function);
}

void propose_layouts(IrModule *module)
{
    Arena *scratch = module->scratch;
    Flows *flows = find_flows(module);
    Classes c = {scratch, flows, NEW_ARRAY(scratch, Class, flow_count(flows))};
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                classify(&c, inst);
    FOR_EACH (function, module->functions)
        propose(&c, function);
}
