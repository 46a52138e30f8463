/* Works out a short table of steps while compiling, such as
 * `{[dx, dy] : dx in [-1..1], dy in [-1..1]} less [0, 0]`. It is then a constant, as if it had been
 * listed, so its type is exact and loops over it are unrolled.
 *
 * Valid since all that is worked out is on small integers and reads nothing but the formers' own
 * variables. It cannot fault, and its only effect is to leave those om. */
#include <stdlib.h>

#include "codegen/builder/query.h"
#include "codegen/ir/constant_values.h"
#include "runtime/value/tuple.h"

enum { MOST_ELEMENTS = 27, MOST_ROUNDS = 200, MOST_DIGITS = 3, LARGEST = 999, DEEPEST = 3 };

/* Values are words: integers, booleans and packed tuples. */
#define UNKNOWN ((Value)0)

typedef struct {
    const Iterator *iterator;
    Value value; /* UNKNOWN outside its loop */
} Binding;

typedef struct {
    Arena *arena;
    LIST(Binding) bindings;
    int rounds;
} Reckoner;

static Value reckon(Reckoner *r, const Expr *expr);

static Value bounded(int64_t n)
{
    return llabs(n) <= LARGEST ? setl_small(n) : UNKNOWN;
}

static Binding *binding_of(const Reckoner *r, const Variable *variable)
{
    FOR_EACH (binding, r->bindings)
        if (binding.iterator->target->variable == variable)
            return &r->bindings.items[binding_at];
    return NULL;
}

static Value on_integers(BuiltinId builtin, int64_t a, int64_t b)
{
    switch (builtin) {
    case BI_NEGATE:
    case BI_CLASSIC_NEGATE:
        return setl_small(-a);
    case BI_ABS:
        return setl_small(llabs(a));
    case BI_ADD:
        return bounded(a + b);
    case BI_SUBTRACT:
        return bounded(a - b);
    case BI_MULTIPLY:
        return bounded(a * b);
    case BI_LESS_THAN:
        return setl_boolean(a < b);
    case BI_AT_MOST:
        return setl_boolean(a <= b);
    case BI_GREATER_THAN:
        return setl_boolean(a > b);
    case BI_AT_LEAST:
        return setl_boolean(a >= b);
    default:
        return UNKNOWN;
    }
}

static bool is_truth(Value value)
{
    return value == SETL_TRUE || value == SETL_FALSE;
}

static Value reckon_builtin(Reckoner *r, BuiltinId builtin, ExprList operands)
{
    Value a = operands.count == 1 || operands.count == 2 ? reckon(r, operands.items[0]) : UNKNOWN;
    Value b = a && operands.count == 2 ? reckon(r, operands.items[1]) : a;
    if (!b)
        return UNKNOWN;
    if (builtin == BI_EQUAL || builtin == BI_NOT_EQUAL)
        return setl_boolean((a == b) == (builtin == BI_EQUAL));
    if (builtin == BI_NOT && is_truth(a))
        return setl_boolean(a == SETL_FALSE);
    return setl_is_small(a & b) ? on_integers(builtin, setl_small_value(a), setl_small_value(b))
                                : UNKNOWN;
}

static Value reckon_tuple(Reckoner *r, ExprList items)
{
    Value words[3] = {0};
    for (size_t i = 0; i < items.count && i < COUNT_OF(words); i++)
        words[i] = reckon(r, items.items[i]);
    return setl_tuple_pack(words, items.count);
}

static Value reckon_integer(const char *digits, size_t length)
{
    int64_t n = 0;
    for (size_t i = 0; i < length && i < MOST_DIGITS; i++)
        n = 10 * n + digits[i] - '0';
    return length <= MOST_DIGITS ? setl_small(n) : UNKNOWN;
}

static Value reckon(Reckoner *r, const Expr *expr)
{
    switch (expr->kind) {
    case EXPR_INTEGER:
        return reckon_integer(expr->text.bytes, expr->text.length);
    case EXPR_VARIABLE:
        return binding_of(r, expr->variable) ? binding_of(r, expr->variable)->value : UNKNOWN;
    case EXPR_TUPLE:
        return reckon_tuple(r, expr->list.items);
    case EXPR_BUILTIN:
        return reckon_builtin(r, expr->call.builtin, expr->call.arguments);
    case EXPR_AND:
    case EXPR_OR: {
        Value left = reckon(r, expr->pair.left);
        if (!is_truth(left))
            return UNKNOWN;
        return left == setl_boolean(expr->kind == EXPR_OR) ? left : reckon(r, expr->pair.right);
    }
    default:
        return UNKNOWN;
    }
}

/* Collections */

typedef struct {
    Words elements; /* those of a set in order */
    bool is_set;
} Collection;

static bool reckon_collection(Reckoner *r, const Expr *expr, Collection *result, int depth);

/* The elements are all integers, or all tuples of one length. */
static bool add(Reckoner *r, Collection *to, Value element)
{
    Words *words = &to->elements;
    Value first = words->count ? words->items[0] : element;
    bool is_alike = setl_is_small(element)
                        ? setl_is_small(first)
                        : setl_is_packed_tuple(element) && (uint8_t)element == (uint8_t)first;
    if (!is_alike || words->count == MOST_ELEMENTS)
        return false;
    size_t at = words->count;
    Value bias = element << 63;
    while (to->is_set && at && (words->items[at - 1] ^ bias) >= (element ^ bias))
        if (words->items[--at] == element)
            return true;
    PUSH(r->arena, *words, element);
    memmove(words->items + at + 1, words->items + at, (words->count - 1 - at) * sizeof(Value));
    words->items[at] = element;
    return true;
}

static bool reckon_range(Reckoner *r, const Expr *range, Collection *result)
{
    Value first = reckon(r, range->range.first), last = reckon(r, range->range.last);
    if (range->range.second || range->range.descends || !setl_is_small(first & last))
        return false;
    for (int64_t n = setl_small_value(first); n <= setl_small_value(last); n++)
        if (!add(r, result, setl_small(n)))
            return false;
    return true;
}

/* Runs the former's iterators from the one at `level`. No two may have one variable. */
static bool run_former(Reckoner *r, const Expr *former, size_t level, Collection *result, int depth)
{
    const Loop *loop = former->former.loop;
    if (level == loop->iterators.count) {
        Value passes = loop->filter ? reckon(r, loop->filter) : SETL_TRUE;
        return passes == SETL_FALSE ||
               (passes == SETL_TRUE && add(r, result, reckon(r, former->former.element)));
    }
    const Iterator *iterator = &loop->iterators.items[level];
    Collection walked;
    if (iterator->kind != ITERATE_MEMBERS || iterator->target->kind != EXPR_VARIABLE ||
        !reckon_collection(r, iterator->collection, &walked, depth - 1))
        return false;
    const Variable *variable = iterator->target->variable;
    if (!binding_of(r, variable))
        PUSH(r->arena, r->bindings, (Binding){.iterator = iterator});
    if (binding_of(r, variable)->iterator != iterator)
        return false;
    FOR_EACH (element, walked.elements) {
        binding_of(r, variable)->value = element;
        if (++r->rounds > MOST_ROUNDS || !run_former(r, former, level + 1, result, depth))
            return false;
    }
    binding_of(r, variable)->value = UNKNOWN;
    return true;
}

static bool is_removal(const Expr *expr)
{
    return expr->kind == EXPR_BUILTIN &&
           (expr->call.builtin == BI_LESS || expr->call.builtin == BI_SUBTRACT);
}

static bool reckon_removal(Reckoner *r, const Expr *removal, Collection *result, int depth)
{
    Expr *const *operands = removal->call.arguments.items;
    Collection all, lost = {.is_set = true};
    if (!reckon_collection(r, operands[0], &all, depth - 1) || !all.is_set ||
        !(removal->call.builtin == BI_LESS ? add(r, &lost, reckon(r, operands[1]))
                                           : reckon_collection(r, operands[1], &lost, depth - 1)))
        return false;
    FOR_EACH (member, all.elements) {
        bool is_lost = false;
        FOR_EACH (other, lost.elements)
            is_lost |= other == member;
        if (!is_lost)
            PUSH(r->arena, result->elements, member);
    }
    return lost.is_set;
}

static bool reckon_collection(Reckoner *r, const Expr *expr, Collection *result, int depth)
{
    *result = (Collection){.is_set = expr->kind != EXPR_TUPLE};
    if (depth < 0)
        return false;
    switch (expr->kind) {
    case EXPR_RANGE:
        result->is_set = expr->range.is_set;
        return reckon_range(r, expr, result);
    case EXPR_FORMER:
        result->is_set = expr->former.is_set;
        return has_only_iterators(expr->former.loop) && run_former(r, expr, 0, result, depth);
    case EXPR_TUPLE:
    case EXPR_SET:
        FOR_EACH (item, expr->list.items)
            if (!add(r, result, reckon(r, item)))
                return false;
        return true;
    default:
        return is_removal(expr) && reckon_removal(r, expr, result, depth);
    }
}

static Inst *constant_step(IrModule *module, Value step)
{
    Inst *items[3];
    size_t length = (uint8_t)step == TAG_PAIR ? 2 : 3;
    for (size_t i = 0; i < length; i++)
        items[i] = ir_word(module, setl_packed_item(step, i));
    return ir_constant_collection(module, false, length, items);
}

Inst *build_constant_steps(Builder *b, const Expr *expr)
{
    const CodegenOptions *options = &b->module->options;
    Reckoner r = {.arena = b->module->scratch};
    Collection steps;
    if (!options->optimise || options->debug_info || options->shows_variables ||
        !(expr->kind == EXPR_FORMER || is_removal(expr)) ||
        !reckon_collection(&r, expr, &steps, DEEPEST) || !steps.elements.count ||
        setl_is_small(steps.elements.items[0]))
        return NULL;
    note_rewrite_at(b->module, REWRITE_CONSTANT_STEPS, expr->span);
    FOR_EACH (binding, r.bindings)
        clear_targets(b, binding.iterator);
    InstList elements = {0};
    FOR_EACH (step, steps.elements)
        PUSH(r.arena, elements, constant_step(b->module, step));
    return ir_constant_collection(b->module, steps.is_set, elements.count, elements.items);
}
