/* Proposes the first layout of new tuples, and finds those whose integers fit in bytes or will
 * be joined by reals.
 *
 * A proposal is always valid, since a tuple widens when it must. To be of use, it has to suit all
 * the code that the tuple may reach: so a flow is given bytes only if the types of all its
 * values allow that, and reals for its integers only if it is sure to be given a real.
 *
 * A literal of integers is made in words, as a record. Where its flow is mostly read as lists, it
 * gets their layout instead, and so does a constant. */
#include "codegen/ir/layouts.h"
#include "codegen/analysis/flows.h"
#include "codegen/analysis/uses.h"
#include "codegen/ir/range.h"
#include "codegen/opt/passes.h"
#include "codegen/opt/set_uses.h"
#include "codegen/opt/symbols.h"

/* What is known of a flow. */
typedef struct {
    bool is_wide, has_integers;
    bool has_mixture, gets_real, has_others; /* items that are no numbers, or come as a range */
    const Inst *growth;                      /* an update of one of its lists of numbers */
    bool has_tally;                          /* a record that is stored into at a varying index */
    float list_heat, row_heat; /* of the code that reads integers from lists, and from rows */
} Class;

/* The copies of a constant in raw layouts, where it has any. */
typedef struct {
    Inst *in[LAYOUT_COUNT];
} LaidOut;

typedef struct {
    Arena *scratch;
    Flows *flows;
    Class *classes;    /* by flow */
    LaidOut *laid_out; /* by constant */
} Classes;

/* NULL for what can hold no tuple. */
static Class *class_of(const Classes *c, const Inst *value)
{
    Flow flow = flow_of(c->flows, value);
    return flow ? &c->classes[flow] : NULL;
}

/* A record of integers that is too long to share a word. */
static bool is_row(const Type *tuple)
{
    enum { WIDEST_PACKED = 3 };
    return tuple->width > WIDEST_PACKED && type_is(type_item(tuple), TY_INTEGER | TY_OM);
}

static bool fits_bytes(const Type *item)
{
    return type_is(item, TY_SMALL | TY_OM) &&
           range_is_inside(item->range, type_held_by(LAYOUT_INT8)->range);
}

static void note_items(Class *class, const Inst *inst, bool is_assumed)
{
    const Type *item = type_item(inst->type);
    class->is_wide |= is_row(inst->type) && !fits_bytes(item);
    if (inst->type->width || !type_may_be(item, TY_NUMBER))
        return;
    const Type *given = ir_builtin_has(inst, STORES | APPENDS)
                            ? ir_operand_type(inst, ir_builtin_has(inst, APPENDS) ? 1 : 2)
                            : item;
    class->has_mixture |= type_may_be(item, TY_REAL) && type_may_be(item, TY_SMALL);
    class->gets_real |= !is_assumed && (type_is(given, TY_REAL) || type_is_mixture(given));
    class->has_others |= ir_is_builtin(inst, BI_TUPLE_RANGE) || !type_is(item, TY_NUMBER | TY_OM);
    if (ir_builtin_has(inst, STORES | APPENDS))
        class->growth = inst;
    class->has_integers = true;
    class->is_wide |= ir_is_builtin(inst, BI_TUPLE_RANGE) || !fits_bytes(item);
}

static bool works_on_items(const Inst *inst)
{
    return inst->op == IR_ITEM || inst->op == IR_ENTRY ||
           ir_builtin_has(inst, SELECTS | STORES | APPENDS) || ir_is_builtin(inst, BI_COMPONENT) ||
           ir_is_builtin(inst, BI_SLICE) || ir_is_builtin(inst, BI_REVERSE);
}

/* A join has its tuples among any of its operands. */
static bool makes_list(const Inst *inst)
{
    return ir_is_builtin(inst, BI_JOIN_TUPLES) || ir_is_builtin(inst, BI_MULTIPLY) ||
           ir_is_builtin(inst, BI_STORE_SLICE);
}

static void weigh_access(const Classes *c, const Inst *inst)
{
    if (inst->is_cold || !(makes_list(inst) || works_on_items(inst)))
        return;
    Class *class = class_of(c, makes_list(inst) ? inst : ir_operand(inst, 0));
    const Type *tuple = makes_list(inst) ? inst->type : ir_operand_type(inst, 0);
    if (class && tuple->width && ir_builtin_has(inst, STORES))
        class->has_tally |= !ir_is_constant(ir_operand(inst, 1));
    if (class && is_row(tuple))
        class->row_heat += inst->block->heat;
    else if (class && type_is(tuple, TY_TUPLE | TY_OM) && likely_layout(tuple) == LAYOUT_INT32)
        class->list_heat += inst->block->heat;
}

/* The types in a typed version show what it assumes, not what the program will have. */
static void classify(const Classes *c, const Function *function)
{
    bool *is_typed = NEW_ARRAY(c->scratch, bool, function->blocks.count);
    FOR_EACH (block, function->blocks) {
        const Block *above = block->dominator;
        is_typed[block->id] = above && (is_typed[above->id] || (above->last->op == IR_SPECULATE &&
                                                                above->successors[0] == block));
        FOR_EACH_INST (inst, block) {
            Class *own = class_of(c, inst);
            if (own)
                note_items(own, inst, is_typed[block->id]);
            weigh_access(c, inst);
        }
    }
}

/* Words stand for no proposal. */
static Layout layout_for_integers(const Class *class)
{
    if (class && class->has_mixture && class->gets_real && !class->has_others)
        return LAYOUT_REALS;
    return class && class->has_integers && !class->is_wide ? LAYOUT_INT8 : LAYOUT_WORDS;
}

static Layout layout_for_rows(const Class *class)
{
    if (!class || class->list_heat <= class->row_heat || class->has_mixture)
        return LAYOUT_WORDS;
    return layout_for_integers(class) ? layout_for_integers(class) : LAYOUT_INT32;
}

/* Its container; or if that is a set, its key, which may be the first of a new pair. */
static const Use *tuple_used_by(const Inst *inst)
{
    size_t index = ir_is_membership(inst);
    if (inst->uses.count < 2 || !type_is(ir_operand_type(inst, index), TY_SET | TY_OM))
        return &inst->uses.items[index];
    const Use *key = &inst->uses.items[!index];
    bool is_pair = key->value->op == IR_TUPLE && key->value->uses.count == 2;
    return is_pair ? key->value->uses.items : key;
}

static Layout layout_for_operand(const Classes *c, const Inst *inst)
{
    if (makes_list(inst))
        return layout_for_integers(class_of(c, inst));
    const Use *tuple = inst->uses.count ? tuple_used_by(inst) : NULL;
    if (!tuple || (tuple->type->width && !is_row(tuple->type)))
        return LAYOUT_WORDS;
    return (tuple->type->width ? layout_for_rows : layout_for_integers)(class_of(c, tuple->value));
}

/* The list that a literal becomes as it is filled or repeated; else the literal itself. */
static const Inst *grown_from(const Inst *literal, const InstList *users)
{
    enum { MAX_STEPS = 4 };
    const Inst *tuple = literal;
    for (int steps = 0; steps < MAX_STEPS; steps++) {
        const Inst *next = NULL;
        FOR_EACH (user, users[tuple->id]) {
            if (ir_is_builtin(user, BI_MULTIPLY) || ir_is_builtin(user, BI_STORE_SLICE) ||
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

/* As `3 * [0]` has become. */
static bool repeats_one_item(const Inst *literal)
{
    FOR_EACH (item, literal->uses)
        if (!ir_same_value(item.value, ir_operand(literal, 0)))
            return false;
    return true;
}

/* Gives whether the runtime would not come to that layout by itself. */
static bool propose_for_literal(const Classes *c, Inst *literal, const InstList *users)
{
    const Inst *list = grown_from(literal, users);
    const Class *class = class_of(c, literal);
    bool is_lone_number =
        literal->uses.count == 1 && type_is(ir_operand_type(literal, 0), TY_NUMBER);
    if (list == literal && is_lone_number && class && class->growth && !class->has_others)
        list = class->growth; /* as when it starts a row */
    if (literal->uses.count && list == literal) {
        literal->keeps_cell = class && class->has_tally && repeats_one_item(literal);
        if (literal->keeps_cell)
            note_rewrite(REWRITE_LAY_OUT, literal);
        literal->index = is_row(literal->type) ? layout_for_rows(class) : LAYOUT_WORDS;
        return literal->index != LAYOUT_WORDS;
    }
    Layout proposed = layout_for_integers(class);
    literal->index = proposed ? proposed : likely_layout(list->type);
    bool has_integers = type_may_be(type_item(list->type), TY_SMALL);
    return literal->index == LAYOUT_INT8 || (literal->index == LAYOUT_REALS && has_integers) ||
           (literal->index != LAYOUT_WORDS && literal->uses.count &&
            !ir_is_builtin(list, BI_MULTIPLY));
}

/* In `n * [0]`, the item may have become a constant, which is in words. */
static Inst *repeated_literal(const Classes *c, Inst *product)
{
    Function *function = product->block->function;
    Layout proposed = ir_is_builtin(product, BI_MULTIPLY)
                          ? layout_for_integers(class_of(c, product))
                          : LAYOUT_WORDS;
    for (size_t i = 0; proposed && i < 2; i++) {
        const Inst *once = ir_operand(product, i);
        int64_t n;
        if (!ir_is_constant(once) || once->type->width != 1 ||
            !type_is_constant(type_part(once->type, 0), &n))
            continue;
        Inst *literal =
            ir_inst_new(function, IR_TUPLE, product->site, OPERANDS(ir_small(function->module, n)));
        literal->type = once->type;
        literal->index = proposed;
        ir_set_operand(product, i, ir_insert_before(product, literal));
        return literal;
    }
    return NULL;
}

/* The constant may be a row, a list of one integer, or a table of rows. */
static void lay_out_constant(const Classes *c, Inst *user, size_t index)
{
    Inst *constant = ir_operand(user, index);
    if (constant->op != IR_CONSTANT || user->records || !type_is(constant->type, TY_TUPLE))
        return;
    const Type *row = constant->type;
    Flow flow = flow_from(c->flows, user, index);
    if (type_is(type_item(row), TY_TUPLE)) {
        row = type_item(row);
        flow = ir_container_of(user) == constant ? flow_of(c->flows, user)
                                                 : flow_inside(c->flows, flow);
    }
    Layout layout = flow && type_is(type_item(row), TY_SMALL) && row->width != 2 && row->width != 3
                        ? layout_for_rows(&c->classes[flow])
                        : LAYOUT_WORDS;
    if (!layout || ir_is_builtin(user, BI_MULTIPLY) || ir_builtin_has(user, PREPARES_WALK))
        return;
    note_rewrite(REWRITE_LAY_OUT_CONSTANT, user);
    Inst **copy = &c->laid_out[constant->index].in[layout];
    if (!*copy)
        *copy = ir_constant_laid_out(user->block->function->module, constant, layout);
    ir_set_operand(user, index, *copy);
}

static void propose(const Classes *c, Function *function)
{
    const InstList *users = NULL;
    InstList literals = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            Inst *repeated = repeated_literal(c, inst);
            if (repeated)
                PUSH(c->scratch, literals, repeated);
            for (size_t i = 0; i < inst->uses.count; i++)
                lay_out_constant(c, inst, i);
            if (inst->op == IR_TUPLE && !users)
                users = list_users(function);
            if (inst->op != IR_TUPLE)
                inst->proposed = layout_for_operand(c, inst);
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
    propose_set_uses(module, flows);
    propose_symbols(module);
    Classes c = {scratch, flows, NEW_ARRAY(scratch, Class, flow_count(flows)),
                 NEW_ARRAY(scratch, LaidOut, module->constants.count)};
    FOR_EACH (function, module->functions)
        classify(&c, function);
    FOR_EACH (function, module->functions)
        propose(&c, function);
}
