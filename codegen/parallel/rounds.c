#include "codegen/parallel/rounds.h"

#include "codegen/builtins/effects.h"

static Inst *next_of(const Rounds *rounds, const Inst *carried)
{
    return loop_next(&(LoopFacts){.entry = carried->block->predecessors.items[rounds->entry]},
                     carried);
}

int64_t step_of(const Rounds *rounds, const Inst *carried)
{
    const Inst *next = next_of(rounds, carried);
    if (!next || next->op != IR_BUILTIN || !type_is(carried->type, TY_INTEGER))
        return 0;
    bool adds = next->builtin == BI_ADD || next->builtin == BI_ACCUMULATE;
    if ((!adds && next->builtin != BI_SUBTRACT) || ir_operand(next, 0) != carried)
        return 0;
    const Inst *step = ir_operand(next, 1);
    if (step->op != IR_WORD || !setl_is_small(step->word) || step->word == setl_small(SMALL_MIN))
        return 0;
    return adds ? setl_small_value(step->word) : -setl_small_value(step->word);
}

static bool is_fixed(const NaturalLoop *loop, const Inst *value, int depth)
{
    if (loop_is_invariant(loop, value))
        return true;
    if (!depth || value->op != IR_BUILTIN || !ir_is_repeatable(value))
        return false;
    FOR_EACH (use, value->uses)
        if (!is_fixed(loop, use.value, depth - 1))
            return false;
    return true;
}

bool is_same_in_all_rounds(const NaturalLoop *loop, const Inst *value)
{
    enum { DEEPEST = 3 };
    return is_fixed(loop, value, DEEPEST);
}

static unsigned holds_if(const Inst *test)
{
    return test->op == IR_BUILTIN ? descriptor_of(test->builtin)->holds_if : 0;
}

/* An offer is refused unless the counter, its step and its bound are all small integers. */
static bool find_stride(Rounds *rounds)
{
    Inst *next = next_of(rounds, rounds->driver);
    unsigned order = holds_if(rounds->test) & IF_UNEQUAL;
    if (!next || (order != IF_LESS && order != IF_GREATER) ||
        !(ir_is_builtin(next, BI_ADD) || ir_is_builtin(next, BI_ACCUMULATE) ||
          ir_is_builtin(next, BI_SUBTRACT)))
        return false;
    rounds->drive = BY_STRIDE;
    rounds->stride = next;
    return ir_operand(next, 0) == rounds->driver && type_may_be(rounds->driver->type, TY_SMALL) &&
           type_may_be(ir_operand(next, 1)->type, TY_SMALL) &&
           loop_is_invariant(rounds->loop, ir_operand(next, 1)) &&
           is_same_in_all_rounds(rounds->loop, ir_operand(rounds->test, 1));
}

static bool find_count(Rounds *rounds)
{
    unsigned order = holds_if(rounds->test) & IF_UNEQUAL;
    rounds->step = step_of(rounds, rounds->driver);
    if (!rounds->step)
        return find_stride(rounds);
    rounds->is_strict = !(holds_if(rounds->test) & IF_EQUAL);
    return order == (rounds->step > 0 ? IF_LESS : IF_GREATER) &&
           is_same_in_all_rounds(rounds->loop, ir_operand(rounds->test, 1));
}

static bool only_compares(const Block *block)
{
    for (const Inst *inst = ir_first_after_phis(block); inst != block->last; inst = inst->next)
        if (!holds_if(inst))
            return false;
    return true;
}

/* A range whose step may have either sign asks for that first. Its tests can be made again. */
static bool find_range(Rounds *rounds)
{
    const NaturalLoop *loop = rounds->loop;
    const Block *up = loop->header->successors[0];
    if (up->last->op != IR_BRANCH || up->loop != loop || cfg_loop_has(loop, up->successors[1]))
        return false;
    Block *start = up->successors[0];
    while (start->first->op == IR_JUMP && start->loop == loop && !loop_always_runs(loop, start))
        start = start->successors[0];
    if (start->loop != loop || start->first->op == IR_PHI || !loop_always_runs(loop, start))
        return false;
    for (uint32_t i = 0; loop->blocks.items[i] != start; i++)
        if (!only_compares(loop->blocks.items[i]))
            return false;
    rounds->start = start;
    rounds->test = ir_operand(up->last, 0);
    if (!holds_if(rounds->test))
        return false;
    rounds->driver = ir_operand(rounds->test, 0);
    return loop_carries(loop, rounds->driver) && find_stride(rounds) &&
           loop_is_invariant(loop, ir_operand(rounds->test, 1));
}

static bool take_element(Rounds *rounds, Inst *element)
{
    if (rounds->element || (element->op != IR_ITEM && element->op != IR_ENTRY) ||
        !ir_same_value(ir_operand(element, 0), rounds->iterable) || !element->type->kinds)
        return false;
    rounds->element = element;
    rounds->is_reversed = ir_operand(element, 1) == rounds->driver;
    return loop_is_invariant(rounds->loop, ir_operand(element, rounds->is_reversed ? 2 : 1));
}

static bool find_elements(Rounds *rounds, const InstList *users)
{
    rounds->advance = next_of(rounds, rounds->driver);
    if (!rounds->advance || rounds->advance->op != IR_ADVANCE ||
        ir_operand(rounds->advance, 1) != rounds->driver)
        return false;
    rounds->iterable = ir_operand(rounds->advance, 0);
    FOR_EACH (user, users[rounds->driver->id])
        if (user != rounds->test && user != rounds->advance &&
            cfg_loop_has(rounds->loop, user->block) && !take_element(rounds, user))
            return false;
    return loop_is_invariant(rounds->loop, rounds->iterable);
}

static bool find_subsets(Rounds *rounds)
{
    const Inst *next = ir_operand(rounds->test, 0);
    if (!ir_is_builtin(next, BI_NEXT_OF_POW) && !ir_is_builtin(next, BI_NEXT_OF_NPOW))
        return false;
    rounds->driver = ir_operand(next, next->uses.count - 1);
    rounds->operands[0] = ir_operand(next, 0);
    rounds->operands[1] = next->builtin == BI_NEXT_OF_NPOW
                              ? ir_operand(next, 1)
                              : ir_word(rounds->test->block->function->module, SETL_OM);
    return loop_carries(rounds->loop, rounds->driver) && next_of(rounds, rounds->driver) == next &&
           loop_is_invariant(rounds->loop, rounds->operands[0]) &&
           loop_is_invariant(rounds->loop, rounds->operands[1]);
}

bool find_rounds(NaturalLoop *loop, const InstList *users, Rounds *rounds)
{
    Block *header = loop->header, *entry = loop_entry(loop);
    if (!entry || header->last->op != IR_BRANCH)
        return false;
    Inst *test = ir_operand(header->last, 0);
    *rounds = (Rounds){.loop = loop, .entry = ir_predecessor_index(header, entry)};
    if (cfg_loop_has(loop, header->successors[0]) && cfg_loop_has(loop, header->successors[1]))
        return find_range(rounds);
    if (test->block != header || test->op == IR_PHI || !test->uses.count)
        return false;
    Drive drive = test->op == IR_MORE             ? BY_WALK
                  : ir_is_builtin(test, BI_IS_OM) ? BY_SUBSETS
                                                  : BY_COUNTER;
    size_t body = drive == BY_SUBSETS;
    if (cfg_loop_has(loop, header->successors[!body]) || header->successors[body] == header)
        return false;
    *rounds = (Rounds){
        loop, drive, body, ir_predecessor_index(header, entry), ir_operand(test, 0), .test = test};
    if (drive == BY_SUBSETS)
        return find_subsets(rounds);
    return loop_carries(loop, rounds->driver) &&
           (drive == BY_WALK ? find_elements(rounds, users) : find_count(rounds));
}

Inst *key_of_round(const Rounds *rounds)
{
    return rounds->element && rounds->element->op == IR_ENTRY ? rounds->element->next : NULL;
}

bool may_leave_early(const Rounds *rounds)
{
    const NaturalLoop *loop = rounds->loop;
    uint32_t first = rounds->start ? rounds->start->id : loop->header->id + 1;
    FOR_EACH (block, loop->blocks)
        for (size_t i = 0; i < 2 && block->successors[i]; i++)
            if (block->id >= first && !cfg_loop_has(loop, block->successors[i]))
                return true;
    return false;
}
