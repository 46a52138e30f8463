/* The base cases of a recursive routine, as a function that its callers can inline. Most calls in a
 * recursion over a tree end at once, and are then not made.
 *
 * Where no base case applies, the routine is called and starts again. That is valid since the tests
 * that were passed on the way have no effect. Only tests that are sure to be cheap are repeated.
 *
 * An answer that the routine has remembered in a global table is a base case too, if it calls
 * itself in a loop. It then makes many calls for each that it has to work out, and so the search is
 * seldom repeated. */
#include "codegen/opt/fronts.h"

#include "codegen/opt/passes.h"

enum { MAX_TEST_SIZE = 12, MAX_CASE_SIZE = 5, MAX_ROUTINE_SIZE = 1000 };

typedef struct {
    bool *is_kept; /* by block */
    int budget;    /* for tests */
    bool may_search;
} Front;

/* As in `[1..#t - 1]`. */
static bool is_bound_of_range(const Inst *inst)
{
    bool is_step = inst->builtin == BI_SUBTRACT || inst->builtin == BI_ADD;
    return inst->builtin == BI_BOUND || (is_step && ir_is_builtin(ir_operand(inst, 0), BI_SIZE) &&
                                         ir_is_constant(ir_operand(inst, 1)));
}

/* A loop's first test may find that it has no rounds. None of its body is kept, so a front has no
 * loop. */
static bool is_before_any_round(const Block *block)
{
    return !block->loop ||
           (block->loop->header == block && !block->loop->parent && block->loop->blocks.count > 1);
}

static bool searches_global(const Inst *inst)
{
    if (!ir_is_builtin(inst, BI_APPLY) && !ir_is_builtin(inst, BI_IN_DOMAIN))
        return false;
    const Inst *table = ir_operand(inst, 0);
    return table->op == IR_GET_GLOBAL || searches_global(table);
}

static bool is_cheap_test(const Front *front, const Inst *inst)
{
    if (front->may_search && (inst->op == IR_TUPLE || searches_global(inst)))
        return true;
    if (inst->op != IR_BUILTIN)
        return inst->op == IR_PARAMETER || inst->op == IR_PHI || inst->op == IR_GET_GLOBAL ||
               inst->op == IR_BRANCH || inst->op == IR_JUMP;
    const Descriptor *descriptor = descriptor_of(inst->builtin);
    if (is_bound_of_range(inst))
        return true;
    if (descriptor->holds_if == IF_EQUAL || descriptor->holds_if == IF_UNEQUAL)
        return ir_is_constant(ir_operand(inst, 0)) || ir_is_constant(ir_operand(inst, 1));
    return descriptor->holds_if || descriptor->tests || descriptor->traits & (AFFIRMS | NEGATES) ||
           inst->builtin == BI_SIZE;
}

/* Does it run straight to the return, soon, and without a call? Then it is kept. */
static bool keep_case(const Front *front, const Block *block, int budget)
{
    FOR_EACH_INST (inst, block) {
        budget -= inst->op != IR_PHI && inst->op != IR_JUMP;
        if (budget < 0 || inst->op == IR_CALL || inst->op == IR_CALL_VALUE || inst->op == IR_TRIAL)
            return false;
    }
    if (block->last->op != IR_RETURN && (block->last->op != IR_JUMP || block->loop ||
                                         !keep_case(front, block->successors[0], budget)))
        return false;
    front->is_kept[block->id] = true;
    return true;
}

/* Keeps the block if it leads to a base case by cheap tests. */
static bool keep_tests(Front *front, const Block *block)
{
    if (front->is_kept[block->id] || keep_case(front, block, MAX_CASE_SIZE))
        return true;
    FOR_EACH_INST (inst, block) {
        front->budget -= inst->op != IR_PARAMETER && inst->op != IR_PHI;
        if (front->budget < 0 || !is_before_any_round(block) || !is_cheap_test(front, inst))
            return false;
    }
    for (size_t i = 0; i < 2 && block->successors[i]; i++)
        front->is_kept[block->id] |= keep_tests(front, block->successors[i]);
    return front->is_kept[block->id];
}

static bool calls_itself(const Function *function, bool in_loop)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_CALL && inst->callee == function && (block->loop || !in_loop))
                return true;
    return false;
}

/* Gives the block that calls `routine`. Its results meet those of the base cases at a new return.
 */
static Block *add_full_call(Function *copy, Function *routine, Inst *end)
{
    Block *full = ir_block_new(copy), *before = end->block, *exit = ir_split_before(end);
    Inst *call = ir_append(full, ir_inst_new(copy, IR_CALL, 0, 0, NULL));
    call->callee = routine;
    for (uint32_t i = 0; i < routine->parameters.count; i++)
        FOR_EACH_INST (inst, copy->blocks.items[0])
            if (inst->op == IR_PARAMETER && inst->index == i)
                ir_add_operand(copy, call, inst);
    FOR_EACH (use, end->uses) {
        Inst *result = use_at ? ir_append(full, ir_inst_new(copy, IR_RESULT, 0, 1, &call)) : call;
        result->index = use_at;
        Inst *phi = ir_inst_new(copy, IR_PHI, 0, OPERANDS(use.value, result));
        ir_set_operand(end, use_at, ir_insert_before(end, phi));
    }
    ir_jump(before, exit);
    ir_jump(full, exit);
    return full;
}

const Function *front_of(Function *function)
{
    if (function->is_irreducible || function->inst_count > MAX_ROUTINE_SIZE ||
        !calls_itself(function, false))
        return NULL;
    uint32_t count = function->blocks.count;
    Front front = {NEW_ARRAY(function->module->scratch, bool, count), MAX_TEST_SIZE,
                   calls_itself(function, true)};
    if (!keep_tests(&front, function->blocks.items[0]))
        return NULL;
    Function *copy = ir_clone_function(function);
    Block *full = NULL;
    for (uint32_t id = 0; id < count; id++)
        if (copy->blocks.items[id]->last->op == IR_RETURN)
            full = add_full_call(copy, function, copy->blocks.items[id]->last);
    for (uint32_t id = 0; id < count; id++) {
        Block *block = copy->blocks.items[id];
        for (size_t i = 0; i < 2 && front.is_kept[id] && block->last->op == IR_BRANCH; i++)
            if (!front.is_kept[block->successors[i]->id])
                ir_end_with_jump(ir_split_edge(block, i), full);
    }
    tidy_flow(copy);
    return copy;
}
