/* Warns of `from` and `arb` on a set that mixes integers and reals. They give the first member, and
 * every integer comes before every real, so a priority queue then gives the wrong one.
 *
 * A type that allows both is not enough, since that is also the type of a number that is merely
 * unknown. So the mixture is traced back, and must come from sure integers meeting sure reals. */
#include "codegen/explain/explain.h"

typedef enum { UNSEEN, SURE, DOUBTFUL } Verdict;

typedef struct {
    IrModule *module;
    InstList *calls, *returns; /* by function: the calls of it, and its own ends */
    InstList *stores;          /* by global */
    uint8_t **verdicts;        /* by function and id */
    InstList traced;           /* in the search under way */
    LIST(Span) warned;
} Tracer;

/* The kinds of a value and of all inside it. */
static uint32_t kinds_down_to(const Type *type, int depth)
{
    if (!type_may_be(type, TY_TUPLE | TY_SET))
        return type->kinds;
    if (!depth || type == type_of_kinds(TY_ANY))
        return TY_ANY;
    return type->kinds | kinds_down_to(type_item(type), depth - 1) |
           kinds_down_to(type_member(type), depth - 1);
}

static uint32_t kinds_within(const Type *type)
{
    enum { DEEPEST_SEEN = 4 };
    return kinds_down_to(type, DEEPEST_SEEN);
}

static bool has_both(uint32_t kinds)
{
    return kinds & TY_INTEGER && kinds & TY_REAL;
}

static uint8_t *verdict_of(const Tracer *tracer, const Inst *value)
{
    return &tracer->verdicts[value->block->function->id][value->id];
}

/* Adds a source of the mixture to the search. False if it is known to be in doubt. */
static bool trace(Tracer *tracer, Inst *value)
{
    if (ir_is_constant(value) || !has_both(kinds_within(value->type)))
        return true;
    uint8_t *verdict = verdict_of(tracer, value);
    if (*verdict == UNSEEN) {
        *verdict = SURE;
        PUSH(tracer->module->scratch, tracer->traced, value);
    }
    return *verdict == SURE;
}

/* Where only different calls or stores bring integers and reals, no one value need hold both. */
static bool trace_operand_of_each(Tracer *tracer, InstList insts, size_t index)
{
    bool is_mixed = false;
    FOR_EACH (inst, insts) {
        if (!trace(tracer, ir_operand(inst, index)))
            return false;
        bool recurses = inst->op == IR_CALL && inst->callee == inst->block->function;
        is_mixed |= !recurses && has_both(kinds_within(ir_operand_type(inst, index)));
    }
    return is_mixed;
}

static bool trace_operands(Tracer *tracer, const Inst *inst)
{
    uint32_t kinds = 0;
    FOR_EACH (use, inst->uses) {
        if (!trace(tracer, use.value))
            return false;
        kinds |= kinds_within(use.type);
    }
    return has_both(kinds);
}

static bool trace_sources(Tracer *tracer, const Inst *value)
{
    const Function *function = value->block->function;
    const Inst *maker = value->op == IR_RESULT ? ir_operand(value, 0) : value;
    if ((value->type->kinds & TY_ANY) == TY_ANY)
        return false;
    switch (maker->op) {
    case IR_PARAMETER:
        return !function->is_open &&
               trace_operand_of_each(tracer, tracer->calls[function->id], value->index);
    case IR_CALL:
        return trace_operand_of_each(tracer, tracer->returns[maker->callee->id],
                                     value == maker ? 0 : value->index);
    case IR_PEEK_GLOBAL:
    case IR_FETCH_GLOBAL:
    case IR_TAKE_GLOBAL:
        return trace_operand_of_each(tracer, tracer->stores[value->index], 0);
    default:
        return trace_operands(tracer, maker);
    }
}

/* A search that fails leaves all that it saw in doubt, so that nothing is searched twice. */
static bool is_surely_mixed(Tracer *tracer, Inst *set)
{
    tracer->traced.count = 0;
    bool is_sure = trace(tracer, set);
    FOR_EACH (value, tracer->traced)
        is_sure = is_sure && trace_sources(tracer, value);
    FOR_EACH (value, tracer->traced)
        *verdict_of(tracer, value) = is_sure ? SURE : DOUBTFUL;
    return is_sure;
}

/* `min/` takes the first member only once it has made sure of the order. */
static bool follows_test_of_order(const Inst *inst)
{
    const BlockList *before = &inst->block->predecessors;
    const Inst *branch = before->count == 1 ? before->items[0]->last : NULL;
    return branch && branch->op == IR_BRANCH && ir_is_builtin(ir_operand(branch, 0), BI_IS_RANKED);
}

/* What is mixed in the set that `inst` takes the first member of; or NULL. */
static const char *mixed_part(const Inst *inst)
{
    if ((!ir_is_builtin(inst, BI_ARB) && !ir_is_builtin(inst, BI_FROM) &&
         !ir_is_builtin(inst, BI_ARB_DOMAIN)) ||
        !type_may_be(ir_operand_type(inst, 0), TY_SET) || follows_test_of_order(inst))
        return NULL;
    const Type *member = type_member(ir_operand_type(inst, 0));
    if (has_both(member->kinds))
        return "members";
    /* Without a width, the reals may all be in other items. */
    if (!member->width || !has_both(type_part(member, 0)->kinds))
        return NULL;
    return inst->builtin == BI_ARB_DOMAIN ? "members" : "members' first items";
}

/* Inlining may have made several copies. */
static bool is_first_warning(Tracer *tracer, Span span)
{
    FOR_EACH (earlier, tracer->warned)
        if (earlier.source == span.source && earlier.begin == span.begin)
            return false;
    PUSH(tracer->module->scratch, tracer->warned, span);
    return true;
}

static void note_flow(Tracer *tracer, Inst *inst)
{
    Arena *scratch = tracer->module->scratch;
    if (inst->op == IR_CALL)
        PUSH(scratch, tracer->calls[inst->callee->id], inst);
    else if (inst->op == IR_RETURN)
        PUSH(scratch, tracer->returns[inst->block->function->id], inst);
    else if (inst->op == IR_PUT_GLOBAL || inst->op == IR_LEND_GLOBAL)
        PUSH(scratch, tracer->stores[inst->index], inst);
}

void warn_of_mixed_numbers(IrModule *module, Diagnostics *diagnostics)
{
    Arena *scratch = module->scratch;
    size_t count = module->functions.count;
    Tracer tracer = {module, NEW_ARRAY(scratch, InstList, count),
                     NEW_ARRAY(scratch, InstList, count),
                     NEW_ARRAY(scratch, InstList, module->globals.count),
                     .verdicts = NEW_ARRAY(scratch, uint8_t *, count)};
    InstList suspects = {0};
    FOR_EACH (function, module->functions) {
        tracer.verdicts[function->id] = NEW_ARRAY(scratch, uint8_t, function->inst_count);
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block) {
                note_flow(&tracer, inst);
                if (mixed_part(inst))
                    PUSH(scratch, suspects, inst);
            }
    }
    FOR_EACH (inst, suspects) {
        Span span = ir_site_span(module, inst->site);
        if (is_surely_mixed(&tracer, ir_operand(inst, 0)) && is_first_warning(&tracer, span))
            diagnose(diagnostics, SEVERITY_WARNING, span,
                     "this may not be the least: the set's %s mix integers and reals, and all "
                     "integers come first; apply `float` to them, or use `min/`",
                     mixed_part(inst));
    }
}
