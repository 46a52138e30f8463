/* Passes and returns the items of a record in its stead. The first item takes the record's slot,
 * and the others are added at the end. The routine must not be open, so that all its calls can
 * change. */
#include "codegen/opt/records.h"

enum { MAX_SLOTS = 16, MAX_PHIS_FOLLOWED = 3 };

typedef struct {
    IrModule *module;
    InstList *calls;  /* of each function */
    InstList **users; /* in each function, once needed */
} Calls;

typedef struct {
    Function *function;
    Inst *inst; /* the parameter, or the return */
    uint32_t slot;
} Change;

static InstList users_of(const Calls *all, const Inst *value)
{
    const Function *function = value->block->function;
    if (!all->users[function->id])
        all->users[function->id] = list_users(function);
    return all->users[function->id][value->id];
}

/* It will end up in a tree or a list, whole. */
static bool is_node(const Type *record)
{
    for (size_t i = 0; i < record->width; i++)
        if (type_may_be(type_part(record, i), TY_TUPLE) && !type_is(type_part(record, i), TY_TUPLE))
            return true;
    return false;
}

/* A routine that hands it on in the same slot, to itself or to its caller, can do so by items. */
static bool hands_on(const Inst *user, const Inst *value, uint32_t slot)
{
    const Function *function = user->block->function;
    bool is_parameter = value->op == IR_PARAMETER;
    if (is_parameter ? user->op != IR_CALL || user->callee != function : user->op != IR_RETURN)
        return false;
    FOR_EACH (use, user->uses)
        if (use.value == value && use_at != slot)
            return false;
    return !is_node(value->type);
}

static bool is_only_taken_apart(const Calls *all, const Inst *value, uint32_t slot, int depth)
{
    InstList users = users_of(all, value);
    FOR_EACH (user, users) {
        bool is_phi = user->op == IR_PHI && loose_width(user->type);
        if (!takes_apart(user, value) && user->op != IR_RESULT && !user->is_cold &&
            !hands_on(user, value, slot) &&
            !(is_phi && (!depth || is_only_taken_apart(all, user, slot, depth - 1))))
            return false;
    }
    return true;
}

static bool gains_as_parameter(const Calls *all, const Inst *parameter)
{
    const Function *function = parameter->block->function;
    uint32_t width = loose_width(parameter->type);
    if (!width || function->parameters.count + width > MAX_SLOTS)
        return false;
    bool gets_literal = false;
    FOR_EACH (call, all->calls[function->id])
        gets_literal |= is_record_literal(ir_operand(call, parameter->index));
    return gets_literal && is_only_taken_apart(all, parameter, parameter->index, MAX_PHIS_FOLLOWED);
}

static Inst *result_in_slot(Inst *call, uint32_t slot)
{
    Inst *result = call;
    while (slot && (result == call || result->index != slot)) {
        result = result->next;
        if (result->op != IR_RESULT)
            return NULL;
    }
    return result;
}

typedef struct {
    bool has_literal, has_other;
} Origins;

static void find_origins(const Inst *value, Origins *origins, int depth)
{
    const Inst *call = value->op == IR_RESULT ? ir_operand(value, 0) : value;
    if (value->op == IR_PHI && depth)
        FOR_EACH (use, value->uses)
            find_origins(use.value, origins, depth - 1);
    else if (is_record_literal(value))
        origins->has_literal = true;
    else if (!ir_is_constant(value) &&
             (call->op != IR_CALL || call->callee != call->block->function))
        origins->has_other = true;
}

/* A caller that needs it whole builds it, which costs nothing more if the callee would have. */
static bool gains_as_result(const Calls *all, const Inst *end, uint32_t slot)
{
    const Function *function = end->block->function;
    uint32_t width = loose_width(function->results.items[slot].type);
    if (!width || function->results.count + width > MAX_SLOTS)
        return false;
    Origins origins = {0};
    find_origins(ir_operand(end, slot), &origins, MAX_PHIS_FOLLOWED);
    bool some_gain = false, all_gain = true;
    FOR_EACH (call, all->calls[function->id]) {
        const Inst *result = origins.has_literal ? result_in_slot(call, slot) : NULL;
        bool gains = result && is_only_taken_apart(all, result, slot, MAX_PHIS_FOLLOWED);
        some_gain |= gains;
        all_gain &= gains;
    }
    return some_gain && (all_gain || !origins.has_other);
}

/* One change for each function in a round. */
static Change choose_change(const Calls *all, Function *function)
{
    if (function->is_open || function->is_trial || function->is_part)
        return (Change){0};
    FOR_EACH_INST (inst, function->blocks.items[0])
        if (inst->op == IR_PARAMETER && gains_as_parameter(all, inst))
            return (Change){function, inst, inst->index};
    FOR_EACH (block, function->blocks)
        for (uint32_t slot = 0; block->last->op == IR_RETURN && slot < block->last->uses.count;
             slot++)
            if (gains_as_result(all, block->last, slot))
                return (Change){function, block->last, slot};
    return (Change){0};
}

static void pass_items(Inst *user, uint32_t slot, uint32_t width)
{
    Function *function = user->block->function;
    Use record = user->uses.items[slot];
    ir_set_operand(user, slot, part_before(user, record, 0));
    for (uint32_t i = 1; i < width; i++)
        ir_add_operand(function, user, part_before(user, record, i));
    function->has_stale_types = true;
}

/* `first` was the record, and becomes its first item. The others are like `model`, in the slots
 * from `added` on. Their literal takes over the uses. */
static void receive_items(Inst *first, const Type *record, const Inst *model, uint32_t added)
{
    Function *function = first->block->function;
    Inst *items[MAX_LOOSE_ITEMS], *next = ir_after_results(first);
    while (next->op == IR_PARAMETER)
        next = next->next;
    items[0] = first;
    first->type = type_part(record, 0);
    for (uint32_t i = 1; i < record->width; i++) {
        items[i] = ir_insert_before(next, ir_inst_new(function, model->op, first->site, 0, NULL));
        FOR_EACH (use, model->uses)
            ir_add_operand(function, items[i], use.value);
        items[i]->index = added + i - 1;
        items[i]->type = type_part(record, i);
    }
    Inst *literal = literal_before(next, record->width, items);
    literal->named = first->named;
    first->replacement = literal;
    function->has_stale_types = true;
}

/* Like ir_resolve, but the literals and the RESULTs keep what receive_items gave them. */
static void hand_over_uses(Function *function)
{
    InstList firsts = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (inst->replacement)
                PUSH(function->module->scratch, firsts, inst);
            FOR_EACH (use, inst->uses)
                if (use.value->replacement && use.value->replacement != inst &&
                    inst->op != IR_RESULT)
                    inst->uses.items[use_at].value = use.value->replacement;
        }
    FOR_EACH (first, firsts)
        first->replacement = NULL;
}

/* For --explain, which knows only of the value and of the parameters that were written. */
static void note_whole_type(Function *function, size_t position, const Type *record)
{
    size_t count = function->routine->parameters.count + 1;
    if (!function->whole_types)
        function->whole_types = NEW_ARRAY(function->module->arena, const Type *, count);
    if (position < count && !function->whole_types[position])
        function->whole_types[position] = record;
}

static void split_parameter(const Calls *all, Change change)
{
    Function *function = change.function;
    const Type *record = change.inst->type;
    note_whole_type(function, change.slot + 1, record);
    receive_items(change.inst, record, change.inst, function->parameters.count);
    function->parameters.items[change.slot].type = type_part(record, 0);
    for (uint32_t i = 1; i < record->width; i++)
        PUSH(all->module->arena, function->parameters, (Slot){.type = type_part(record, i)});
    FOR_EACH (call, all->calls[function->id]) {
        note_rewrite(REWRITE_UNPACK_ARGUMENT, call);
        pass_items(call, change.slot, record->width);
    }
}

static void split_result(const Calls *all, Change change)
{
    Function *function = change.function;
    const Type *record = function->results.items[change.slot].type;
    FOR_EACH (call, all->calls[function->id]) {
        Use of_call = {call, call->type, false};
        Inst model = {.op = IR_RESULT, .uses = {&of_call, 1, 1}};
        note_rewrite(REWRITE_UNPACK_RETURN, call);
        receive_items(result_in_slot(call, change.slot), record, &model, function->results.count);
    }
    if (!change.slot)
        note_whole_type(function, 0, record);
    pass_items(change.inst, change.slot, record->width);
    function->results.items[change.slot].type = type_part(record, 0);
    for (uint32_t i = 1; i < record->width; i++)
        PUSH(all->module->arena, function->results, (Slot){.type = type_part(record, i)});
}

bool pass_items_in_calls(IrModule *module)
{
    Arena *scratch = module->scratch;
    Calls all = {module, NEW_ARRAY(scratch, InstList, module->functions.count),
                 NEW_ARRAY(scratch, InstList *, module->functions.count)};
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                if (inst->op == IR_CALL)
                    PUSH(scratch, all.calls[inst->callee->id], inst);
    LIST(Change) changes = {0};
    FOR_EACH (function, module->functions) {
        Change change = choose_change(&all, function);
        if (change.function)
            PUSH(scratch, changes, change);
    }
    FOR_EACH (change, changes)
        (change.inst->op == IR_PARAMETER ? split_parameter : split_result)(&all, change);
    FOR_EACH (function, module->functions)
        if (changes.count && function->has_stale_types)
            hand_over_uses(function);
    return changes.count;
}
