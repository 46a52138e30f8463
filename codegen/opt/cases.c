/* Makes a chain of tests against constants cost the same whatever its length.
 *
 * Lowering turns a chain on a small integer into one jump. Any other long chain becomes one of
 * those: a constant map gives the number of the first test that holds. Equality never faults and
 * has no effect, so the tests that are passed over are not missed. */
#include "codegen/analysis/chains.h"
#include "codegen/ir/range.h"
#include "codegen/opt/passes.h"
#include "frontend/support/table.h"

enum {
    CALL_COST = 6,       /* a test that calls the runtime, in tests of a word */
    LOOK_UP_COST = 24,   /* likewise */
    LONGEST_SEARCH = 64, /* scattered integers, among which a jump searches by halves */
    SPARSEST_JUMP = 8,   /* the most integers to a test that a jump by table spans */
};

/* The constant map in the making. */
typedef struct {
    IrModule *module;
    Table seen;
    InstList keys, numbers;
} Index;

/* A key that comes again keeps its first number. */
static void add_key(Index *index, Inst *key, uint32_t number)
{
    Arena *scratch = index->module->scratch;
    Bytes bytes = key->op == IR_WORD ? (Bytes){(uint8_t *)&key->word, .count = sizeof key->word}
                                     : index->module->constants.items[key->index];
    if (table_find(&index->seen, (const char *)bytes.items, bytes.count))
        return;
    table_store(scratch, &index->seen, (const char *)bytes.items, bytes.count, key);
    PUSH(scratch, index->keys, key);
    PUSH(scratch, index->numbers, ir_small(index->module, number));
}

static Inst *new_builtin(Function *function, BuiltinId builtin, uint32_t site, Inst *a, Inst *b)
{
    Inst *inst = ir_inst_new(function, IR_BUILTIN, site, OPERANDS(a, b));
    inst->builtin = builtin;
    inst->type = type_of_kinds(builtins[builtin].result);
    return inst;
}

/* Goes before the test of `first`. It gives 0 for a value that is no key. */
static Inst *look_up(const Index *index, Block *first)
{
    Inst *test = chain_test(first);
    Inst *map = ir_constant_map(index->module, index->keys, index->numbers);
    Inst *number = new_builtin(first->function, BI_CASE_NUMBER, test->site, map, map);
    number->uses.items[1] = *chain_subject(first);
    return ir_insert_before(test, number);
}

/* Leaves the later blocks with their tests alone. */
static void drop_repeats(Chain chain)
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

/* Each test holds, where it is reached, just if it did before. So the types in the arms stand. */
static void number_arms(IrModule *module, Chain chain)
{
    Index index = {.module = module};
    FOR_EACH (block, chain)
        add_key(&index, chain_key(block), block_at + 1);
    Inst *number = look_up(&index, chain.items[0]);
    note_rewrite(REWRITE_CASE_NUMBER, number);
    FOR_EACH (block, chain) {
        ir_set_operand(chain_test(block), 0, number);
        ir_set_operand(chain_test(block), 1, ir_small(module, block_at + 1));
    }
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

/* The tests that lead to one arm stay together. */
static BlockList first_tests_of_groups(Arena *scratch, Chain chain, uint32_t size, Index *index)
{
    BlockList firsts = {0};
    uint32_t next_group = 0;
    FOR_EACH (block, chain) {
        if (block_at >= next_group &&
            (!block_at || block->successors[0] != block->dominator->successors[0])) {
            PUSH(scratch, firsts, block);
            next_group = block_at + size;
        }
        add_key(index, chain_key(block), firsts.count);
    }
    return firsts;
}

/* A group is entered only for one of its keys, so its last test cannot fail. Gives the open block
 * that now leads to where a failure went. */
static Block *close_group(Block *last)
{
    Block *after = ir_split_edge(last, 1), *never = ir_block_new(last->function);
    ir_end_block(never, ir_inst_new(last->function, IR_UNREACHABLE, 0, 0, NULL), NULL, NULL);
    after->predecessors.count = 0;
    last->successors[1] = never;
    PUSH(last->function->module->arena, never->predecessors, last);
    return after;
}

/* `block` jumps to a group. It now does so only if that has this number. */
static void enter_group_if(Block *block, Inst *number, uint32_t wanted, Block *otherwise)
{
    Function *function = block->function;
    Block *group = block->successors[0];
    ir_reopen_block(block);
    Inst *test = ir_append(block, new_builtin(function, BI_EQUAL, number->site, number,
                                              ir_small(function->module, wanted)));
    ir_end_block(block, ir_inst_new(function, IR_BRANCH, number->site, 1, &test), group, otherwise);
}

static void group_chain(IrModule *module, Chain chain, uint32_t size)
{
    Index index = {.module = module};
    BlockList firsts = first_tests_of_groups(module->scratch, chain, size, &index);
    Block *chooser = chain.items[0];
    drop_repeats(chain);
    Inst *number = look_up(&index, chooser);
    note_rewrite(REWRITE_CASE_GROUP, number);
    ir_jump(chooser, ir_split_before(number->next));
    for (uint32_t group = 1; group <= firsts.count; group++) {
        Block *next =
            close_group(group == firsts.count ? chain.items[chain.count - 1]
                                              : firsts.items[group]->predecessors.items[0]);
        enter_group_if(chooser, number, group, next);
        chooser = next;
    }
}

void group_cases(Function *function, uint32_t size)
{
    Chains chains = find_chains(function, function->module->scratch, 2 * size);
    FOR_EACH (chain, chains)
        group_chain(function->module, chain, size);
    if (chains.count) {
        ir_resolve(function);
        cfg_analyse(function);
    }
}
