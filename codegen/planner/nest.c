/* Splitting a loop into levels, and finding what it repeats for nothing. */
#include "codegen/planner/nest.h"

#include <string.h>

#include "frontend/core/ast_walk.h"

static void find_levels(Nest *nest)
{
    const Loop *loop = nest->query->loop;
    if (loop->iterators.count > LEVELS_MAX)
        return;
    VariableList all = {0};
    for (uint32_t i = 0; i < loop->iterators.count; i++) {
        Level *level = &nest->levels[i];
        level->iterator = &loop->iterators.items[i];
        if (!list_targets(nest->planner->arena, level->iterator, &level->targets) ||
            level->targets.count > LEVELS_MAX * 4)
            return;
        FOR_EACH (target, level->targets) {
            if (variables_have(all, target))
                return;
            PUSH(nest->planner->arena, all, target);
        }
    }
    nest->level_count = (int)loop->iterators.count;
}

typedef struct {
    Visitor visitor;
    const Nest *nest;
    ExprList reads;
} CellFinder;

static void find_cell_reads(Visitor *visitor, Expr *expr)
{
    CellFinder *finder = (CellFinder *)visitor;
    const Variable *container = subscripted_by_member(finder->nest->query->loop, expr);
    if (container && is_written_at_member(&finder->nest->changes, container))
        PUSH(finder->nest->planner->arena, finder->reads, expr);
    ast_walk_expr(visitor, expr);
}

/* In `for x in s | c(x) = k loop c(x) := …`, only a member that passes can change what the
 * conjuncts read for it. One that fails at the start therefore still does in its turn, if c is no
 * string. */
static void find_cells(Nest *nest)
{
    if (nest->level_count != 1 || !has_only_iterators(nest->query->loop) ||
        !nest->query->body.count)
        return;
    CellFinder finder = {{.expr = find_cell_reads, .target = find_cell_reads}, .nest = nest};
    VariableList read_otherwise = {0};
    FOR_EACH (conjunct, nest->conjuncts) {
        if (!facts_of(nest->planner, conjunct.expr).is_pure)
            break;
        find_cell_reads(&finder.visitor, conjunct.expr);
        VariableList reads = facts_without(nest->planner, conjunct.expr, finder.reads).reads;
        FOR_EACH (variable, reads)
            variables_add(nest->planner->arena, &read_otherwise, variable);
    }
    FOR_EACH (read, finder.reads)
        if (!variables_have(read_otherwise, operand_of(read, 0)->variable))
            variables_add(nest->planner->arena, &nest->cells, operand_of(read, 0)->variable);
}

Nest *nest_new(Planner *planner, const Query *query, uint32_t depth)
{
    Nest *nest = NEW(planner->arena, Nest);
    *nest = (Nest){planner, query, changes_in(planner, query, depth), .depth = depth};
    find_levels(nest);
    nest->reduction = (Reduction){query->fold, query->element, .initial = query->initial};
    find_conjuncts(nest);
    find_cells(nest);
    return nest;
}

int level_of(const Nest *nest, const Variable *variable)
{
    for (int i = 0; i < nest->level_count; i++)
        if (variables_have(nest->levels[i].targets, variable))
            return i;
    return NO_LEVEL;
}

unsigned levels_read(const Nest *nest, const Facts *facts)
{
    unsigned levels = 0;
    FOR_EACH (variable, facts->reads)
        for (int i = 0; i < nest->level_count; i++)
            levels |= (unsigned)variables_have(nest->levels[i].targets, variable) << i;
    return levels;
}

bool is_steady(const Nest *nest, const Facts *facts)
{
    if (!facts->is_pure || nest->changes.switches_modes)
        return false;
    FOR_EACH (variable, facts->reads)
        if (writes_to(&nest->changes, variable) != (level_of(nest, variable) != NO_LEVEL) &&
            !variables_have(nest->cells, variable))
            return false;
    FOR_EACH (variable, facts->called_reads)
        if (level_of(nest, variable) != NO_LEVEL)
            return false;
    FOR_EACH (variable, facts->binds)
        if (usage_of(nest->planner, variable)->escapes)
            return false;
    return true;
}

uint32_t writes_within(const Scope *scope, const Variable *variable)
{
    int level = level_of(scope->nest, variable);
    return writes_to(&scope->nest->changes, variable) - (level != NO_LEVEL && level < scope->level);
}

/* What it binds stays as its first evaluation left it, unless something else stores there too. */
static bool is_invariant(const Scope *scope, const Facts *facts)
{
    FOR_EACH (variable, facts->reads)
        if (writes_within(scope, variable))
            return false;
    FOR_EACH (variable, facts->binds) {
        uint32_t own = 0;
        FOR_EACH (other, facts->binds)
            own += other == variable;
        if (usage_of(scope->nest->planner, variable)->escapes &&
            writes_to(&scope->nest->changes, variable) != own)
            return false;
    }
    return !scope->nest->changes.switches_modes;
}

const Scope *scope_of_invariance(const Scope *innermost, const Expr *expr)
{
    return scope_without(innermost, expr, (ExprList){0});
}

const Scope *scope_without(const Scope *innermost, const Expr *expr, ExprList parts)
{
    Facts facts = facts_without(innermost->nest->planner, expr, parts);
    const Scope *found = NULL;
    for (const Scope *scope = innermost; facts.is_pure && scope && is_invariant(scope, &facts);
         scope = scope->outer)
        found = scope;
    return found;
}

bool is_made_each_call(const Planner *planner, const Expr *source)
{
    if (source->kind != EXPR_VARIABLE || !source->variable->owner)
        return false;
    const Usage *usage = usage_of(planner, source->variable);
    return is_parameter(source->variable) ? usage->is_divided && !usage->is_passed_on
                                          : usage->former && usage->stores == 1;
}

bool is_made_each_round(const Scope *scope, const Expr *source)
{
    if (!scope || source->kind != EXPR_VARIABLE)
        return false;
    const Usage *usage = usage_of(scope->nest->planner, source->variable);
    return usage->former && usage->stores == 1 && !usage->escapes &&
           writes_within(scope, source->variable) && !scope_of_invariance(scope, usage->former);
}

static bool is_algebra(const Expr *expr)
{
    BuiltinId op = binary_of(expr);
    return op == BI_ADD || op == BI_SUBTRACT || op == BI_MULTIPLY || op == BI_MOD ||
           op == BI_WITH || op == BI_LESS || op == BI_CLASSIC_WITH || op == BI_CLASSIC_REMAINDER;
}

/* A guess: arithmetic on numbers is quicker than a test for its result. */
static bool looks_like_set(const Planner *planner, const Expr *expr, int depth)
{
    if (is_algebra(expr) && depth)
        return looks_like_set(planner, operand_of(expr, 0), depth - 1) ||
               (binary_of(expr) != BI_WITH && binary_of(expr) != BI_LESS &&
                looks_like_set(planner, operand_of(expr, 1), depth - 1));
    if (expr->kind == EXPR_VARIABLE)
        return usage_of(planner, expr->variable)->is_collection;
    return is_unary(expr, BI_DOMAIN) || is_unary(expr, BI_RANGE) ||
           (expr->kind == EXPR_RANGE && expr->range.is_set && !is_short_range(expr));
}

bool is_likely_set(const Planner *planner, const Expr *expr)
{
    return expr->kind == EXPR_SET || binary_of(expr) == BI_IMAGE ||
           binary_of(expr) == BI_CLASSIC_IMAGE || looks_like_set(planner, expr, 1);
}

typedef struct {
    Planner *planner;
    const Scope *scope;
    bool is_searched;
} Operands;

static bool is_lasting_operand(const Operands *all, const Expr *expr)
{
    if (is_unary(expr, BI_DOMAIN) || is_unary(expr, BI_RANGE))
        expr = operand_of(expr, 0);
    if (expr->kind != EXPR_VARIABLE || is_always_short(all->planner, expr))
        return false;
    const Variable *variable = expr->variable;
    if (all->scope)
        return !writes_within(all->scope, variable) ||
               !is_replaced_in(&all->scope->nest->changes, variable);
    return !variable->owner || (all->is_searched && is_parameter(variable));
}

static bool is_lasting_subtrahend(const Operands *all, const Expr *expr, int depth)
{
    if (binary_of(expr) == BI_ADD && depth)
        return is_lasting_subtrahend(all, operand_of(expr, 0), depth - 1) &&
               is_lasting_subtrahend(all, operand_of(expr, 1), depth - 1);
    return is_lasting_operand(all, expr);
}

static bool has_lasting_operands(const Operands *all, const Expr *expr, int depth)
{
    BuiltinId op = binary_of(expr);
    if (op != BI_SUBTRACT && op != BI_MULTIPLY && expr->kind == EXPR_VARIABLE)
        return is_lasting_operand(all, expr);
    if (op != BI_SUBTRACT && op != BI_MULTIPLY)
        return all->scope && is_costly(all->planner, expr, true) &&
               scope_of_invariance(all->scope, expr);
    const Expr *right = operand_of(expr, 1);
    return depth && (op == BI_SUBTRACT || (all->is_searched && right->kind == EXPR_VARIABLE)) &&
           has_lasting_operands(all, operand_of(expr, 0), depth - 1) &&
           is_lasting_subtrahend(all, right, 1);
}

bool is_lasting_algebra(Planner *planner, const Scope *scope, const Expr *expr, bool is_searched)
{
    enum { DEPTH_MAX = 2 };
    return (binary_of(expr) == BI_SUBTRACT || binary_of(expr) == BI_MULTIPLY) &&
           (is_searched || looks_like_set(planner, expr, DEPTH_MAX + 1)) &&
           has_lasting_operands(&(Operands){planner, scope, is_searched}, expr, DEPTH_MAX);
}

static bool is_costly_builtin(const Planner *planner, const Expr *expr, bool is_collection)
{
    switch (expr->call.builtin) {
    case BI_RANGE:
    case BI_DOMAIN:
    case BI_SUBSET:
    case BI_INCS:
    case BI_CLASSIC_IMAGE_OF_SET:
        return true;
    case BI_SIZE: {
        const Expr *operand = operand_of(expr, 0);
        return is_algebra(operand) || operand->kind == EXPR_FORMER || is_unary(operand, BI_RANGE);
    }
    default:
        return is_algebra(expr) && (is_collection || looks_like_set(planner, expr, 3));
    }
}

/* A tuple former without a filter is about as quick to run again as its result is to copy. */
bool is_costly(Planner *planner, const Expr *expr, bool is_collection)
{
    switch (expr->kind) {
    case EXPR_BUILTIN:
        return is_costly_builtin(planner, expr, is_collection);
    case EXPR_CALL:
        return !expr->call.routine->opener &&
               (is_collection || facts_of_routine(planner, expr->call.routine)->has_loop);
    case EXPR_FORMER:
        return is_collection || expr->former.is_set || expr->former.loop->filter;
    case EXPR_QUANTIFIER:
        return true;
    case EXPR_RANGE:
        return is_collection && expr->range.is_set;
    case EXPR_FOLD:
    case EXPR_BLOCK:
        return facts_of(planner, expr).has_loop;
    default:
        return false;
    }
}

static bool is_counter(const Nest *nest, const Expr *expr)
{
    int level = expr->kind == EXPR_VARIABLE ? level_of(nest, expr->variable) : NO_LEVEL;
    return level != NO_LEVEL && nest->levels[level].iterator->kind == ITERATE_MEMBERS &&
           nest->levels[level].iterator->collection->kind == EXPR_RANGE;
}

/* Having been evaluated once, it cannot fault when only the levels from `first` on have moved. */
static bool is_proven_once(const Nest *nest, const Expr *expr, int first)
{
    Facts facts = facts_of(nest->planner, expr);
    return is_steady(nest, &facts) && !(levels_read(nest, &facts) >> first);
}

/* Likewise for the start of a range that is a counter, or just after one that counts up to the same
 * end, which fits in 64 bits unless the loop could never finish. */
static bool is_proven_range(const Nest *nest, const Expr *range, int first)
{
    if (range->kind != EXPR_RANGE || range->range.second)
        return false;
    const Expr *bounds[] = {range->range.first, range->range.last};
    for (size_t i = 0; i < COUNT_OF(bounds); i++) {
        const Expr *bound = bounds[i];
        bool is_offset = (binary_of(bound) == BI_ADD || binary_of(bound) == BI_SUBTRACT) &&
                         operand_of(bound, 1)->kind == EXPR_INTEGER &&
                         operand_of(bound, 1)->text.length == 1;
        Facts facts = facts_of(nest->planner, bound);
        if (!is_proven_once(nest, bound, first) &&
            !(is_counter(nest, is_offset ? operand_of(bound, 0) : bound) &&
              is_steady(nest, &facts)))
            return false;
    }
    return true;
}

static bool can_skip_below(const Nest *nest, int kept, unsigned *untried)
{
    *untried = 0;
    for (int i = kept + 1; i < nest->level_count; i++) {
        const Iterator *iterator = nest->levels[i].iterator;
        if (!is_plain_target(iterator->target) || !is_plain_target(iterator->key)) {
            if (!is_proven_once(nest, iterator->collection, 0))
                return false;
            *untried |= 1U << i;
        }
        if (i > kept + 1 && !is_proven_once(nest, iterator->collection, kept + 1) &&
            !is_proven_range(nest, iterator->collection, kept + 1))
            return false;
    }
    return true;
}

int level_deciding(const Nest *nest, uint32_t conjunct, unsigned *untried)
{
    int innermost = nest->level_count - 1, level = NO_LEVEL;
    for (uint32_t i = 0; i <= conjunct; i++) {
        Facts facts = facts_of(nest->planner, nest->conjuncts.items[i].expr);
        if (!is_steady(nest, &facts))
            return innermost;
        while (levels_read(nest, &facts) >> (level + 1))
            level++;
    }
    if (!nest->conjuncts.items[conjunct].branch)
        return innermost;
    while (level < innermost && !can_skip_below(nest, level, untried))
        level++;
    return level;
}

static bool is_plain_end(const Expr *expr)
{
    static const BuiltinId cheap[] = {BI_ADD,   BI_SUBTRACT,       BI_MULTIPLY, BI_DIV,
                                      BI_MOD,   BI_CLASSIC_DIVIDE, BI_MIN,      BI_MAX,
                                      BI_APPLY, BI_CLASSIC_APPLY};
    for (size_t i = 0; i < COUNT_OF(cheap); i++)
        if (binary_of(expr) == cheap[i])
            return is_plain_end(operand_of(expr, 0)) && is_plain_end(operand_of(expr, 1));
    return (is_unary(expr, BI_SIZE) ? operand_of(expr, 0) : expr)->kind == EXPR_VARIABLE ||
           expr->kind == EXPR_INTEGER || expr->kind == EXPR_ABSENT;
}

bool is_plain_slice(const Expr *expr)
{
    if (expr->kind != EXPR_BUILTIN ||
        (expr->call.builtin != BI_SLICE && expr->call.builtin != BI_CLASSIC_SLICE))
        return false;
    FOR_EACH (operand, expr->call.arguments)
        if (operand_at ? !is_plain_end(operand) : operand->kind != EXPR_VARIABLE)
            return false;
    return true;
}

unsigned item_selected(const Expr *expr, const Variable *tuple)
{
    bool is_head = is_unary(expr, BI_CLASSIC_HEAD);
    if (!is_head && binary_of(expr) != BI_APPLY && binary_of(expr) != BI_CLASSIC_APPLY)
        return 0;
    if (operand_of(expr, 0)->kind != EXPR_VARIABLE || operand_of(expr, 0)->variable != tuple)
        return 0;
    const Expr *subscript = is_head ? NULL : operand_of(expr, 1);
    if (!subscript)
        return 1;
    bool is_digit = subscript->kind == EXPR_INTEGER && subscript->text.length == 1;
    return is_digit ? (unsigned)(subscript->text.bytes[0] - '0') : 0;
}

static bool are_all_alike(ExprList a, ExprList b)
{
    FOR_EACH (item, a)
        if (a.count != b.count || !are_alike(item, b.items[item_at]))
            return false;
    return a.count == b.count;
}

bool are_alike(const Expr *a, const Expr *b)
{
    if (a->kind != b->kind)
        return false;
    if (a->kind == EXPR_VARIABLE)
        return a->variable == b->variable;
    if (a->kind == EXPR_INTEGER || a->kind == EXPR_STRING)
        return a->text.length == b->text.length &&
               (!a->text.length || !memcmp(a->text.bytes, b->text.bytes, a->text.length));
    if (a->kind == EXPR_TUPLE)
        return are_all_alike(a->list.items, b->list.items);
    return (a->kind == EXPR_BUILTIN || a->kind == EXPR_CALL) &&
           a->call.builtin == b->call.builtin && a->call.routine == b->call.routine &&
           a->call.spreads == b->call.spreads &&
           are_all_alike(a->call.arguments, b->call.arguments);
}

int lesser_operand(Conjunct conjunct)
{
    BuiltinId op = binary_of(conjunct.expr);
    bool is_less = op == BI_LESS_THAN || op == BI_AT_MOST;
    return is_less || op == BI_GREATER_THAN || op == BI_AT_LEAST ? is_less != conjunct.wanted : -1;
}
