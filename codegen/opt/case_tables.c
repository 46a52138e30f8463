/* Makes data of the arms of a long chain that only give constants.
 *
 * Such an arm does nothing but choose what the phis of one block get. A constant map from its key
 * holds those values, as a record if there are several, and one look-up before the chain stands for
 * all these arms. That is valid since tests have no effect, and a key is listed only for the first
 * test that has it. The code then no longer grows with the arms, and is neither split nor dear to
 * optimise. */
#include "codegen/opt/cases.h"
#include "codegen/opt/passes.h"

enum { FEWEST_ARMS = 16, MOST_COLUMNS = 8 };

/* The edge by which an arm that does nothing reaches phis; `join` is NULL for any other. */
typedef struct {
    Block *join;
    size_t position;
} Ending;

typedef struct {
    Ending model;    /* of an arm that is in the table */
    InstList varied; /* the phis that get their values from it */
    CaseMap map;
    bool *is_listed; /* by test */
} CaseTable;

static Ending ending_of(const Block *test)
{
    const Block *block = test->successors[0];
    while (block->first->op == IR_JUMP && block->successors[0]->id > block->id &&
           block->successors[0]->first->op != IR_PHI)
        block = block->successors[0];
    if (block->first->op != IR_JUMP || block->successors[0]->first->op != IR_PHI)
        return (Ending){0};
    return (Ending){block->successors[0], ir_predecessor_index(block->successors[0], block)};
}

static bool can_be_listed(const Inst *value)
{
    return ir_is_constant(value) && value->op != IR_ROUTINE && !ir_is_word(value, SETL_OM);
}

static bool is_like_model(const CaseTable *table, Ending ending)
{
    if (ending.join != table->model.join)
        return false;
    FOR_EACH_PHI (phi, ending.join) {
        const Inst *own = ir_operand(phi, ending.position),
                   *model = ir_operand(phi, table->model.position);
        if (!ir_same_value(own, model) && !(can_be_listed(own) && can_be_listed(model)))
            return false;
    }
    return true;
}

/* A look-up would only delay a chain whose arms mostly do more. */
static bool choose_arms(CaseTable *table, Chain chain)
{
    uint32_t count = 0;
    for (uint32_t at = chain.count / 2; at < chain.count && !table->model.join; at++)
        table->model = ending_of(chain.items[at]);
    if (!table->model.join)
        return false;
    FOR_EACH (test, chain)
        count += table->is_listed[test_at] = is_like_model(table, ending_of(test));
    return count >= FEWEST_ARMS && count >= chain.count - chain.count / 4;
}

static bool varies(const CaseTable *table, Chain chain, const Inst *phi)
{
    FOR_EACH (test, chain)
        if (table->is_listed[test_at] && !ir_same_value(ir_operand(phi, ending_of(test).position),
                                                        ir_operand(phi, table->model.position)))
            return true;
    return false;
}

/* NULL if its constants are too large to be part of another. */
static Inst *row_of(const CaseTable *table, Ending ending)
{
    IrModule *module = table->map.module;
    Inst *row[MOST_COLUMNS];
    FOR_EACH (phi, table->varied)
        row[phi_at] = ir_operand(phi, ending.position);
    if (!table->varied.count)
        return ir_word(module, SETL_TRUE);
    return table->varied.count == 1
               ? row[0]
               : ir_constant_collection(module, false, table->varied.count, row);
}

static bool fill_table(CaseTable *table, Chain chain)
{
    FOR_EACH_PHI (phi, table->model.join)
        if (varies(table, chain, phi))
            PUSH(table->map.module->scratch, table->varied, phi);
    if (table->varied.count > MOST_COLUMNS)
        return false;
    FOR_EACH (test, chain) {
        Inst *row = table->is_listed[test_at] ? row_of(table, ending_of(test)) : NULL;
        table->is_listed[test_at] = row;
        add_case(&table->map, chain_key(test), row);
    }
    return table->map.keys.count;
}

/* The one arm that is left of them. */
static Block *arm_for_row(const CaseTable *table, Inst *row)
{
    Function *function = row->block->function;
    Block *arm = ir_block_new(function);
    uint32_t column = 0;
    FOR_EACH_PHI (phi, table->model.join) {
        Inst *value = ir_operand(phi, table->model.position);
        if (column < table->varied.count && phi == table->varied.items[column]) {
            Inst *position = ir_small(function->module, ++column);
            value = table->varied.count == 1
                        ? row
                        : ir_append(
                              arm, new_case_step(function, BI_COMPONENT, row->site, row, position));
        }
        ir_add_operand(function, phi, value);
    }
    ir_jump(arm, table->model.join);
    return arm;
}

/* Leads from the open block `rest` through the tests that are not listed. */
static void link_other_tests(const CaseTable *table, Chain chain, Block *rest)
{
    Block *otherwise = chain.items[chain.count - 1]->successors[1];
    FOR_EACH (test, chain) {
        if (table->is_listed[test_at])
            continue;
        ir_jump(rest, test);
        rest = ir_split_edge(test, 1);
        ir_reopen_block(rest);
    }
    ir_jump(rest, otherwise);
}

static bool tabulate(Function *function, Chain chain)
{
    IrModule *module = function->module;
    CaseTable table = {.map = {.module = module},
                       .is_listed = NEW_ARRAY(module->scratch, bool, chain.count)};
    if (chain.items[chain.count - 1]->successors[1]->first->op == IR_PHI ||
        !choose_arms(&table, chain) || !fill_table(&table, chain))
        return false;
    Block *head = chain.items[0], *rest = ir_block_new(function);
    drop_repeats(chain);
    Inst *row = look_up_case(&table.map, BI_CASE_VALUE, head);
    note_rewrite(REWRITE_CASE_TABLE, row);
    chain.items[0] = ir_split_before(row->next);
    Inst *is_absent = ir_append(head, new_case_step(function, BI_IS_OM, row->site, row, NULL));
    ir_end_block(head, ir_inst_new(function, IR_BRANCH, row->site, 1, &is_absent), rest,
                 arm_for_row(&table, row));
    link_other_tests(&table, chain, rest);
    return true;
}

void tabulate_cases(Function *function)
{
    if (function->blocks.count < FEWEST_ARMS)
        return;
    Chains chains = find_chains(function, function->module->scratch, FEWEST_ARMS);
    bool has_changed = false;
    FOR_EACH (chain, chains)
        has_changed |= tabulate(function, chain);
    if (has_changed) {
        ir_resolve(function);
        cfg_analyse(function);
    }
}
