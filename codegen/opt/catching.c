/* What a `try` or a check asks of the functions that may run under it, and of no others.
 * builder/watch.h has the idea. */
#include "codegen/opt/catching.h"

#include "codegen/builder/watch.h"
#include "codegen/opt/passes.h"

/* Finding those functions */

typedef struct {
    IrModule *module;
    bool *is_seen, *is_active, *polls; /* by id */
    bool has_value_call;
} Search;

/* Each cycle of calls has a function that is met again while it is being visited. */
static void visit(Search *search, Function *function)
{
    search->polls[function->id] |= search->is_active[function->id] && !function->is_trial;
    if (search->is_seen[function->id])
        return;
    search->is_seen[function->id] = search->is_active[function->id] = true;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            search->has_value_call |= inst->op == IR_CALL_VALUE;
            if (inst->op == IR_CALL || inst->op == IR_TRIAL)
                visit(search, inst->callee);
            if (inst->op == IR_TRIAL && search->is_active[inst->callee->id])
                search->polls[function->id] = true;
        }
    search->is_active[function->id] = false;
}

/* Endless recursion can be caught only where the runtime's data is whole, so it is polled for. */
static void poll_on_entry(Function *function)
{
    IrModule *module = function->module;
    const Routine *routine = function->routine;
    uint32_t site = ir_add_site(module, ir_add_name(module, routine->name), routine->span, 0, NULL);
    Inst *start = function->blocks.items[0]->first;
    while (start->op == IR_PARAMETER || start->op == IR_TAKE_GLOBAL ||
           start->op == IR_PEEK_GLOBAL || start->op == IR_LEND_GLOBAL)
        start = start->next;
    ir_insert_before(start, ir_inst_new(function, IR_POLL, site, 0, NULL));
}

static void drop_needless_refreshes(const Function *function)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_REFRESH &&
                (!function->is_watched || (inst->variable && inst->variable->owner)))
                ir_remove(inst);
}

/* Adds all that may run under a `try`, or else under a check, which calls no value with effects. */
static void search_from(Search *search, bool is_try)
{
    search->has_value_call = false;
    FOR_EACH (function, search->module->functions)
        if (function->is_trial && function->is_try == is_try)
            visit(search, function);
    FOR_EACH (function, search->module->functions)
        if (search->has_value_call && function->is_open && function->id &&
            (is_try || !function->routine->has_effects)) {
            visit(search, function);
            search->polls[function->id] = true;
        }
}

void find_watched_functions(IrModule *module)
{
    if (!module->program->has_tries && !module->program->has_checks)
        return;
    uint32_t count = module->functions.count;
    bool *flags = NEW_ARRAY(module->scratch, bool, 3 * (size_t)count);
    Search search = {module, flags, flags + count, flags + 2 * (size_t)count, false};
    search_from(&search, true);
    FOR_EACH (function, module->functions)
        function->is_watched = search.is_seen[function->id];
    search_from(&search, false);
    if (module->options.recoverable)
        return;
    FOR_EACH (function, module->functions) {
        if (search.polls[function->id])
            poll_on_entry(function);
        drop_needless_refreshes(function);
    }
}

/* Mending the counts */

enum { UNWATCHED = 0, IN_SEVERAL = UINT32_MAX }; /* or else one more than the slot */

bool ir_is_watch(const Inst *inst)
{
    const Function *function = inst->block->function;
    return inst->op == IR_LEND_GLOBAL && function->is_watched &&
           function->module->globals.items[inst->index].role != GLOBAL_PASSES;
}

void keep_operands_for_handler(Inst *update)
{
    if (!update->block->function->is_watched)
        return;
    bool is_shown = ir_is_watch(update->next) || update->next->op == IR_PUT_GLOBAL;
    FOR_EACH (use, update->uses)
        if (ir_consumes(update, use_at) && !ir_is_constant(use.value) &&
            (is_shown || use.value->op == IR_TAKE))
            insert_access(update, IR_KEEP, 0, use.value);
}

static bool mark(uint32_t *marks, const Inst *value, uint32_t slot)
{
    if (ir_is_constant(value) || slot == UNWATCHED || marks[value->id] == slot ||
        marks[value->id] == IN_SEVERAL)
        return false;
    marks[value->id] = marks[value->id] == UNWATCHED ? slot : IN_SEVERAL;
    return true;
}

/* By id: the slot that the value may be in. */
static const uint32_t *find_marks(const Function *function)
{
    const IrModule *module = function->module;
    uint32_t *marks = NEW_ARRAY(module->scratch, uint32_t, function->inst_count);
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block) {
                if (ir_is_watch(inst))
                    changed |= mark(marks, ir_operand(inst, 0), inst->index + 1);
                if (inst->op == IR_TAKE_GLOBAL &&
                    module->globals.items[inst->index].role == GLOBAL_VARIABLE)
                    changed |= mark(marks, inst, inst->index + 1);
                for (uint32_t i = 0; inst->op == IR_PHI && i < inst->uses.count; i++)
                    if (!ir_is_constant(ir_operand(inst, i)))
                        changed |= mark(marks, inst, marks[ir_operand(inst, i)->id]);
            }
    }
    return marks;
}

/* A loop may have turned out never to go round. */
static bool needs_all_watched(const Inst *inst)
{
    return inst->op == IR_RETURN ||
           (inst->op == IR_KEEP && inst->index == KEEPS_ALL_WATCHED && inst->block->loop);
}

/* By id: can control go on from the end of the block to where all that is watched is needed? */
static const bool *find_safe_ends(const Function *function)
{
    Arena *scratch = function->module->scratch;
    bool *is_safe = NEW_ARRAY(scratch, bool, function->blocks.count);
    BlockList found = {0};
    FOR_EACH (block, function->blocks) {
        const Inst *inst = block->first;
        while (inst && !needs_all_watched(inst))
            inst = inst->next;
        if (inst)
            PUSH(scratch, found, block);
    }
    FOR_EACH (block, found)
        FOR_EACH (earlier, block->predecessors)
            if (!is_safe[earlier->id]) {
                is_safe[earlier->id] = true;
                PUSH(scratch, found, earlier);
            }
    return is_safe;
}

/* Does the instruction's result go straight into this slot, or its operand into any? */
static bool replaces_in_slot(const Inst *inst, uint32_t slot)
{
    if (inst->op == IR_PUT_GLOBAL || !inst->next)
        return true;
    const Inst *next = ir_after_results(inst);
    while (next->op == IR_RELEASE)
        next = next->next;
    return (ir_is_watch(next) || next->op == IR_PUT_GLOBAL) && next->index + 1 == slot;
}

/* The KEEPs that lay behind a sure fault have been cut off with the rest, so there nothing that may
 * be watched is let go. Counts are upper bounds. */
static void spare_watched(Inst *inst, const uint32_t *marks)
{
    FOR_EACH (use, inst->uses) {
        if (!use.moves || inst->op == IR_PHI || ir_is_constant(use.value) ||
            marks[use.value->id] == UNWATCHED)
            continue;
        if (inst->op == IR_RELEASE)
            ir_remove(inst);
        else if (!replaces_in_slot(inst, marks[use.value->id]))
            inst->uses.items[use_at].moves = false;
    }
}

/* A slot takes over a count, so a value that has none is given one, which is never given back. */
static void count_borrowed(Inst *watch)
{
    Use use = watch->uses.items[0];
    if (!use.value->is_borrowed || use.value->op == IR_WORD || !type_is_counted(use.type))
        return;
    Inst *retain = ir_inst_new(watch->block->function, IR_RETAIN, 0, 1, &use.value);
    ir_insert_before(watch, retain)->uses.items[0].type = use.type;
}

/* A typed loop leaves a tuple where it is, or else goes to the general code. */
static bool stays_in_place(const Inst *update)
{
    if (update->op == IR_PUT)
        return ir_operand(update, update->uses.count - 1)->assumes == ASSUME_TUPLE;
    return update->assumes == ASSUME_TUPLE &&
           (ir_builtin_has(update, STORES | APPENDS) || ir_is_builtin(update, BI_UNSHARE));
}

/* A slot or a place need not be told of an address that it has. */
static void drop_idle_stores(const Function *function)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (!ir_is_watch(inst) && inst->op != IR_REFRESH)
                continue;
            const Inst *value = ir_operand(inst, inst->uses.count - 1);
            if (value == inst->previous && stays_in_place(value))
                ir_remove(inst);
        }
}

void count_for_handlers(Function *function)
{
    if (!function->is_watched)
        return;
    const uint32_t *marks = find_marks(function);
    const bool *is_safe = find_safe_ends(function);
    FOR_EACH (block, function->blocks) {
        bool is_doomed = !is_safe[block->id];
        for (Inst *inst = block->last, *previous; inst; inst = previous) {
            previous = inst->previous;
            is_doomed &= !needs_all_watched(inst);
            if (ir_is_watch(inst))
                count_borrowed(inst);
            else if (is_doomed)
                spare_watched(inst, marks);
        }
    }
    drop_idle_stores(function);
}
