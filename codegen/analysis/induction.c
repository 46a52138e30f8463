#include "codegen/analysis/induction.h"

#include "codegen/builtins/subject.h"

/* The test of a carried value that ends the loop if it is false; or NULL. */
static Inst *test_of(const LoopFacts *facts)
{
    const NaturalLoop *loop = facts->loop;
    const Inst *branch = loop->header->last;
    if (!facts->entry || branch->op != IR_BRANCH || cfg_loop_has(loop, loop->header->successors[1]))
        return NULL;
    Inst *test = ir_operand(branch, 0);
    return test->uses.count && loop_carries(loop, ir_operand(test, 0)) ? test : NULL;
}

static bool find_element(Walk *walk, const InstList *users, const Inst *test)
{
    FOR_EACH (user, users[walk->cursor->id]) {
        walk->is_charged |= ir_is_builtin(user, BI_QUERY_STOPPED);
        if (user == test || user == walk->advance || ir_is_builtin(user, BI_QUERY_STOPPED))
            continue;
        if (walk->element || (user->op != IR_ITEM && user->op != IR_ENTRY) ||
            !ir_same_value(ir_operand(user, 0), walk->iterable))
            return false;
        walk->element = user;
    }
    return users[walk->extent->id].count == (walk->element ? 2 : 1);
}

bool find_charged_walk(const LoopFacts *facts, const InstList *users, Walk *walk)
{
    const Inst *test = test_of(facts);
    if (!test || test->op != IR_MORE)
        return false;
    Inst *cursor = ir_operand(test, 0), *extent = loop_initial(facts, cursor),
         *advance = loop_next(facts, cursor);
    if (extent->op != IR_EXTENT || !advance || advance->op != IR_ADVANCE ||
        ir_operand(advance, 1) != cursor)
        return false;
    *walk = (Walk){facts, ir_operand(extent, 0), extent, cursor, advance, NULL, false};
    return ir_same_value(ir_operand(advance, 0), walk->iterable) && find_element(walk, users, test);
}

bool find_any_walk(const LoopFacts *facts, const InstList *users, Walk *walk)
{
    return find_charged_walk(facts, users, walk) && !walk->is_charged;
}

bool find_walk(const LoopFacts *facts, const InstList *users, Walk *walk)
{
    return find_any_walk(facts, users, walk) && !ir_is_constant(walk->iterable);
}

bool find_any_counter(const LoopFacts *facts, Counter *counter)
{
    Inst *test = test_of(facts);
    if (!test || (!ir_is_builtin(test, BI_AT_MOST) && !ir_is_builtin(test, BI_AT_LEAST)))
        return false;
    Inst *value = ir_operand(test, 0);
    *counter = (Counter){value, loop_initial(facts, value), ir_operand(test, 1), test,
                         test->builtin == BI_AT_MOST ? 1 : -1};
    const Inst *next = loop_next(facts, value);
    if (!loop_is_invariant(facts->loop, counter->last) || !next || !ir_is_builtin(next, BI_ADD) ||
        ir_operand(next, 0) != value)
        return false;
    const Inst *step = ir_operand(next, 1);
    if (step->op != IR_WORD || !setl_is_small(step->word))
        return false;
    int64_t direction = counter->step;
    counter->step = setl_small_value(step->word);
    return counter->step * direction > 0;
}

static bool is_on_integers(const Inst *inst, BuiltinId builtin)
{
    return ir_is_builtin(inst, builtin) && type_is(inst->type, TY_INTEGER) &&
           type_is(ir_operand_type(inst, 0), TY_INTEGER | TY_OM) &&
           type_is(ir_operand_type(inst, 1), TY_INTEGER | TY_OM);
}

const Inst *without_offset(const Inst *value, int64_t *offset)
{
    enum { LARGEST = 1 << 20 };
    bool adds = is_on_integers(value, BI_ADD);
    if (!adds && !is_on_integers(value, BI_SUBTRACT))
        return value;
    size_t at = !(adds && ir_is_constant(ir_operand(value, 0)));
    const Inst *term = ir_operand(value, at);
    int64_t n;
    if (!ir_is_constant(term) || !type_is_constant(term->type, &n) || n > LARGEST || n < -LARGEST)
        return value;
    *offset += adds ? n : -n;
    return without_offset(ir_operand(value, !at), offset);
}

static int64_t difference_within(const Inst *high, const Inst *low, int depth)
{
    int64_t above = 0, below = 0, least = INT64_MAX;
    high = without_offset(high, &above);
    low = without_offset(low, &below);
    if (high == low)
        return above - below;
    bool is_capped = is_on_integers(high, BI_MIN);
    for (size_t i = 0; i < 2 && depth && (is_capped || is_on_integers(low, BI_MAX)); i++) {
        int64_t one = is_capped ? difference_within(ir_operand(high, i), low, depth - 1)
                                : difference_within(high, ir_operand(low, i), depth - 1);
        least = one < least ? one : least;
    }
    return least == INT64_MAX ? least : least + above - below;
}

int64_t greatest_difference(const Inst *high, const Inst *low)
{
    enum { DEPTH = 3 };
    return difference_within(high, low, DEPTH);
}

bool find_counter(const LoopFacts *facts, Counter *counter)
{
    return find_any_counter(facts, counter) && (counter->step == 1 || counter->step == -1);
}

static Range lengths_walked(const Inst *extent)
{
    const Type *walked = ir_operand_type(extent, 0);
    bool is_sequence = type_is(walked, TY_TUPLE) || type_is(walked, TY_STRING);
    return is_sequence ? rule_for_size(walked, 0)->range : (Range){0, INT64_MAX};
}

/* As in `[1..1]`, whose step has been worked out. */
static bool has_one_round(const LoopFacts *facts)
{
    const Inst *test = test_of(facts);
    const Inst *next = test ? loop_next(facts, ir_operand(test, 0)) : NULL;
    return next && ir_is_builtin(test, BI_AT_MOST) && has_first_round(facts->loop) &&
           type_is(next->type, TY_SMALL) &&
           next->type->range.low > ir_operand_type(test, 1)->range.high;
}

int64_t known_rounds(const LoopFacts *facts, const InstList *users)
{
    Walk walk;
    Counter counter;
    int64_t first, last;
    if (find_any_walk(facts, users, &walk)) {
        Range lengths = lengths_walked(walk.extent);
        return lengths.low == lengths.high ? lengths.low : 0;
    }
    if (has_one_round(facts))
        return 1;
    if (!find_counter(facts, &counter) || !type_is_constant(counter.first->type, &first) ||
        !type_is_constant(ir_operand_type(counter.test, 1), &last))
        return 0;
    return (last - first) * counter.step + 1;
}

static bool passes_test(Use first, const Inst *test)
{
    if (test->op == IR_MORE)
        return first.value->op == IR_EXTENT && lengths_walked(first.value).low > 0;
    bool rises = ir_is_builtin(test, BI_AT_MOST);
    if (!rises && !ir_is_builtin(test, BI_AT_LEAST))
        return false;
    const Type *last = ir_operand_type(test, 1);
    return type_is(first.type, TY_SMALL) && type_is(last, TY_INTEGER) &&
           (rises ? first.type->range.high <= last->range.low
                  : first.type->range.low >= last->range.high);
}

bool has_first_round(const NaturalLoop *loop)
{
    const Block *header = loop->header;
    const Inst *test = header->last->op == IR_BRANCH ? ir_operand(header->last, 0) : NULL;
    if (!test || !test->uses.count || !loop_carries(loop, ir_operand(test, 0)))
        return false;
    FOR_EACH (from, header->predecessors)
        if (from->id < header->id && !passes_test(ir_operand(test, 0)->uses.items[from_at], test))
            return false;
    return true;
}
