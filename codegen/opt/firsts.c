/* Ends a loop once it has found its first element, where nothing else is wanted of it:
 * `[x in t | c](1)`, `[x in t | c] = []`, `arb {x in s | c}` and `min/ {k in [1..n] | c}`.
 *
 * Each round begins by asking whether the result has been found. That is valid if later rounds
 * could not change what is used of it, and nothing else would show that they were left out: they
 * have no effect, cannot fault, are sure to end, and make no other value that is used after the
 * loop. */
#include "codegen/analysis/formers.h"
#include "codegen/analysis/induction.h"
#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"

enum { MAX_PHI_DEPTH = 6 };

typedef struct {
    const LoopFacts *all_facts, *facts;
    const InstList *users;
    Inst *result; /* a phi of the header */
} Search;

static bool is_driven(const LoopFacts *facts, const InstList *users)
{
    Walk walk;
    Counter counter;
    return find_any_walk(facts, users, &walk) || find_any_counter(facts, &counter);
}

static bool can_end_early(const Search *search)
{
    const LoopFacts *facts = search->facts;
    uint32_t uses = 0;
    FOR_EACH (user, search->users[search->result->id])
        uses += !cfg_loop_has(facts->loop, user->block);
    if (!uses || uses != facts->outside_uses)
        return false;
    FOR_EACH (block, facts->loop->blocks)
        if (block == block->loop->header &&
            !is_driven(&search->all_facts[block->id], search->users))
            return false;
    return true;
}

/* The integer that each round has a greater one of, or NULL. Other members would have to be sorted,
 * which a whole walk is spared; and a mask is better sifted. */
static const Inst *rising_integer(const Search *search)
{
    Walk walk;
    Counter counter;
    if (find_any_counter(search->facts, &counter))
        return counter.step > 0 && type_is(counter.value->type, TY_INTEGER) ? counter.value : NULL;
    if (!find_any_walk(search->facts, search->users, &walk) || !walk.element ||
        walk.element->op != IR_ITEM)
        return NULL;
    const Type *set = ir_operand_type(walk.element, 0);
    return type_is(set, TY_SET) && type_is(type_member(set), TY_INTEGER) &&
                   !type_has_only_masks(set)
               ? walk.element
               : NULL;
}

/* Formers */

static bool wants_only_first(const Inst *user, const Former *former)
{
    const Inst *whole = former->total.whole;
    if (former->add->builtin != BI_PUSH)
        return ir_is_builtin(user, BI_ARB);
    size_t index;
    return ir_tests_for_empty_tuple(user, whole) || (ir_record_of(user, &index) == whole && !index);
}

static bool is_settled_by_first_addition(const Search *search, const TotalFinder *finder)
{
    Former former;
    if (!find_former(finder, search->facts, search->result, &former))
        return false;
    FOR_EACH (user, former.consumers)
        if (!wants_only_first(user, &former))
            return false;
    return former.add->builtin == BI_PUSH || ir_operand(former.add, 1) == rising_integer(search);
}

/* The least of the elements that are picked */

static bool is_only_while_om(const Inst *result, const Block *block)
{
    if (block->predecessors.count != 1)
        return false;
    const Block *before = block->predecessors.items[0];
    const Inst *test = before->last->op == IR_BRANCH ? ir_operand(before->last, 0) : NULL;
    return test && before->successors[0] == block && ir_is_builtin(test, BI_IS_OM) &&
           ir_operand(test, 0) == result;
}

/* Is `next` the result as it was, unless that is om? It may then be this round's element. */
static bool keeps_least(const Inst *result, const Inst *element, const Inst *next, int depth)
{
    if (next == result)
        return true;
    if (ir_is_builtin(next, BI_MIN))
        return ir_operand(next, 0) == result && ir_operand(next, 1) == element;
    if (!depth || next->op != IR_PHI || next->uses.count > 2 || next->block == result->block)
        return false;
    FOR_EACH (use, next->uses)
        if (use.value == element
                ? !is_only_while_om(result, next->block->predecessors.items[use_at])
                : !keeps_least(result, element, use.value, depth - 1))
            return false;
    return true;
}

static bool is_settled_by_first_pick(const Search *search)
{
    const Inst *next = loop_next(search->facts, search->result), *element = rising_integer(search);
    return element && next && ir_is_word(loop_initial(search->facts, search->result), SETL_OM) &&
           keeps_least(search->result, element, next, MAX_PHI_DEPTH);
}

/* Ending */

static Inst *append_typed(Block *block, BuiltinId builtin, uint32_t kinds, size_t count,
                          Inst *const *operands)
{
    Inst *inst = ir_builtin_new(block->function, builtin, 0, count, operands);
    inst->type = type_of_kinds(kinds);
    return ir_append(block, inst);
}

static Inst *append_test_for_nothing(Block *block, Inst *result)
{
    if (type_may_be(result->type, TY_OM))
        return append_typed(block, BI_IS_OM, TY_BOOLEAN, 1, &result);
    Inst *size = append_typed(block, BI_SIZE, TY_SMALL, 1, &result);
    return append_typed(block, BI_EQUAL, TY_BOOLEAN,
                        OPERANDS(size, ir_small(block->function->module, 0)));
}

static void add_exit(Inst *result)
{
    Block *header = result->block;
    Function *function = header->function;
    Block *after = ir_split_edge(header, 1), *check = ir_split_edge(header, 0);
    Block *round = ir_split_edge(check, 0), *found = ir_block_new(function);
    ir_split_edge(header, 1);
    ir_jump(found, after);
    ir_reopen_block(check);
    Inst *is_missing = append_test_for_nothing(check, result);
    ir_end_block(check, ir_inst_new(function, IR_BRANCH, 0, 1, &is_missing), round, found);
}

void end_when_found(Function *function)
{
    if (!function->loops.count || function->is_irreducible)
        return;
    Search search = {.all_facts = analyse_loops(function)};
    TotalFinder finder = {0};
    InstList results = {0};
    FOR_EACH (loop, function->loops) {
        search.facts = &search.all_facts[loop->header->id];
        if (!search.facts->is_silent || !search.facts->entry || !search.facts->runs_to_end)
            continue;
        if (!search.users) {
            search.users = list_users(function);
            finder = former_finder(function, search.users);
        }
        FOR_EACH_PHI (phi, loop->header) {
            search.result = phi;
            if (!can_end_early(&search) || !(is_settled_by_first_pick(&search) ||
                                             is_settled_by_first_addition(&search, &finder)))
                continue;
            note_rewrite(REWRITE_END_WHEN_FOUND, loop_place(loop));
            PUSH(function->module->scratch, results, phi);
        }
    }
    FOR_EACH (result, results)
        add_exit(result);
    if (!results.count)
        return;
    cfg_analyse(function);
    function->has_stale_types = true;
}
