#include "codegen/analysis/chains.h"

#include <float.h>
#include <stdlib.h>

#include "codegen/builtins/effects.h"

enum { LONGEST_SUBJECT = 8 }; /* in instructions, where each test works it out again */

/* A real equals such an integer only by being the same number. It may equal several larger ones. */
static bool is_key(const Inst *value)
{
    int64_t n;
    if (type_is_constant(value->type, &n))
        return value->op == IR_WORD && labs(n) < INT64_C(1) << DBL_MANT_DIG;
    return ir_is_constant(value) && value->type->kinds == TY_STRING;
}

Inst *chain_test(const Block *block)
{
    return ir_operand(block->last, 0);
}

static size_t key_index(const Inst *test)
{
    return is_key(ir_operand(test, 1));
}

Use *chain_subject(const Block *block)
{
    return &chain_test(block)->uses.items[!key_index(chain_test(block))];
}

Inst *chain_key(const Block *block)
{
    return ir_operand(chain_test(block), key_index(chain_test(block)));
}

static bool ends_with_test(const Block *block, const uint32_t *use_counts)
{
    if (block->last->op != IR_BRANCH)
        return false;
    const Inst *test = chain_test(block);
    return test == block->last->previous && ir_is_builtin(test, BI_EQUAL) && !test->assumes &&
           use_counts[test->id] == 1 && is_key(chain_key(block)) &&
           !ir_is_constant(chain_subject(block)->value);
}

static bool is_same_operation(const Inst *a, const Inst *b)
{
    if (a->op != b->op || a->uses.count != b->uses.count)
        return false;
    if (a->op == IR_GET_GLOBAL)
        return a->index == b->index;
    return a->op == IR_BUILTIN && a->builtin == b->builtin && ir_is_repeatable(a);
}

/* Does `block` work out `again` just as the block before it ended by working out `value`? They then
 * match instruction for instruction, `distance` apart. */
static bool repeats(const Block *block, const Inst *again, const Inst *value, uint32_t distance)
{
    if (again->block == block)
        return value->block == block->dominator && again->id - value->id == distance;
    return again == value || ir_same_constant(again, value);
}

static bool has_same_operands(const Inst *again, const Inst *inst, uint32_t distance)
{
    FOR_EACH (use, again->uses)
        if (!repeats(again->block, use.value, ir_operand(inst, use_at), distance))
            return false;
    return true;
}

/* Nothing has an effect between the two tests, so a repeated operation gives the same value, and
 * cannot fault if it did not the first time. */
static bool goes_on_from(const Block *before, const Block *block, const uint32_t *use_counts)
{
    if (block->predecessors.count != 1 || !ends_with_test(block, use_counts) ||
        block->last->id - block->first->id > LONGEST_SUBJECT)
        return false;
    const Inst *again = chain_test(block), *inst = chain_test(before);
    uint32_t distance = again->id - inst->id;
    while (again->previous) {
        again = again->previous;
        inst = inst->previous;
        if (!inst || !is_same_operation(again, inst) || !has_same_operands(again, inst, distance))
            return false;
    }
    return repeats(block, chain_subject(block)->value, chain_subject(before)->value, distance);
}

static bool has_tests(const Function *function, uint32_t least)
{
    uint32_t count = 0;
    FOR_EACH (block, function->blocks)
        count += block->last->op == IR_BRANCH && ir_is_builtin(chain_test(block), BI_EQUAL);
    return count >= least;
}

Chains find_chains(const Function *function, Arena *arena, uint32_t least)
{
    Chains chains = {0};
    Chain chain = {0};
    if (!has_tests(function, least))
        return chains;
    const uint32_t *use_counts = ir_count_uses(function);
    bool *is_taken = NEW_ARRAY(arena, bool, function->blocks.count);
    FOR_EACH (first, function->blocks) {
        if (is_taken[first->id] || !ends_with_test(first, use_counts))
            continue;
        chain.count = 0;
        PUSH(arena, chain, first);
        FOR_EACH (block, chain) {
            is_taken[block->id] = true;
            if (goes_on_from(block, block->successors[1], use_counts))
                PUSH(arena, chain, block->successors[1]);
        }
        if (chain.count >= least) {
            PUSH(arena, chains, chain);
            chain = (Chain){0};
        }
    }
    return chains;
}

bool chain_is_on_small_integers(Chain chain)
{
    FOR_EACH (block, chain)
        if (chain_key(block)->type->kinds != TY_SMALL)
            return false;
    return chain_subject(chain.items[0])->type->kinds == TY_SMALL;
}
