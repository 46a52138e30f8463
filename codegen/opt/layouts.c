/* Proposes the first layout of new tuples, and finds those whose integers fit in bytes. Likewise, a
 * set that is filled with pairs starts as a map if it may be used as one.
 *
 * A proposal is always valid, since a tuple widens when it must. To be of use, it has to suit all
 * the code that the tuple may reach: so values between which a tuple may pass fall into one class,
 * by unification, and a class is given bytes only if the types of all its values allow that. */
#include "codegen/ir/layouts.h"
#include "codegen/analysis/uses.h"
#include "codegen/ir/range.h"
#include "codegen/opt/passes.h"

typedef struct Class Class;
struct Class {
    Class *leader; /* NULL for the leader itself */
    Class *inner;  /* of the elements */
    bool is_wide, has_integers;
    bool is_applied, gives_images, is_map; /* of its sets */
};

/* Arrays of classes. Those of a function's values are by id. */
typedef struct {
    Class *values, *parameters, *results;
} FunctionClasses;

typedef struct {
    Arena *scratch;
    FunctionClasses *functions;
    Class *globals;
} Classes;

static Class *leader_of(Class *class)
{
    while (class->leader) {
        if (class->leader->leader)
            class->leader = class->leader->leader;
        class = class->leader;
    }
    return class;
}

static void unify(Class *a, Class *b)
{
    while (a && b && (a = leader_of(a)) != (b = leader_of(b))) {
        Class *other_inner = b->inner, *own_inner = a->inner;
        b->leader = a;
        a->is_wide |= b->is_wide;
        a->has_integers |= b->has_integers;
        a->is_applied |= b->is_applied;
        a->gives_images |= b->gives_images;
        a->is_map |= b->is_map;
        a->inner = own_inner ? own_inner : other_inner;
        a = own_inner;
        b = other_inner;
    }
}

static Class *inner_of(const Classes *c, Class *class)
{
    if (!class)
        return NULL;
    class = leader_of(class);
    if (!class->inner)
        class->inner = NEW(c->scratch, Class);
    return class->inner;
}

/* NULL for what can hold no tuple. */
static Class *class_of(const Classes *c, const Inst *value)
{
    if (ir_is_constant(value) || !type_may_be(value->type, TY_TUPLE | TY_SET))
        return NULL;
    return &c->functions[value->block->function->id].values[value->id];
}

static bool gives_element(const Inst *inst)
{
    return ir_builtin_has(inst, SELECTS) || inst->op == IR_ITEM || inst->op == IR_ENTRY ||
           inst->op == IR_TAKE || ir_is_builtin(inst, BI_COMPONENT) ||
           ir_is_builtin(inst, BI_FROMB) || ir_is_builtin(inst, BI_FROME);
}

static bool is_element_given(const Inst *inst, size_t index)
{
    return inst->op == IR_TUPLE || inst->op == IR_PROBE || inst->op == IR_NEW_SET ||
           (index && (inst->op == IR_PUT || ir_builtin_has(inst, STORES | APPENDS)));
}

/* Where the operand goes, or NULL. */
static Class *destination(const Classes *c, const Inst *inst, size_t index)
{
    if (inst->op == IR_CALL)
        return &c->functions[inst->callee->id].parameters[index];
    if (inst->op == IR_RETURN)
        return &c->functions[inst->block->function->id].results[index];
    if (ir_op_has(inst, OP_WRITES_SLOT))
        return &c->globals[inst->index];
    if (gives_element(inst) || inst->op == IR_RESULT)
        return NULL;
    return is_element_given(inst, index) ? inner_of(c, class_of(c, inst)) : class_of(c, inst);
}

/* Where the value comes from, unless that is just its operands; else NULL. */
static Class *source(const Classes *c, const Inst *inst)
{
    const Inst *call = inst->op == IR_RESULT ? ir_operand(inst, 0) : inst;
    if (call->op == IR_CALL)
        return &c->functions[call->callee->id].results[call == inst ? 0 : inst->index];
    if (inst->op == IR_PARAMETER)
        return &c->functions[inst->block->function->id].parameters[inst->index];
    if (ir_op_has(inst, OP_READS_SLOT))
        return &c->globals[inst->index];
    return gives_element(inst) ? inner_of(c, class_of(c, ir_operand(inst, 0))) : NULL;
}

static void note_items(Class *class, const Inst *inst)
{
    const Type *item = type_item(inst->type);
    if (inst->type->width || !type_may_be(item, TY_NUMBER))
        return;
    class = leader_of(class);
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
    class = leader_of(class);
    class->is_applied |=
        builtin_has(inst->builtin, SELECTS | STORES) || inst->builtin == BI_ENTRIES;
    class->gives_images |= inst->builtin == BI_IMAGE || inst->builtin == BI_CLASSIC_IMAGE ||
                           inst->builtin == BI_IMAGE_WITH || inst->builtin == BI_IN_IMAGE;
    class->is_map |= inst->builtin == BI_LESSF || inst->builtin == BI_IN_MAP_RANGE;
}

static void propose_map(const Classes *c, Inst *with)
{
    Class *class = class_of(c, with);
    if (!class || !ir_is_unbuilt(ir_operand(with, 1)) || ir_operand(with, 1)->uses.count != 2)
        return;
    class = leader_of(class);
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
    if (class && leader_of(class)->gives_images && ir_is_unbuilt(pair) && pair->uses.count == 2)
        test->index = USED_FOR_IMAGES;
}

static void classify(const Classes *c, const Inst *inst)
{
    Class *own = class_of(c, inst);
    note_use_as_map(c, inst);
    FOR_EACH (use, inst->uses)
        if (class_of(c, use.value))
            unify(class_of(c, use.value), destination(c, inst, use_at));
    if (!own)
        return;
    unify(own, source(c, inst));
    note_items(own, inst);
}

static bool is_in_bytes(const Classes *c, const Inst *tuple)
{
    Class *class = class_of(c, tuple);
    return class && leader_of(class)->has_integers && !leader_of(class)->is_wide;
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
            else if (propose_for_literal(c, inst, users))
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
    Classes c = {scratch, NEW_ARRAY(scratch, FunctionClasses, module->functions.count),
                 NEW_ARRAY(scratch, Class, module->globals.count)};
    FOR_EACH (function, module->functions)
        c.functions[function->id] =
            (FunctionClasses){NEW_ARRAY(scratch, Class, function->inst_count),
                              NEW_ARRAY(scratch, Class, function->parameters.count),
                              NEW_ARRAY(scratch, Class, function->results.count)};
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                classify(&c, inst);
    FOR_EACH (function, module->functions)
        propose(&c, function);
}
