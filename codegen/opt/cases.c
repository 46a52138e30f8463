/* Makes a chain of tests against constants cost the same whatever its length.
 *
 * Lowering turns a chain on a small integer into one jump. Any other long chain becomes one of
 * those: a constant map gives the number of the first test that holds. Equality never faults and
 * has no effect, so the tests that are passed over are not missed. */
#include "codegen/opt/cases.h"

#include "codegen/ir/range.h"
#include "codegen/opt/passes.h"
#include "codegen/opt/switchboards.h"

enum {
    CALL_COST = 6,       /* a test that calls the runtime, in tests of a word */
    LOOK_UP_COST = 24,   /* likewise */
    LONGEST_SEARCH = 64, /* scattered integers, among which a jump searches by halves */
    SPARSEST_JUMP = 8,   /* the most integers to a test that a jump by table spans */
};

bool add_case(CaseMap *map, Inst *key, Inst *value)
{
    Arena *scratch = map->module->scratch;
    Bytes bytes = key->op == IR_WORD ? (Bytes){(uint8_t *)&key->word, .count = sizeof key->word}
                                     : map->module->constants.items[key->index];
    if (table_find(&map->seen, (const char *)bytes.items, bytes.count))
        return false;
    table_store(scratch, &map->seen, (const char *)bytes.items, bytes.count, key);
    if (value) {
        PUSH(scratch, map->keys, key);
        PUSH(scratch, map->values, value);
    }
    return true;
}

Inst *new_case_step(Function *function, BuiltinId builtin, uint32_t site, Inst *a, Inst *b)
{
    Inst *inst = ir_builtin_new(function, builtin, site, b ? 2 : 1, (Inst *[]){a, b});
    inst->type = type_of_kinds(builtins[builtin].result);
    return inst;
}

Inst *look_up_case(const CaseMap *map, BuiltinId builtin, Block *first)
{
    Inst *test = chain_test(first);
    Inst *constant = ir_constant_map(map->module, map->keys, map->values);
    Inst *found = new_case_step(first->function, builtin, test->site, constant, constant);
    found->uses.items[1] = *chain_subject(first);
    found->expected =
        builtin == BI_CASE_VALUE ? type_of_kinds(TY_OM) : ir_small(map->module, 0)->type;
    FOR_EACH (value, map->values)
        found->expected = type_join(found->expected, value->type);
    return ir_insert_before(test, found);
}

void drop_repeats(Chain chain)
{
    for (uint32_t i = 1; i < chain.count; i++) {
        Inst *again = chain_test(chain.items[i])->previous;
        for (Inst *inst = chain_test(chain.items[0])->previous; again; inst = inst->previous) {
            Inst *previous = again->previous;
            ir_replace(again, inst);
            again = previous;
        }
    }
}

typedef LIST(uint32_t) Starts;

static bool are_close_together(Chain chain)
{
    Range span = chain_key(chain.items[0])->type->range;
    FOR_EACH (block, chain)
        span = range_join(span, chain_key(block)->type->range);
    return span.high - span.low < (int64_t)chain.count * SPARSEST_JUMP;
}

static bool gains_by_looking_up(Chain chain)
{
    if (chain_is_on_small_integers(chain))
        return chain.count > LONGEST_SEARCH && !are_close_together(chain);
    size_t cost = 0;
    FOR_EACH (block, chain)
        cost += chain_key(block)->op == IR_WORD ? 1 : CALL_COST;
    return cost >= LOOK_UP_COST;
}

static void test_number(Block *block, Inst *number, uint32_t wanted)
{
    ir_set_operand(chain_test(block), 0, number);
    ir_set_operand(chain_test(block), 1, ir_small(block->function->module, wanted));
}

/* Each test holds, where it is reached, just if it did before. So the types in the arms stand. */
static void number_arms(IrModule *module, Chain chain)
{
    CaseMap map = {.module = module};
    FOR_EACH (block, chain)
        add_case(&map, chain_key(block), ir_small(module, block_at + 1));
    Inst *number = look_up_case(&map, BI_CASE_NUMBER, chain.items[0]);
    note_rewrite(REWRITE_CASE_NUMBER, number);
    FOR_EACH (block, chain)
        test_number(block, number, block_at + 1);
}

void number_cases(Function *function)
{
    Chains chains = find_chains(function, function->module->scratch, SHORTEST_JUMP);
    FOR_EACH (chain, chains) {
        drop_repeats(chain);
        if (gains_by_looking_up(chain))
            number_arms(function->module, chain);
    }
    if (chains.count)
        ir_resolve(function);
}

/* The tests that lead to one arm stay together. Gives where each group starts, and the last ends.
 */
static Starts starts_of_groups(Arena *scratch, Chain chain, uint32_t size)
{
    Starts starts = {0};
    FOR_EACH (block, chain)
        if (!block_at || (block_at >= starts.items[starts.count - 1] + size &&
                          block->successors[0] != block->dominator->successors[0]))
            PUSH(scratch, starts, block_at);
    PUSH(scratch, starts, chain.count);
    return starts;
}

static uint32_t power_of_two_for(Starts starts)
{
    uint32_t power = 1;
    for (uint32_t group = 1; group < starts.count; group++)
        while (power < starts.items[group] - starts.items[group - 1])
            power *= 2;
    return power;
}

/* One look-up serves both jumps: a test's number is that of its group, from 1, and then its place
 * in that. Gives the number of the group. */
static Inst *number_by_groups(IrModule *module, Chain chain, Starts starts)
{
    CaseMap map = {.module = module};
    uint32_t room = power_of_two_for(starts),
             *numbers = NEW_ARRAY(module->scratch, uint32_t, chain.count);
    for (uint32_t group = 1; group < starts.count; group++)
        for (uint32_t at = starts.items[group - 1]; at < starts.items[group]; at++) {
            numbers[at] = group * room + at - starts.items[group - 1];
            add_case(&map, chain_key(chain.items[at]), ir_small(module, numbers[at]));
        }
    Inst *number = look_up_case(&map, BI_CASE_NUMBER, chain.items[0]);
    FOR_EACH (block, chain)
        test_number(block, number, numbers[block_at]);
    return ir_insert_after(number, new_case_step(chain.items[0]->function, BI_DIV, number->site,
                                                 number, ir_small(module, room)));
}

static Block *unreachable_block(Function *function)
{
    Block *never = ir_block_new(function);
    ir_end_block(never, ir_inst_new(function, IR_UNREACHABLE, 0, 0, NULL), NULL, NULL);
    return never;
}

/* A group is entered only for one of its keys, so its last test cannot fail. Gives the open block
 * that now leads to where a failure went. */
static Block *close_group(Block *last)
{
    Block *after = ir_split_edge(last, 1), *never = unreachable_block(last->function);
    after->predecessors.count = 0;
    last->successors[1] = never;
    PUSH(last->function->module->arena, never->predecessors, last);
    return after;
}

/* `block` jumps to a group, or to what follows the chain. It now does so only for this number. */
static void enter_group_if(Block *block, Inst *number, uint32_t wanted, Block *otherwise)
{
    Function *function = block->function;
    Block *group = block->successors[0];
    ir_reopen_block(block);
    Inst *test = ir_append(block, new_case_step(function, BI_EQUAL, number->site, number,
                                                ir_small(function->module, wanted)));
    ir_end_block(block, ir_inst_new(function, IR_BRANCH, number->site, 1, &test), group, otherwise);
}

/* Gives the block that tests for the first group. */
static Block *group_chain(IrModule *module, Chain chain, Starts starts)
{
    Block *head = chain.items[0];
    drop_repeats(chain);
    Inst *number = number_by_groups(module, chain, starts);
    note_rewrite(REWRITE_CASE_GROUP, number);
    Block *first = ir_block_new(head->function), *chooser = first;
    ir_jump(first, chain.items[0] = ir_split_before(number->next));
    for (uint32_t group = 1; group < starts.count; group++) {
        Block *next = close_group(chain.items[starts.items[group] - 1]);
        enter_group_if(chooser, number, group,
                       group + 1 < starts.count ? next : unreachable_block(head->function));
        chooser = next;
    }
    ir_jump(head, chooser);
    enter_group_if(head, number, 0, first);
    return first;
}

/* A power of two leaves no gaps between the numbers. The arms lie between the tests. */
static uint32_t size_of_groups(Chain chain, uint32_t most_tests, uint32_t most_instructions)
{
    int64_t span = (int64_t)chain.items[chain.count - 1]->last->id - chain.items[0]->last->id;
    uint32_t size = 1;
    while (2 * size <= most_tests && 2 * size * span <= (int64_t)most_instructions * chain.count)
        size *= 2;
    return size;
}

BlockList group_cases(Function *function, uint32_t most_tests, uint32_t most_instructions)
{
    Arena *scratch = function->module->scratch;
    Chains chains = find_chains(function, scratch, 2 * most_tests);
    BlockList choosers = {0};
    FOR_EACH (chain, chains) {
        Starts starts =
            starts_of_groups(scratch, chain, size_of_groups(chain, most_tests, most_instructions));
        if (starts.count > 2)
            PUSH(scratch, choosers, group_chain(function->module, chain, starts));
    }
    if (choosers.count) {
        ir_resolve(function);
        cfg_analyse(function);
    }
    return choosers;
}
