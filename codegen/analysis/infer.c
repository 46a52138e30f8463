/* Type inference over the whole program.
 *
 * It is optimistic: everything starts as never happening, and grows until nothing changes. Types
 * flow through calls, results and globals; a function is walked down its dominator tree, so that
 * what a test shows holds in all that the test guards. Only what other code can reach is untyped.
 */
#include "codegen/builtins/rules.h"
#include "codegen/ir/range.h"
#include "codegen/opt/passes.h"

enum {
    EXACT_GROWTHS = 3, /* of a slot, before it is widened */
    MAX_GROWTHS = 40,  /* before only its kinds are kept */
};

typedef struct {
    const Type **narrowed; /* by id, where the walk now is; NULL if nothing more is known */
    FunctionList callers;
    bool is_reached, is_stale, is_active;
} State;

typedef struct {
    const Type **entry;
    const Type *old;
} Undo;

typedef struct {
    IrModule *module;
    State *states;
    FunctionList *readers; /* by global */
    State *current;
    LIST(Undo) undo;
} Inference;

static const Type *type_here(const Inference *in, const Inst *value)
{
    if (ir_is_constant(value) || !in->current->narrowed[value->id])
        return value->type;
    return in->current->narrowed[value->id];
}

static void narrow(void *context, Inst *value, const Type *type)
{
    Inference *in = context;
    if (ir_is_constant(value))
        return;
    const Type *known = type_here(in, value);
    const Type *both = type_within(type_only(known, type->kinds), type->range);
    if (type->kinds == TY_BOOLEAN)
        both = type_of_truths(known->truths & type->truths);
    if (both == known)
        return;
    const Type **entry = &in->current->narrowed[value->id];
    PUSH(in->module->scratch, in->undo, (Undo){entry, *entry});
    *entry = both;
}

static void undo_to(Inference *in, uint32_t mark)
{
    while (in->undo.count > mark) {
        Undo undo = in->undo.items[--in->undo.count];
        *undo.entry = undo.old;
    }
}

static bool grow(const Type **type, uint8_t *growths, const Type *more, unsigned exact_growths)
{
    const Type *joined = type_join(*type, more);
    if (joined == *type)
        return false;
    if (*growths >= MAX_GROWTHS)
        *type = type_of_kinds(joined->kinds | (type_may_be(joined, TY_INTEGER) ? TY_INTEGER : 0));
    else
        *type = ++*growths > exact_growths ? type_widen(*type, joined) : joined;
    return true;
}

static bool grow_slot(Slot *slot, const Type *more)
{
    return grow(&slot->type, &slot->growths, more, EXACT_GROWTHS);
}

static void make_stale(Inference *in, FunctionList functions)
{
    FOR_EACH (function, functions)
        in->states[function->id].is_stale = true;
}

static void analyse(Inference *in, Function *function);

/* The callee is analysed at once, so that one walk of the caller gets past all its calls. */
static const Type *result_of_call(Inference *in, const Inst *call)
{
    Function *callee = call->callee;
    State *state = &in->states[callee->id];
    state->is_stale |= !state->is_reached;
    state->is_reached = true;
    FOR_EACH (use, call->uses)
        state->is_stale |= grow_slot(&callee->parameters.items[use_at], use.type);
    analyse(in, callee);
    return call->op == IR_GUARDED ? type_of_kinds(TY_BOOLEAN) : callee->results.items[0].type;
}

static const Type *further_result(const Inst *result)
{
    const Inst *producer = ir_operand(result, 0);
    if (producer->op == IR_CALL)
        return producer->callee->results.items[result->index].type;
    if (producer->op == IR_WINDOW)
        return type_of_kinds(TY_CURSOR);
    if (producer->op == IR_ENTRY)
        return rule_for_key(ir_operand_type(producer, 0));
    bool is_string = producer->op == IR_BUILTIN &&
                     builtin_passing(producer->builtin, result->index - 1) == PASS_RW;
    return type_of_kinds(is_string ? TY_STRING : TY_ANY);
}

static const Type *type_of_literal(Inference *in, const Inst *inst)
{
    const Type *few[TYPE_MAX_WIDTH], **parts = few;
    if (inst->uses.count > COUNT_OF(few))
        parts = NEW_ARRAY(in->module->scratch, const Type *, inst->uses.count);
    FOR_EACH (use, inst->uses)
        parts[use_at] = use.type;
    const Type *tuple = type_of_record(parts, inst->uses.count);
    return inst->op == IR_TUPLE ? tuple : type_of_set(type_item(tuple));
}

static const Type *type_of_fit(const Type *type, const Type *expected)
{
    const Type *fitting = type_within(type_only(type, expected->kinds), expected->range);
    return type_of_truths((fitting->kinds ? MAY_BE_TRUE : 0) |
                          (fitting != type ? MAY_BE_FALSE : 0));
}

static const Type *result_type(Inference *in, const Inst *inst)
{
    switch (inst->op) {
    case IR_PARAMETER:
        return inst->block->function->parameters.items[inst->index].type;
    case IR_PEEK_GLOBAL:
    case IR_FETCH_GLOBAL:
    case IR_TAKE_GLOBAL:
        return in->module->globals.items[inst->index].slot.type;
    case IR_BUILTIN:
    case IR_WINDOW:
    case IR_TAKE:
    case IR_PUT:
        return rule_for_builtin(inst);
    case IR_CALL:
    case IR_GUARDED:
        return result_of_call(in, inst);
    case IR_RESULT:
        return further_result(inst);
    case IR_TUPLE:
    case IR_NEW_SET:
        return type_of_literal(in, inst);
    case IR_FITS:
        return type_of_fit(ir_operand_type(inst, 0), inst->expected);
    case IR_ITEM:
        return rule_for_element(ir_operand_type(inst, 0));
    case IR_ENTRY:
        return rule_for_value(ir_operand_type(inst, 0));
    case IR_UNORDERED:
        if (inst->has_flat_entries)
            return ir_operand_type(inst, 0);

        return type_join(ir_operand_type(inst, 0),
                         type_of_list(type_member(ir_operand_type(inst, 0))));
    case IR_DETACH:
        return ir_operand_type(inst, 0);
    default:
        return type_of_kinds(ir_kinds_without_inference(inst->op));
    }
}

static void publish(Inference *in, const Inst *inst)
{
    Function *function = inst->block->function;
    if (inst->op == IR_PUT_GLOBAL || inst->op == IR_LEND_GLOBAL) {
        if (grow_slot(&in->module->globals.items[inst->index].slot, ir_operand_type(inst, 0)))
            make_stale(in, in->readers[inst->index]);
    } else if (inst->op == IR_RETURN) {
        FOR_EACH (use, inst->uses)
            if (grow_slot(&function->results.items[use_at], use.type))
                make_stale(in, in->states[function->id].callers);
    }
}

/* False if control cannot get past it. */
static bool visit_inst(Inference *in, Inst *inst)
{
    bool is_unchanged = inst->op == IR_BUILTIN && inst->type->kinds;
    for (Use *use = inst->uses.items; use < inst->uses.items + inst->uses.count; use++) {
        const Type *type = type_here(in, use->value);
        is_unchanged &= type == use->type;
        use->type = type;
    }
    FOR_EACH (use, inst->uses)
        if (!use.type->kinds)
            return false;
    if (!ir_has_result(inst)) {
        publish(in, inst);
        return true;
    }
    if (!is_unchanged)
        inst->type = result_type(in, inst);
    narrow_after(inst, narrow, in);
    return inst->type->kinds;
}

static void visit_phi(Inst *phi)
{
    const Type *joined = type_of_kinds(0);
    FOR_EACH (use, phi->uses)
        joined = type_join(joined, use.type);
    if (cfg_is_cycle_head(phi->block))
        grow(&phi->type, &phi->growths, joined, 1);
    else
        phi->type = joined;
}

static void narrow_on_edge(Inference *in, const Block *from, const Block *to)
{
    if (from->last->op == IR_BRANCH)
        narrow_by(ir_operand(from->last, 0), to == from->successors[0], narrow, in);
}

static void follow_edge(Inference *in, Block *from, size_t index)
{
    Block *to = from->successors[index];
    bool leads_back = to->id <= from->id;
    from->live_edges |= 1 << index;
    in->current->is_stale |= leads_back && !to->is_reached;
    to->is_reached = true;
    if (to->first->op != IR_PHI)
        return;
    uint32_t mark = in->undo.count;
    size_t position = ir_predecessor_index(to, from);
    narrow_on_edge(in, from, to);
    FOR_EACH_PHI (phi, to) {
        Use *use = &phi->uses.items[position];
        const Type *type = type_here(in, use->value);
        /* A phi that has been visited is out of date. */
        if (type != use->type && (leads_back || from->function->is_irreducible))
            in->current->is_stale |= type_join(phi->type, type) != phi->type;
        use->type = type;
    }
    undo_to(in, mark);
}

static bool visit_insts(Inference *in, const Block *block)
{
    FOR_EACH_INST (inst, block) {
        if (inst->op == IR_PHI)
            visit_phi(inst);
        else if (!visit_inst(in, inst))
            return false;
    }
    return true;
}

static void visit_block(Inference *in, Block *block)
{
    uint32_t mark = in->undo.count;
    if (block->predecessors.count == 1)
        narrow_on_edge(in, block->predecessors.items[0], block);
    if (visit_insts(in, block)) {
        unsigned truths = block->last->op == IR_BRANCH ? ir_operand_type(block->last, 0)->truths
                                                       : MAY_BE_TRUE | MAY_BE_FALSE;
        for (size_t i = 0; i < 2; i++)
            if (block->successors[i] && truths & (i ? MAY_BE_FALSE : MAY_BE_TRUE))
                follow_edge(in, block, i);
        for (Block *child = block->first_dominated; child; child = child->next_dominated)
            if (child->is_reached)
                visit_block(in, child);
    }
    undo_to(in, mark);
}

static void analyse(Inference *in, Function *function)
{
    State *state = &in->states[function->id], *outer = in->current;
    if (state->is_active || !state->is_reached)
        return;
    state->is_active = true;
    in->current = state;
    while (state->is_stale) {
        state->is_stale = false;
        function->blocks.items[0]->is_reached = true;
        visit_block(in, function->blocks.items[0]);
    }
    in->current = outer;
    state->is_active = false;
}

static void reset_inst(Inference *in, Inst *inst)
{
    Function *function = inst->block->function;
    inst->type = type_of_kinds(0);
    inst->growths = 0;
    for (size_t i = 0; i < inst->uses.count; i++)
        inst->uses.items[i].type = inst->type;
    if (inst->op >= IR_PEEK_GLOBAL && inst->op <= IR_TAKE_GLOBAL)
        PUSH(in->module->scratch, in->readers[inst->index], function);
}

static void reset_function(Inference *in, Function *function)
{
    State *state = &in->states[function->id];
    cfg_analyse(function);
    state->narrowed = NEW_ARRAY(in->module->scratch, const Type *, function->inst_count);
    state->is_reached = state->is_stale = function->is_open;
    for (size_t i = 0; i < function->parameters.count; i++)
        function->parameters.items[i] =
            (Slot){.type = type_of_kinds(function->is_open ? TY_ANY : 0)};
    for (size_t i = 0; i < function->results.count; i++)
        function->results.items[i] = (Slot){.type = type_of_kinds(0)};
    FOR_EACH (callee, function->callees)
        PUSH(in->module->scratch, in->states[callee].callers, function);
    FOR_EACH (block, function->blocks) {
        block->is_reached = false;
        block->live_edges = 0;
        FOR_EACH_INST (inst, block)
            reset_inst(in, inst);
    }
}

static void reset_global(const IrModule *module, Global *global)
{
    bool is_open = module->options.recoverable || global->variable->linkage != LINK_PRIVATE;
    global->slot = (Slot){.type = type_of_kinds(is_open                    ? TY_ANY
                                                : global->starts_in_memory ? TY_OM
                                                                           : 0)};
}

void infer_types(IrModule *module)
{
    prune_functions(module);
    module->has_stale_types = false;
    Inference in = {module, NEW_ARRAY(module->scratch, State, module->functions.count),
                    .readers = NEW_ARRAY(module->scratch, FunctionList, module->globals.count)};
    for (size_t i = 0; i < module->globals.count; i++)
        reset_global(module, &module->globals.items[i]);
    FOR_EACH (function, module->functions)
        reset_function(&in, function);

    FunctionList order = callees_first(module);
    for (bool was_stale = true; was_stale;) {
        was_stale = false;
        FOR_EACH (function, order) {
            was_stale |= in.states[function->id].is_stale && in.states[function->id].is_reached;
            analyse(&in, function);
        }
    }
}
