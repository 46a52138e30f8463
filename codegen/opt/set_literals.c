/* `s + {a, b}` and `s - {a, b}` add or remove each member, and make no set of them.
 *
 * That is valid if `s` is surely a set: a literal leaves out om, and so do `with` and `less`.
 *
 * Likewise `x in [a, b]` and `x in {a, b}` compare x with each. That is valid without reals, which
 * `=` and a set tell apart differently. An om counts only as a hole, before an item that is there.
 */
#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"
#include "codegen/opt/records.h"

enum { MEMBERS_MAX = 4, COMPARED_MAX = 8, DEEPEST_COMPARED = 2 };

static BuiltinId step_of(const Inst *algebra)
{
    if (ir_is_builtin(algebra, BI_ADD) || ir_is_builtin(algebra, BI_ACCUMULATE))
        return BI_WITH;
    return ir_is_builtin(algebra, BI_SUBTRACT) ? BI_LESS : BI_NONE;
}

/* Under a `try`, no step may come between an update and the store that shows it. */
static bool is_spelled_out(const InstList *users, const Inst *algebra, size_t side)
{
    const Inst *literal = ir_operand(algebra, side);
    size_t most = algebra->block->function->is_watched ? 1 : MEMBERS_MAX;
    return literal->op == IR_NEW_SET && literal->uses.count && literal->uses.count <= most &&
           is_only_user(users, literal, algebra) && literal != ir_operand(algebra, !side) &&
           type_is(ir_operand_type(algebra, !side), TY_SET);
}

/* idioms.c then answers without the set, which a step might have to copy. */
static bool is_only_measured(const InstList *users, const Inst *algebra)
{
    if (users[algebra->id].count != 1)
        return false;
    const Inst *user = users[algebra->id].items[0];
    if (ir_is_builtin(user, BI_EQUAL) || ir_is_builtin(user, BI_NOT_EQUAL))
        return ir_is_word(ir_operand(user, ir_operand(user, 0) == algebra), SETL_EMPTY_SET);
    if (ir_is_membership(user))
        return ir_operand(user, 1) == algebra;
    return ir_is_builtin(user, BI_SIZE);
}

/* The algebra itself becomes the last step. */
static void spell_out(Inst *algebra, size_t side)
{
    Function *function = algebra->block->function;
    Inst *literal = ir_operand(algebra, side);
    Use set = algebra->uses.items[!side];
    BuiltinId builtin = step_of(algebra);
    note_rewrite(REWRITE_SPELL_OUT_LITERAL, algebra);
    FOR_EACH (member, literal->uses) {
        Inst *step =
            member_at + 1 == literal->uses.count
                ? algebra
                : ir_insert_before(algebra, ir_inst_new(function, IR_BUILTIN, algebra->site,
                                                        OPERANDS(set.value, member.value)));
        step->builtin = builtin;
        step->type = algebra->type;
        step->uses.items[0] = set;
        step->uses.items[1] = member;
        set = (Use){step, builtin == BI_WITH ? step->type : set.type, false};
    }
    ir_remove(literal);
    function->has_stale_types = true;
}

static bool is_plainly_compared(const Type *type, int depth)
{
    if (type->kinds & ~(TY_INTEGER | TY_STRING | TY_BOOLEAN | TY_ATOM | TY_OM | TY_TUPLE))
        return false;
    return !type_may_be(type, TY_TUPLE) ||
           (depth && is_plainly_compared(type_item(type), depth - 1));
}

static bool searches_literal(const Inst *test)
{
    const Inst *literal = ir_is_membership(test) ? ir_operand(test, 1) : NULL;
    if (!literal || (literal->op != IR_TUPLE && literal->op != IR_NEW_SET) ||
        !literal->uses.count || literal->uses.count > COMPARED_MAX || ir_may_fault(test))
        return false;
    /* A set that serves many rounds repays its making. */
    if (literal->op == IR_NEW_SET && literal->block->loop != test->block->loop)
        return false;
    FOR_EACH (item, literal->uses)
        if (!is_plainly_compared(item.type, DEEPEST_COMPARED))
            return false;
    return is_plainly_compared(ir_operand_type(test, 0), DEEPEST_COMPARED);
}

static Use outcome_before(Inst *next, BuiltinId builtin, Use a, Use b)
{
    Inst *test = test_before(next, builtin, 2, (Use[]){a, b});
    return (Use){test, test->type, false};
}

static Use either_before(Inst *next, Use so_far, Use further)
{
    return so_far.value ? outcome_before(next, BI_OR, so_far, further) : further;
}

/* The test itself passes the outcome on. */
static void compare_with_each(Inst *test)
{
    Function *function = test->block->function;
    const Inst *literal = ir_operand(test, 1);
    Use sought = test->uses.items[0], found = {0}, counts = {0};
    Use om = {ir_word(function->module, SETL_OM), type_of_kinds(TY_OM), false};
    note_rewrite(REWRITE_SPELL_OUT_LITERAL, test);
    for (size_t i = literal->uses.count; i--;) {
        Use item = literal->uses.items[i], equal = outcome_before(test, BI_EQUAL, sought, item);
        if (type_may_be(sought.type, TY_OM)) {
            Use is_there = outcome_before(test, BI_NOT_EQUAL, item, om);
            counts = literal->op == IR_TUPLE ? either_before(test, counts, is_there) : is_there;
            equal = outcome_before(test, BI_AND, equal, counts);
        }
        found = either_before(test, found, equal);
    }
    test->builtin = test->builtin == BI_MEMBER ? BI_CONDITION : BI_NOT;
    test->uses.items[0] = found;
    test->uses.count = 1;
    function->has_stale_types = true;
}

void spell_out_literals(Function *function)
{
    const InstList *users = list_users(function);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (searches_literal(inst))
                compare_with_each(inst);
            BuiltinId step = step_of(inst);
            if (step == BI_NONE || is_only_measured(users, inst))
                continue;
            if (is_spelled_out(users, inst, 1))
                spell_out(inst, 1);
            else if (step == BI_WITH && is_spelled_out(users, inst, 0))
                spell_out(inst, 0);
        }
}
