/* Decides where globals live.
 *
 * A function that may change a global keeps it in a variable, like an `rw` parameter: it takes the
 * value out of its slot on entry, and puts it back for callees and on return. One that cannot
 * change it borrows it once. So globals are typed, moved and updated in place like any other value.
 *
 * That is valid while only calls can get at a global, and each call is known to touch no more than
 * its callees name. A function that may run under a `try` also shows each new value in the slot.
 * Where the prompt, a debugger or another module can look, globals stay
 * in memory instead. So do those that would be handed over most often, if the code for that would
 * outgrow the program. */
#include <stdlib.h>

#include "codegen/builder/watch.h"
#include "codegen/opt/catching.h"
#include "codegen/opt/passes.h"

/* Transfers that a program may have beyond one for each of its instructions. */
enum { SPARE_TRANSFERS = 20000, WIDE_JOIN = 32, WORD_BITS = 64 };

typedef LIST(uint32_t) Indices;

typedef struct {
    uint64_t *touched, *written; /* by the function or its callees, a bit for each global */
    uint64_t *own;               /* touched by the function itself */
    Indices named;               /* the same, as a list */
    Indices words;               /* those of `touched` that have any bit, which are few */
} Access;

typedef struct {
    IrModule *module;
    size_t words;
    Access *of_function;
    Access of_values; /* of all that can be called through a value */
    uint64_t *in_memory;
    const Function **starters; /* by global: the function that is sure to touch it first, if any */
} Globals;

static bool has_bit(const uint64_t *bits, uint32_t index)
{
    return bits[index / WORD_BITS] >> index % WORD_BITS & 1;
}

static void set_bit(uint64_t *bits, uint32_t index)
{
    bits[index / WORD_BITS] |= UINT64_C(1) << index % WORD_BITS;
}

static Access new_access(const Globals *globals)
{
    Arena *scratch = globals->module->scratch;
    return (Access){.touched = NEW_ARRAY(scratch, uint64_t, globals->words),
                    .written = NEW_ARRAY(scratch, uint64_t, globals->words),
                    .own = NEW_ARRAY(scratch, uint64_t, globals->words)};
}

static void touch(const Globals *globals, Access *access, uint32_t word, uint64_t bits)
{
    if (!access->touched[word])
        PUSH(globals->module->scratch, access->words, word);
    access->touched[word] |= bits;
}

static void touch_one(const Globals *globals, Access *access, uint32_t global)
{
    touch(globals, access, global / WORD_BITS, UINT64_C(1) << global % WORD_BITS);
}

static bool names_global(const Inst *inst)
{
    return inst->op == IR_GET_GLOBAL || inst->op == IR_SET_GLOBAL;
}

static const Access *access_of_call(const Globals *globals, const Inst *inst)
{
    if (inst->op == IR_CALL || inst->op == IR_TRIAL)
        return &globals->of_function[inst->callee->id];
    return inst->op == IR_CALL_VALUE ? &globals->of_values : NULL;
}

static Access own_access(const Globals *globals, const Function *function)
{
    Access access = new_access(globals);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (!names_global(inst))
                continue;
            if (!has_bit(access.touched, inst->index))
                PUSH(globals->module->scratch, access.named, inst->index);
            touch_one(globals, &access, inst->index);
            set_bit(access.own, inst->index);
            if (inst->op == IR_SET_GLOBAL || function->id == 0)
                set_bit(access.written, inst->index);
        }
    return access;
}

static bool absorb(const Globals *globals, Access *into, const Access *from)
{
    uint64_t added = 0;
    FOR_EACH (i, from->words) {
        added |= (from->touched[i] & ~into->touched[i]) | (from->written[i] & ~into->written[i]);
        touch(globals, into, i, from->touched[i]);
        into->written[i] |= from->written[i];
    }
    return added;
}

static bool absorb_callees(Globals *globals, const Function *function)
{
    Access *access = &globals->of_function[function->id];
    bool changed = false;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (access_of_call(globals, inst))
                changed |= absorb(globals, access, access_of_call(globals, inst));
    if (function->is_open && function->id != 0)
        changed |= absorb(globals, &globals->of_values, access);
    return changed;
}

static void find_accesses(Globals *globals)
{
    FunctionList order = callees_first(globals->module);
    globals->of_values = new_access(globals);
    FOR_EACH (function, order)
        globals->of_function[function->id] = own_access(globals, function);
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH (function, order)
            changed |= absorb_callees(globals, function);
    }
}

static bool may_touch_globals(const Globals *globals, const Block *block)
{
    FOR_EACH_INST (inst, block)
        if (access_of_call(globals, inst) || names_global(inst))
            return true;
    return false;
}

/* By id: does the block run at most once, and before any later one touches a global? A part's
 * caller goes on after it returns, so there a return counts as touching. */
static const bool *find_sure_blocks(const Globals *globals, const Function *function)
{
    bool *is_sure = NEW_ARRAY(globals->module->scratch, bool, function->blocks.count);
    const Block *above_later = NULL;
    for (uint32_t id = function->blocks.count; id-- && !function->is_irreducible;) {
        const Block *block = function->blocks.items[id];
        if (!may_touch_globals(globals, block) && !(function->id && block->last->op == IR_RETURN))
            continue;
        above_later = above_later ? above_later : block;
        while (!cfg_dominates(above_later, block))
            above_later = above_later->dominator;
        is_sure[id] = above_later == block && !block->loop;
    }
    return is_sure;
}

/* The main program, or a part of it that runs once, starts each global that it is the first to
 * name. That is om in a variable, so nothing reads it from the slot, whose type need not include
 * om. */
static void find_starters(const Globals *globals, const Function *function, Access *seen)
{
    Access *access = &globals->of_function[function->id];
    FOR_EACH (global, access->named)
        if (!has_bit(seen->touched, global)) {
            globals->starters[global] = function;
            touch_one(globals, seen, global);
            set_bit(access->written, global);
        }
    const bool *is_sure = find_sure_blocks(globals, function);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (inst->op == IR_CALL && inst->callee->is_part &&
                inst->callee->routine == function->routine && is_sure[block->id])
                find_starters(globals, inst->callee, seen);
            else if (access_of_call(globals, inst))
                absorb(globals, seen, access_of_call(globals, inst));
        }
}

/* Lists the globals that the function keeps in variables, may change, and so must hand over at this
 * call or return. */
static void list_transfers(const Globals *globals, const Inst *inst, Indices *list)
{
    const Function *function = inst->block->function;
    const Access *own = &globals->of_function[function->id], *other = access_of_call(globals, inst);
    list->count = 0;
    if (inst->op == IR_RETURN && function->id)
        other = own;
    if (!other)
        return;
    FOR_EACH (i, own->words.count < other->words.count ? own->words : other->words) {
        uint64_t bits = own->own[i] & own->written[i] & other->touched[i] & ~globals->in_memory[i];
        for (; bits; bits &= bits - 1)
            PUSH(globals->module->scratch, *list, i * WORD_BITS + (uint32_t)__builtin_ctzll(bits));
    }
}

typedef struct {
    uint32_t global, transfers;
} Cost;

static int compare_costs(const void *left, const void *right)
{
    const Cost *a = left, *b = right;
    if (a->transfers != b->transfers)
        return a->transfers < b->transfers ? -1 : 1;
    return a->global < b->global ? -1 : a->global > b->global;
}

/* A global that a function changes needs a phi where its arms meet, and each arm hands it over. */
static void charge_for_wide_join(const Globals *globals, const Function *function, Cost *costs)
{
    const Access *access = &globals->of_function[function->id];
    uint32_t widest = 0;
    FOR_EACH (block, function->blocks)
        widest = block->predecessors.count > widest ? block->predecessors.count : widest;
    FOR_EACH (global, access->named)
        if (widest > WIDE_JOIN && access->named.count > WIDE_JOIN &&
            has_bit(access->written, global))
            costs[global].transfers += widest;
}

static void keep_costliest_in_memory(const Globals *globals)
{
    IrModule *module = globals->module;
    Cost *costs = NEW_ARRAY(module->scratch, Cost, module->globals.count);
    size_t budget = SPARE_TRANSFERS, spent = 0;
    Indices transfers = {0};
    for (uint32_t i = 0; i < module->globals.count; i++)
        costs[i].global = i;
    FOR_EACH (function, module->functions)
        charge_for_wide_join(globals, function, costs);
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block) {
                budget++;
                list_transfers(globals, inst, &transfers);
                FOR_EACH (global, transfers)
                    costs[global].transfers++;
            }
    qsort(costs, module->globals.count, sizeof *costs, compare_costs);
    for (size_t i = 0; i < module->globals.count; i++) {
        spent += costs[i].transfers;
        if (spent > budget) {
            set_bit(globals->in_memory, costs[i].global);
            ir_remark(
                module, module->globals.items[costs[i].global].variable->span,
                "the budget for keeping globals in registers ran out, so this stays in memory");
        }
    }
}

static bool stays_in_memory(const Globals *globals, uint32_t global)
{
    return has_bit(globals->in_memory, global);
}

static Inst *slot_op(Function *function, Op op, uint32_t global, Inst *value)
{
    Inst *inst = ir_inst_new(function, op, 0, value != NULL, &value);
    inst->index = global;
    return inst;
}

/* The read of the global that `store` writes, if a single operation makes the new value from it.
 * That operation either succeeds or leaves the value whole, so the slot need not hold it too. */
static Inst *read_that_is_replaced(const Inst *store, const uint32_t *use_counts)
{
    Inst *value = ir_operand(store, 0);
    Inst *update = value->op == IR_RESULT ? ir_operand(value, 0) : value;
    size_t index = value->op == IR_RESULT ? value->index - 1 : 0;
    if ((update->op != IR_BUILTIN && update->op != IR_PUT) || update->block != store->block ||
        ir_after_results(update) != store || index >= update->uses.count ||
        !ir_consumes(update, index))
        return NULL;
    Inst *read = ir_operand(update, index);
    if (read->op != IR_FETCH_GLOBAL || read->index != store->index || use_counts[read->id] != 1)
        return NULL;
    for (const Inst *between = update->previous; between != read; between = between->previous)
        if (!between || between->op == IR_PUT_GLOBAL || op_info[between->op].traits & OP_KEPT)
            return NULL;
    return read;
}

static void access_in_memory(Function *function, Inst *inst, const uint32_t *use_counts)
{
    if (inst->op == IR_GET_GLOBAL) {
        inst->op = IR_FETCH_GLOBAL;
        return;
    }
    Inst *read = read_that_is_replaced(inst, use_counts);
    if (read) {
        note_rewrite(REWRITE_TAKE_GLOBAL, ir_operand(inst, 0));
        read->op = IR_TAKE_GLOBAL;
    } else {
        ir_insert_before(inst, slot_op(function, IR_TAKE_GLOBAL, inst->index, NULL));
    }
    inst->op = IR_PUT_GLOBAL;
}

static void take_before(Inst *next, Op op, uint32_t global, uint32_t variable)
{
    Function *function = next->block->function;
    Inst *value = ir_insert_before(next, slot_op(function, op, global, NULL));
    ir_insert_before(next, ir_new_set(function, variable, value));
}

static Inst *give_before(Inst *next, Op op, uint32_t global, uint32_t variable)
{
    Function *function = next->block->function;
    Inst *value = ir_insert_before(next, ir_new_get(function, variable, type_of_kinds(TY_ANY)));
    ir_insert_before(next, slot_op(function, op, global, value));
    return value;
}

static void transfer(const Globals *globals, Inst *inst, uint32_t global, uint32_t variable)
{
    Function *function = inst->block->function;
    const Access *callee = access_of_call(globals, inst);
    if (!callee) {
        give_before(inst, IR_PUT_GLOBAL, global, variable);
    } else if (has_bit(callee->written, global)) {
        give_before(inst, IR_PUT_GLOBAL, global, variable);
        take_before(ir_after_results(inst), IR_TAKE_GLOBAL, global, variable);
    } else {
        note_rewrite(REWRITE_LEND_GLOBAL, inst);
        Inst *lent = give_before(inst, IR_LEND_GLOBAL, global, variable);
        ir_insert_before(ir_after_results(inst), ir_inst_new(function, IR_KEEP, 0, 1, &lent));
    }
}

static void load_on_entry(const Globals *globals, Function *function, uint32_t *variables)
{
    const Access *access = &globals->of_function[function->id];
    Inst *start = function->blocks.items[0]->first;
    while (start->op == IR_PARAMETER)
        start = start->next;
    FOR_EACH (global, access->named) {
        if (stays_in_memory(globals, global))
            continue;
        note_rewrite_at(globals->module, REWRITE_GLOBAL_IN_VARIABLE,
                        globals->module->globals.items[global].variable->span);
        variables[global] = function->variable_count++;
        if (function == globals->starters[global]) {
            globals->module->globals.items[global].starts_in_memory = false;
            ir_insert_before(
                start, ir_new_set(function, variables[global], ir_word(function->module, SETL_OM)));
        } else {
            take_before(start, has_bit(access->written, global) ? IR_TAKE_GLOBAL : IR_PEEK_GLOBAL,
                        global, variables[global]);
        }
    }
}

static void watch_written(const Globals *globals, Function *function, const uint32_t *variables)
{
    const Access *access = &globals->of_function[function->id];
    Watches watches = {0};
    FOR_EACH (global, access->named)
        if (has_bit(access->written, global) && !stays_in_memory(globals, global))
            PUSH(globals->module->scratch, watches, (Watch){variables[global], global});
    watch_variables(function, watches);
}

/* After a fault, each global that the body of the `try` may change is as a watched local. */
static void recount_written(const Globals *globals, Inst *recount)
{
    const Access *body = &globals->of_function[recount->callee->id];
    FOR_EACH (i, body->words)
        for (uint64_t bits = body->written[i] & ~globals->in_memory[i]; bits; bits &= bits - 1)
            ir_add_operand(recount->block->function, recount,
                           insert_access(recount, IR_FETCH_GLOBAL,
                                         i * WORD_BITS + (uint32_t)__builtin_ctzll(bits), NULL));
    recount->callee = NULL;
}

static void rewrite(const Globals *globals, Function *function, uint32_t *variables)
{
    Indices transfers = {0};
    const uint32_t *use_counts = ir_count_uses(function);
    load_on_entry(globals, function, variables);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (names_global(inst) && stays_in_memory(globals, inst->index)) {
                access_in_memory(function, inst, use_counts);
            } else if (names_global(inst)) {
                inst->op = inst->op == IR_GET_GLOBAL ? IR_GET : IR_SET;
                inst->index = variables[inst->index];
            } else if (ir_is_builtin(inst, BI_RECOUNT)) {
                recount_written(globals, inst);
            } else {
                list_transfers(globals, inst, &transfers);
                FOR_EACH (global, transfers)
                    transfer(globals, inst, global, variables[global]);
            }
        }
    if (function->is_watched)
        watch_written(globals, function, variables);
}

void place_globals(IrModule *module)
{
    Globals globals = {module, (module->globals.count + WORD_BITS - 1) / WORD_BITS,
                       .of_function = NEW_ARRAY(module->scratch, Access, module->functions.count)};
    find_watched_functions(module);
    if (!module->globals.count)
        return;
    find_accesses(&globals);
    Access seen = new_access(&globals);
    globals.starters = NEW_ARRAY(module->scratch, const Function *, module->globals.count);
    find_starters(&globals, module->functions.items[0], &seen);
    globals.in_memory = NEW_ARRAY(module->scratch, uint64_t, globals.words);
    FOR_EACH (global, module->globals)
        if (module->options.recoverable || module->options.debug_info ||
            global.variable->linkage != LINK_PRIVATE)
            set_bit(globals.in_memory, global_at);
    keep_costliest_in_memory(&globals);

    uint32_t *variables = NEW_ARRAY(module->scratch, uint32_t, module->globals.count);
    for (size_t i = 0; i < module->globals.count; i++)
        module->globals.items[i].starts_in_memory =
            module->globals.items[i].role == GLOBAL_VARIABLE;
    FOR_EACH (function, module->functions)
        rewrite(&globals, function, variables);
}
