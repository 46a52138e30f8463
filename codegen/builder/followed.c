/* An update in an element's place, such as `f(k) +:= 1`, makes its container unshared, and so would
 * cost it its indexes. Where the same nest of loops also queries that variable, the update tells
 * them what it changes instead. Which those are is known only at the end of the nest. So does one
 * whose container another routine queries. One of many in a plain loop is left alone.
 *
 * That is valid since the container after differs from the one before only at the key. */
#include "codegen/builder/query.h"

/* Or else their number. */
static uint32_t place_of_followed(const Builder *b, const Variable *variable)
{
    uint32_t at = 0;
    while (at < b->followed.count && b->followed.items[at].variable != variable)
        at++;
    return at;
}

/* Then each query is of a container that has only just been filled. */
static bool starts_afresh(const Builder *b, const Variable *variable)
{
    if (b->scope)
        return !usage_of(b->planner, variable)->escapes &&
               is_replaced_in(&b->scope->nest->changes, variable);
    return variable->owner && !is_parameter(variable);
}

static void note_query_amid_updates(Builder *b, const Variable *variable)
{
    for (PlaceUpdate *update = b->updates.items; update < b->updates.items + b->updates.count;
         update++)
        for (const Scope *scope = b->scope; scope && update->variable == variable;
             scope = scope->outer)
            update->bulk = update->bulk == scope->nest ? NULL : update->bulk;
}

void emit_followed(Builder *b, const Variable *variable)
{
    if (b->feeder || starts_afresh(b, variable))
        return;
    Usage *usage = usage_of_kin(b->planner, variable);
    usage->is_queried_afar |= !b->scope || (usage->queried_in && usage->queried_in != b->routine);
    usage->queried_in = b->routine;
    if (!b->scope)
        return;
    note_query_amid_updates(b, variable);
    uint32_t at = place_of_followed(b, variable);
    if (at == FOLLOWED_MAX)
        return;
    if (at == b->followed.count)
        PUSH(b->module->scratch, b->followed, (Followed){variable, .flag = new_lasting_memo(b)});
    b->followed.items[at].stamp = b->planner->stamp;
    emit_set(b, b->followed.items[at].flag, emit_word(b, SETL_TRUE));
}

/* It walks the container; or a range, and calls nothing or updates the element at its counter. */
static bool sweeps(const Nest *nest, const Variable *variable, const Inst *key)
{
    const Level *level = &nest->levels[nest->level_count - 1];
    const Expr *walked = level->iterator->collection;
    if (walked->kind == EXPR_RANGE)
        return !nest->changes.calls_any || variables_have(level->targets, key->named);
    return walked->kind == EXPR_VARIABLE && walked->variable == variable;
}

/* As do `[1..#t]`, `[2..#t]` and `[1..#t - 1]`. */
static bool spans(const Expr *range, const Variable *variable)
{
    const Expr *last = range->range.last;
    if (binary_of(last) == BI_SUBTRACT && is_positive_literal(operand_of(last, 1)))
        last = operand_of(last, 0);
    const Expr *measured = is_unary(last, BI_SIZE) ? operand_of(last, 0) : NULL;
    return !range->range.second && is_positive_literal(range->range.first) && measured &&
           measured->kind == EXPR_VARIABLE && measured->variable == variable;
}

/* It has no plan, and updates at each member of a range that stays put or spans the variable, or of
 * a container that is queried. A query between two runs of it can save no more than one costs. */
static bool outweighs_queries(const Builder *b, const Nest *nest, const Variable *variable,
                              const Inst *key)
{
    const Run *run = b->loops ? b->loops->run : NULL;
    const Expr *walked = nest->levels[0].iterator->collection;
    if (nest->level_count != 1 || !run || run->nest != nest || run->levels[0].lookup ||
        nest->changes.may_leave_early || !is_plain_target(nest->levels[0].iterator->target) ||
        !b->scope->outer || !variables_have(nest->levels[0].targets, key->named))
        return false;
    if (walked->kind == EXPR_RANGE)
        return spans(walked, variable) ||
               (!is_short_range(walked) && scope_of_invariance(b->scope->outer, walked));
    return walked->kind == EXPR_VARIABLE &&
           place_of_followed(b, walked->variable) < b->followed.count;
}

static const Nest *bulk_loop(const Builder *b, const Variable *variable, const Inst *key)
{
    const Nest *nest = b->scope ? b->scope->nest : NULL;
    if (!nest || !nest->level_count)
        return NULL;
    uint32_t at = place_of_followed(b, variable);
    if (at == b->followed.count)
        return sweeps(nest, variable, key) ? nest : NULL;
    bool is_queried_within = b->followed.items[at].stamp >= nest->changes.stamp;
    return !is_queried_within && outweighs_queries(b, nest, variable, key) ? nest : NULL;
}

void note_update_in_place(Builder *b, const Variable *variable, Inst *first, Inst *last)
{
    if (b->planner && b->unfollowed && !b->is_metered && !b->try)
        PUSH(b->module->scratch, *(b->scope ? &b->updates : b->unfollowed),
             (PlaceUpdate){variable, first, last, bulk_loop(b, variable, ir_operand(last, 1))});
}

/* Makes way before `next` for code that runs unless the variable is om. Gives where that ends. */
static Block *open_unless_om(Builder *b, Inst *next, uint32_t variable)
{
    b->block = next->block;
    Block *rest = ir_split_before(next);
    Inst *value = emit_get(b, variable);
    value->is_cache = true;
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &value), false, rest);
    b->is_cold = true;
    return rest;
}

static void close_before(Builder *b, Block *rest)
{
    b->is_cold = false;
    ir_jump(b->block, rest);
}

/* `flag` is NULL, or a variable that is om if there can be no index. */
static void announce(Builder *b, PlaceUpdate update, const uint32_t *flag)
{
    note_rewrite(REWRITE_FOLLOW_UPDATE, update.last);
    Inst *key = ir_operand(update.last, 1);
    b->block = update.first->block;
    uint32_t suspended = add_variable(b, NULL);
    ir_insert_before(update.first, ir_new_set(b->function, suspended, emit_word(b, SETL_OM)));
    Block *rest = flag ? open_unless_om(b, update.first, *flag) : ir_split_before(update.first);
    emit_set(b, suspended,
             emit_builtin(b, BI_BEFORE_CHANGE, 0, OPERANDS(ir_operand(update.first, 0), key)));
    close_before(b, rest);
    rest = open_unless_om(b, update.last->next, suspended);
    emit_builtin(b, BI_AFTER_CHANGE, 0, OPERANDS(emit_get(b, suspended), update.last, key));
    close_before(b, rest);
}

void follow_updates(Builder *b)
{
    Block *resumed = b->block;
    FOR_EACH (update, b->updates) {
        uint32_t at = place_of_followed(b, update.variable);
        if (!update.bulk && at < b->followed.count)
            announce(b, update, &b->followed.items[at].flag);
        else if (!update.bulk || update.bulk->changes.calls_any)
            PUSH(b->module->scratch, *b->unfollowed, update);
    }
    b->block = resumed;
    b->updates.count = b->followed.count = 0;
}

void follow_far_updates(IrModule *module, const Planner *planner, PlaceUpdates unfollowed)
{
    FOR_EACH (update, unfollowed) {
        const Usage *usage = usage_of_kin(planner, update.variable);
        Function *function = update.first->block->function;
        bool is_queried =
            usage->is_queried_afar || (usage->queried_in && usage->queried_in != function->routine);
        if (is_queried)
            announce(&(Builder){module, .function = function}, update, NULL);
    }
}
