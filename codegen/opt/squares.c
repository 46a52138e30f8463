/* `x ** 2` on a real is the C library's pow, which now and then is one place off `x * x`. To find
 * out when costs several times the product, so this finds where that last place cannot matter.
 *
 * A *norm* is a square, a sum of norms, or the root of a norm that has none. Made with products, it
 * is a *rough* norm. Nothing in it is negative, so no error is magnified: short of overflow, the
 * two differ by a few places, or by a trifle where squares underflow. A comparison whose sides are
 * much further apart than that has the same outcome with either. Any other is made again, on the
 * true norms. Neither kind faults.
 *
 * A norm that one arm of the branch goes on to use, as a new least distance, is made there. For
 * `min` and `max`, it is made only if the rough one does not clearly lose. */
#include "codegen/analysis/heat.h"
#include "codegen/analysis/uses.h"
#include "codegen/builtins/rules.h"
#include "codegen/opt/records.h"

enum { MAX_DEPTH = 6, MAX_USERS = 8 };

/* Each level adds an error of at most 2 ** -52. The root of an underflow is below 2 ** -530, and
 * that of an overflow above 2 ** 511. */
#define RELATIVE_DOUBT 0x1p-46
#define ABSOLUTE_DOUBT 0x1p-500
#define OVERFLOWS_THE_HUGE 0x1p524 /* as a factor of what is beyond 2 ** 500 */

static bool is_square(const Inst *value)
{
    return ir_is_builtin(value, BI_POWER) && ir_low_exponent(value) == 2 &&
           type_is(ir_operand_type(value, 0), TY_REAL);
}

/* Its steps serve nothing else, and run as often as `test` does. */
static bool is_norm(const InstList *users, const Inst *test, const Inst *value, int depth,
                    bool is_under_root)
{
    if (value->op != IR_BUILTIN || value->block->loop != test->block->loop || !depth)
        return false;
    bool is_root = value->builtin == BI_SQRT && !is_under_root;
    if (value->builtin != BI_ADD && value->builtin != BI_ACCUMULATE && !is_root)
        return is_square(value);
    FOR_EACH (use, value->uses)
        if (!is_only_user(users, use.value, value) ||
            !is_norm(users, test, use.value, depth - 1, is_under_root || is_root))
            return false;
    return true;
}

static bool is_extreme(const Inst *inst)
{
    return inst->builtin == BI_MIN || inst->builtin == BI_MAX;
}

static bool is_order(const Inst *inst)
{
    return inst->op == IR_BUILTIN && !inst->is_cold && inst->uses.count == 2 &&
           (inst->builtin == BI_LESS_THAN || inst->builtin == BI_AT_MOST ||
            inst->builtin == BI_GREATER_THAN || inst->builtin == BI_AT_LEAST || is_extreme(inst)) &&
           type_is(ir_operand_type(inst, 0), TY_NUMBER) &&
           type_is(ir_operand_type(inst, 1), TY_NUMBER);
}

static bool has_the_other_uses(const Block *arm, const Inst *test, const Inst *norm, InstList users)
{
    FOR_EACH (user, users)
        if (user != test && !uses_only_under(user, norm, arm))
            return false;
    return true;
}

/* The arm of the branch on `test` in which all other uses of the norm lie, or NULL. */
static Block *arm_that_uses(const Inst *test, const Inst *norm, InstList users)
{
    const Block *block = test->block;
    if (users.count > MAX_USERS || block->last->op != IR_BRANCH ||
        ir_operand(block->last, 0) != test)
        return NULL;
    for (size_t i = 0; i < 2; i++)
        if (block->successors[i]->predecessors.count == 1 &&
            has_the_other_uses(block->successors[i], test, norm, users))
            return block->successors[i];
    return NULL;
}

/* A fold takes its first item as it is, in the other arm of a branch. Gives that, or NULL. */
static Block *arm_beside(const Inst *extreme, const Inst *norm, InstList users)
{
    const Block *own = extreme->block, *above = norm->block;
    if (users.count > MAX_USERS || own->predecessors.count != 1 ||
        own->predecessors.items[0] != above || above->last->op != IR_BRANCH)
        return NULL;
    Block *other = above->successors[above->successors[0] == own];
    return other->predecessors.count == 1 && has_the_other_uses(other, extreme, norm, users) ? other
                                                                                             : NULL;
}

typedef struct {
    Inst *test;
    bool is_rough[2]; /* by side */
    Block *arms[2];
} Comparison;

static bool plan_comparison(const InstList *users, Inst *test, Comparison *c)
{
    *c = (Comparison){.test = test};
    if (!is_order(test) || ir_operand(test, 0) == ir_operand(test, 1))
        return false;
    FOR_EACH (use, test->uses) {
        /* A lone square would gain nothing. */
        if (!is_norm(users, test, use.value, MAX_DEPTH, false) || is_square(use.value))
            continue;
        bool is_own = is_only_user(users, use.value, test);
        c->arms[use_at] = is_own ? NULL
                                 : (is_extreme(test) ? arm_beside : arm_that_uses)(
                                       test, use.value, users[use.value->id]);
        c->is_rough[use_at] = is_own || c->arms[use_at];
    }
    if (!is_extreme(test))
        return c->is_rough[0] || c->is_rough[1];
    /* Only a rival of the best so far mostly loses. */
    return c->is_rough[0] != c->is_rough[1] && ir_operand(test, c->is_rough[0])->op == IR_PHI;
}

static Inst *copy_norm(Inst *next, const Inst *norm)
{
    Inst *copy = test_before(next, norm->builtin, norm->uses.count, norm->uses.items);
    copy->site = norm->site;
    copy->type = norm->type;
    for (size_t i = 0; norm->builtin != BI_POWER && i < norm->uses.count; i++)
        ir_set_operand(copy, i, copy_norm(copy, ir_operand(norm, i)));
    return copy;
}

static void roughen(Inst *norm)
{
    if (norm->builtin != BI_POWER) {
        FOR_EACH (use, norm->uses)
            roughen(use.value);
        return;
    }
    norm->builtin = BI_MULTIPLY;
    norm->uses.items[1] = norm->uses.items[0];
}

static void remake_in_arm(const Comparison *c, size_t side, const InstList *users)
{
    const Inst *norm = ir_operand(c->test, side);
    Inst *copy = copy_norm(ir_first_after_phis(c->arms[side]), norm);
    FOR_EACH (user, users[norm->id])
        FOR_EACH (use, user->uses)
            if (use.value == norm && user != c->test)
                ir_set_operand(user, use_at, copy);
}

static Inst *real_before(Inst *next, BuiltinId builtin, size_t count, Inst *const *operands)
{
    Inst *inst = ir_builtin_new(next->block->function, builtin, next->site, count, operands);
    inst->type = type_of_kinds(TY_REAL);
    return ir_insert_before(next, inst);
}

static Inst *by_constant(Inst *next, BuiltinId builtin, Use number, double constant)
{
    Inst *inst = real_before(
        next, builtin, OPERANDS(number.value, ir_real(next->block->function->module, constant)));
    inst->uses.items[0].type = number.type;
    return inst;
}

static Use use_of(Inst *value)
{
    return (Use){value, value->type, false};
}

/* Close sides are of one size, so the doubt goes by the one that may well be invariant. It is
 * infinite where that is huge. False also if a side is a NaN. */
static Inst *are_far_apart(const Comparison *c)
{
    Inst *test = c->test;
    Inst *size =
        by_constant(test, BI_MULTIPLY, test->uses.items[c->is_rough[0]], OVERFLOWS_THE_HUGE);
    size = real_before(test, BI_ABS, OPERANDS(size));
    Inst *doubt = by_constant(test, BI_MULTIPLY, use_of(size), RELATIVE_DOUBT / OVERFLOWS_THE_HUGE);
    doubt = by_constant(test, BI_ADD, use_of(doubt), ABSOLUTE_DOUBT);
    Inst *gap = test_before(test, BI_SUBTRACT, 2, test->uses.items);
    gap->type = type_of_kinds(TY_REAL);
    gap = real_before(test, BI_ABS, OPERANDS(gap));
    return test_before(test, BI_LESS_THAN, 2, (Use[]){use_of(doubt), use_of(gap)});
}

/* The test stays, on phis that are the rough norms or the true ones. */
static void compare_roughly(const Comparison *c)
{
    Inst *test = c->test, *is_decided = are_far_apart(c);
    Function *function = test->block->function;
    note_rewrite(REWRITE_ROUGH_NORM, test);
    Block *head = test->block, *after = ir_split_before(test);
    Block *decided = ir_block_new(function), *doubtful = ir_block_new(function);
    ir_end_block(head, ir_inst_new(function, IR_BRANCH, test->site, 1, &is_decided), decided,
                 doubtful);
    ir_jump(decided, after);
    ir_jump(doubtful, after);
    for (size_t side = 0; side < 2; side++) {
        Inst *norm = ir_operand(test, side);
        if (!c->is_rough[side])
            continue;
        Inst *phi =
            ir_inst_new(function, IR_PHI, 0, OPERANDS(norm, copy_norm(doubtful->last, norm)));
        phi->type = norm->type;
        ir_set_operand(test, side, ir_insert_before(after->first, phi));
        roughen(norm);
    }
}

/* The extreme itself becomes the phi, so that its users stay as they are. */
static void keep_clear_winner(const Comparison *c)
{
    Inst *extreme = c->test, *is_decided = are_far_apart(c);
    Function *function = extreme->block->function;
    size_t side = c->is_rough[1];
    Use rival = extreme->uses.items[side], best = extreme->uses.items[!side];
    note_rewrite(REWRITE_ROUGH_NORM, extreme);
    Inst *loses = test_before(extreme, extreme->builtin == BI_MIN ? BI_GREATER_THAN : BI_LESS_THAN,
                              2, (Use[]){rival, best});
    loses = test_before(extreme, BI_AND, 2, (Use[]){use_of(is_decided), use_of(loses)});
    Block *head = extreme->block, *after = ir_split_before(extreme);
    Block *kept = ir_block_new(function), *contested = ir_block_new(function);
    ir_end_block(head, ir_inst_new(function, IR_BRANCH, extreme->site, 1, &loses), kept, contested);
    ir_jump(kept, after);
    ir_jump(contested, after);
    Inst *winner = test_before(contested->last, extreme->builtin, 2, extreme->uses.items);
    winner->site = extreme->site;
    winner->type = extreme->type;
    ir_set_operand(winner, side, copy_norm(winner, rival.value));
    roughen(rival.value);
    extreme->op = IR_PHI;
    extreme->builtin = BI_NONE;
    extreme->uses.items[0] = best;
    extreme->uses.items[1] = use_of(winner);
}

void compare_rough_norms(Function *function)
{
    if (function->is_irreducible)
        return;
    const InstList *users = NULL;
    LIST(Comparison) comparisons = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            Comparison c;
            if (!users && is_square(inst))
                users = list_users(function);
            if (users && block->heat >= LEAST_GUESSED_HEAT && plan_comparison(users, inst, &c))
                PUSH(function->module->scratch, comparisons, c);
        }
    FOR_EACH (c, comparisons) {
        for (size_t side = 0; side < 2; side++)
            if (c.arms[side])
                remake_in_arm(&c, side, users);
        (is_extreme(c.test) ? keep_clear_winner : compare_roughly)(&c);
    }
    if (!comparisons.count)
        return;
    cfg_analyse(function);
    function->has_stale_types = true;
}

static bool is_added_next(const Inst *power)
{
    const Inst *sum = power->next;
    return (ir_is_builtin(sum, BI_ADD) || ir_is_builtin(sum, BI_ACCUMULATE)) &&
           (ir_operand(sum, 0) == power || ir_operand(sum, 1) == power);
}

/* The sum mostly rounds the last place of its term away. Lowering tests whether it does. */
void mark_added_powers(Function *function)
{
    const uint32_t *use_counts = NULL;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (!ir_is_builtin(inst, BI_POWER) || !ir_low_exponent(inst) ||
                !type_may_be(inst->type, TY_REAL) || !is_added_next(inst))
                continue;
            use_counts = use_counts ? use_counts : ir_count_uses(function);
            if (use_counts[inst->id] != 1)
                continue;
            note_rewrite(REWRITE_ADDED_POWER, inst);
            inst->index = POWER_ONLY_ADDED;
        }
}
