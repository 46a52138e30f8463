/* Type inference over the whole program.
 *
 * It is optimistic: everything starts as never happening, and grows until nothing changes. Types
 * flow through slots: parameters, results, globals and what closures capture. A function is walked
 * again only when a slot that it reads has grown. Only what other code can reach is untyped.
 *
 * No pass changes the values that a program computes, so the types of a function that it left alone
 * still hold. Inference therefore starts afresh only for the functions that are stale, and for
 * their nearest neighbours, which may gain by the change. The rest are kept, with the slots they
 * fill. */
#include "codegen/analysis/infer.h"

#include "codegen/analysis/call_graph.h"
#include "codegen/analysis/inference.h"
#include "codegen/ir/frames.h"

enum {
    EXACT_GROWTHS = 3,  /* of a slot, before it is widened */
    FRAME_GROWTHS = 20, /* likewise, of anything that may suit a frame */
    FRAME_DEPTH = 2,
    MAX_GROWTHS = 40,      /* before only its kinds are kept */
    NEIGHBOURHOOD = 20000, /* instructions that are typed afresh though they are not stale */
};

typedef struct {
    FunctionWalk *walk; /* NULL if its types are kept */
    FunctionList callers;
    LIST(uint32_t) shared; /* the slots that it reads or writes; see shared_slot */
    bool is_chosen, is_reached, is_stale, is_active;
} State;

typedef struct {
    FunctionList readers, writers;
    bool has_spread; /* they have been offered as neighbours */
} Users;

struct Inference {
    IrModule *module;
    State *states;       /* by function */
    Users *users;        /* by shared slot */
    FunctionList chosen; /* to be typed afresh */
    int64_t budget;      /* for further neighbours */
};

/* Is it a set of integers or squares with small bounds, a list of squares, or a container of such?
 * Its bounds decide whether it fits a frame. They mostly follow those of counters, so it is widened
 * only after those have come to rest. */
static bool may_suit_frames(const Type *type, int depth)
{
    const Type *item = type_only(type_item(type), TY_TUPLE), *member = type_member(type);
    if (type_is_near_origin(member) || type_is_near_origin(item))
        return true;
    if (!depth || !type_may_be(type, TY_SET | TY_TUPLE))
        return false;
    if (type->width == 2)
        return may_suit_frames(type_part(type, 0), depth - 1) ||
               may_suit_frames(type_part(type, 1), depth - 1);
    return may_suit_frames(member->kinds ? member : type_item(type), depth - 1);
}

bool grow_type(const Type **type, uint8_t *growths, const Type *more, unsigned exact_growths)
{
    const Type *joined = type_join(*type, more);
    if (joined == *type)
        return false;
    if (*growths >= exact_growths && may_suit_frames(joined, FRAME_DEPTH))
        exact_growths = FRAME_GROWTHS;
    if (*growths >= MAX_GROWTHS)
        *type = type_of_kinds(joined->kinds | (type_may_be(joined, TY_INTEGER) ? TY_INTEGER : 0));
    else
        *type = type_bounded(++*growths > exact_growths ? type_widen(*type, joined) : joined);
    return true;
}

/* A search passes on the coordinates of its square. They stop at the usual sides of a board on
 * their way to wider bounds, so that the squares that it visits may fit a frame. */
static const Type *within_board(const Type *widened, const Type *exact)
{
    static const int64_t sides[] = {8, 15};
    for (size_t i = 0; i < COUNT_OF(sides) && type_is_near_origin(exact); i++) {
        const Type *item = type_of_range((Range){-1, sides[i]});
        const Type *board = exact->width ? type_of_record((const Type *[]){item, item}, 2) : item;
        const Type *within = type_meet(widened, board);
        if (type_join(within, exact) == within)
            return within;
    }
    return widened;
}

static bool grow_slot(Slot *slot, const Type *more)
{
    const Type *old = slot->type;
    if (!grow_type(&slot->type, &slot->growths, more, EXACT_GROWTHS))
        return false;
    slot->type = within_board(slot->type, type_join(old, more));
    return true;
}

static void make_stale(Inference *in, FunctionList functions)
{
    FOR_EACH (function, functions)
        in->states[function->id].is_stale = true;
}

/* False if there was nothing to do. */
static bool analyse(Inference *in, const Function *function)
{
    State *state = &in->states[function->id];
    if (!state->walk || state->is_active || !state->is_reached || !state->is_stale)
        return false;
    state->is_active = true;
    while (state->is_stale) {
        state->is_stale = false;
        walk_function(state->walk);
    }
    state->is_active = false;
    return true;
}

/* The callee is analysed at once, so that one walk of the caller gets past all its calls. */
const Type *result_of_call(Inference *in, const Inst *call)
{
    Function *callee = call->callee;
    State *state = &in->states[callee->id];
    if (state->walk) {
        state->is_reached = true;
        FOR_EACH (use, call->uses)
            state->is_stale |= grow_slot(&callee->parameters.items[use_at], use.type);
        analyse(in, callee);
    }
    return call->op == IR_TRIAL ? type_of_kinds(TY_BOOLEAN) : callee->results.items[0].type;
}

/* Slots that any function may use are numbered: those of globals, then each routine's captures. */
static uint32_t shared_slot_of(const Inst *access)
{
    if (ir_op_has(access, OP_READS_SLOT | OP_WRITES_SLOT))
        return access->index;
    return access->block->function->module->globals.count +
           ir_operand(access, access->op == IR_CAPTURED)->index;
}

static Slot *shared_slot(const IrModule *module, uint32_t number)
{
    uint32_t globals = module->globals.count;
    return number < globals ? &module->globals.items[number].slot
                            : &module->of_routine[number - globals]->captured;
}

static bool writes_shared_slot(const Inst *inst)
{
    return ir_op_has(inst, OP_WRITES_SLOT) || ir_is_builtin(inst, BI_CLOSURE);
}

const Type *type_in_slot(const Inference *in, const Inst *read)
{
    return shared_slot(in->module, shared_slot_of(read))->type;
}

void publish_types(Inference *in, const Inst *inst)
{
    Function *function = inst->block->function;
    if (writes_shared_slot(inst)) {
        uint32_t number = shared_slot_of(inst);
        if (grow_slot(shared_slot(in->module, number),
                      ir_operand_type(inst, inst->op == IR_BUILTIN)))
            make_stale(in, in->users[number].readers);
    } else if (inst->op == IR_RETURN) {
        bool has_grown = false;
        FOR_EACH (use, inst->uses)
            has_grown |= grow_slot(&function->results.items[use_at], use.type);
        if (has_grown)
            make_stale(in, in->states[function->id].callers);
    }
}

static void note_access(Inference *in, Function *function, const Inst *access)
{
    uint32_t number = shared_slot_of(access);
    Users *users = &in->users[number];
    FunctionList *list = writes_shared_slot(access) ? &users->writers : &users->readers;
    if (list->count && list->items[list->count - 1] == function)
        return;
    PUSH(in->module->scratch, *list, function);
    PUSH(in->module->scratch, in->states[function->id].shared, number);
}

static void note_links(Inference *in, Function *function)
{
    FOR_EACH (callee, function->callees)
        PUSH(in->module->scratch, in->states[callee].callers, function);
    if (in->module->globals.count || in->module->has_closures)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                if (ir_op_has(inst, OP_READS_SLOT) || inst->op == IR_CAPTURED ||
                    writes_shared_slot(inst))
                    note_access(in, function, inst);
}

static void choose(Inference *in, Function *function)
{
    in->states[function->id].is_chosen = true;
    PUSH(in->module->scratch, in->chosen, function);
}

static void offer(Inference *in, Function *neighbour)
{
    if (in->states[neighbour->id].is_chosen || neighbour->inst_count > in->budget)
        return;
    in->budget -= neighbour->inst_count;
    choose(in, neighbour);
}

static void offer_all(Inference *in, FunctionList neighbours)
{
    FOR_EACH (neighbour, neighbours)
        offer(in, neighbour);
}

/* The stale functions, and then outwards from them, breadth first. */
static void choose_functions(Inference *in)
{
    FOR_EACH (function, in->module->functions)
        if (function->has_stale_types)
            choose(in, function);
    FOR_EACH (function, in->chosen) {
        const State *state = &in->states[function->id];
        FOR_EACH (callee, function->callees)
            offer(in, in->module->functions.items[callee]);
        offer_all(in, state->callers);
        FOR_EACH (slot, state->shared)
            if (!in->users[slot].has_spread) {
                in->users[slot].has_spread = true;
                offer_all(in, in->users[slot].writers);
                offer_all(in, in->users[slot].readers);
            }
    }
}

static bool are_all_chosen(const Inference *in, FunctionList functions)
{
    FOR_EACH (function, functions)
        if (!in->states[function->id].is_chosen)
            return false;
    return true;
}

static void reset_function(Inference *in, Function *function)
{
    State *state = &in->states[function->id];
    bool has_kept_caller = !are_all_chosen(in, state->callers);
    function->has_stale_types = false;
    state->walk = begin_function_walk(in, function);
    bool is_open = function->is_open || function->task_role == RUNS_TASK;
    state->is_reached = is_open || has_kept_caller;
    state->is_stale = true;
    for (size_t i = 0; i < function->parameters.count && !has_kept_caller; i++)
        function->parameters.items[i] = (Slot){.type = type_of_kinds(is_open ? TY_ANY : 0)};
    for (size_t i = 0; i < function->results.count; i++)
        function->results.items[i] = (Slot){.type = type_of_kinds(0)};
}

static void reset_global(const IrModule *module, Global *global)
{
    bool is_open = global->role == GLOBAL_VARIABLE &&
                   (module->options.recoverable || global->variable->linkage != LINK_PRIVATE);
    global->slot = (Slot){.type = type_of_kinds(is_open                    ? TY_ANY
                                                : global->starts_in_memory ? TY_OM
                                                                           : 0)};
}

static void reset_shared_slots(const Inference *in)
{
    const IrModule *module = in->module;
    for (uint32_t i = 0; i < module->globals.count; i++)
        if (are_all_chosen(in, in->users[i].writers))
            reset_global(module, &module->globals.items[i]);
    for (uint32_t i = 0; module->has_closures && i < module->program->routines.count; i++)
        if (module->of_routine[i] &&
            are_all_chosen(in, in->users[module->globals.count + i].writers))
            module->of_routine[i]->captured = (Slot){.type = type_of_kinds(0)};
}

FunctionList infer_types(IrModule *module)
{
    FunctionList order = prune_functions(module);
    Inference in = {
        module, NEW_ARRAY(module->scratch, State, module->functions.count),
        NEW_ARRAY(module->scratch, Users, module->globals.count + module->program->routines.count),
        .budget = NEIGHBOURHOOD};
    FOR_EACH (function, module->functions)
        note_links(&in, function);
    choose_functions(&in);
    reset_shared_slots(&in);
    FOR_EACH (function, in.chosen)
        reset_function(&in, function);

    for (bool was_stale = true; was_stale;) {
        was_stale = false;
        FOR_EACH (function, order)
            was_stale |= analyse(&in, function);
    }
    return in.chosen;
}
