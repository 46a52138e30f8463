/* Idioms that make a container afresh, restated as queries of one that lasts, which can have an
 * index. Each is built both ways, and takes the new one only for a large container. */
#include "codegen/builder/query.h"
#include "frontend/core/ast_build.h"

enum { SPARES_NEEDED = 2 };

static bool may_restate(const Builder *b, const Expr *source)
{
    return may_repeat(b) && !b->is_metered && b->depth < PLANNED_DEPTH_MAX &&
           has_plans_to_spare(b) && b->planner->spares.count + SPARES_NEEDED <= SPARES_MAX &&
           !is_always_short(b->planner, source);
}

static Expr *new_spare(Builder *b, Span span)
{
    Variable *variable = spare_variable(b->planner, b->routine, add_variable(b, NULL));
    return ast_read(b->module->scratch, span, variable);
}

static Expr *exists(Builder *b, Expr *target, Expr *collection, Expr *condition)
{
    Arena *arena = b->module->scratch;
    Expr *search = ast_expr(arena, EXPR_QUANTIFIER, collection->span);
    search->quantifier.which = QUANTIFY_EXISTS;
    search->quantifier.condition = condition;
    search->quantifier.loop = NEW(arena, Loop);
    PUSH(arena, search->quantifier.loop->iterators,
         (Iterator){ITERATE_MEMBERS, target, NULL, collection, collection->span});
    return search;
}

static void require_large(Builder *b, const Expr *variable, BuiltinId kind, Block *otherwise)
{
    Inst *container = build_expr(b, variable);
    emit_require(b, emit_builtin(b, kind, 0, 1, &container), true, otherwise);
    emit_require_large(b, container, otherwise);
}

/* Its one iterator is run only on what an index gives. */
static Inst *build_narrowed(Builder *b, const Expr *expr, const Loop *loop, Block *unanswered)
{
    Narrowing outer = b->narrowing;
    b->narrowing = (Narrowing){loop, unanswered};
    Inst *value = build_expr(b, expr);
    b->narrowing = outer;
    return value;
}

/* Joins the answer in the variable `found` with that of the test `call`, made in `as_written`. */
static Inst *or_test_as_written(Builder *b, const Expr *call, Inst *element, uint32_t found,
                                Block *as_written)
{
    Block *after = new_block(b);
    ir_jump(b->block, after);
    b->block = as_written;
    Inst *collection = build_expr(b, operand_of(call, 1));
    emit_set(b, found,
             emit_builtin(b, BI_MEMBER, site_of(b, call->span, 2, call->call.arguments.items),
                          OPERANDS(element, collection)));
    emit_enter(b, after);
    return emit_get(b, found);
}

/* `x in t(a..b)` is `exists y in t(a..b) | y = x`, if t is a tuple. */
Inst *build_in_slice(Builder *b, const Expr *call)
{
    Expr *slice = operand_of(call, 1);
    if (!is_plain_slice(slice) || !may_restate(b, operand_of(slice, 0)) ||
        (b->scope && is_replaced_in(&b->scope->nest->changes, operand_of(slice, 0)->variable)))
        return NULL;
    Expr *wanted = new_spare(b, call->span), *item = new_spare(b, slice->span);
    Inst *element = build_expr(b, operand_of(call, 0));
    build_store(b, wanted, element);
    Block *as_written = new_block(b);
    require_large(b, operand_of(slice, 0), BI_IS_TUPLE, as_written);
    Expr *test = ast_binary(b->module->scratch, slice->span, BI_EQUAL, item, wanted);
    uint32_t found = add_variable(b, build_expr(b, exists(b, item, slice, test)));
    return or_test_as_written(b, call, element, found, as_written);
}

/* `x in [e : y in s | c]` is `exists y in s | c and e = x`, once an index has shown that no round
 * faults. A set tells 1 from 1.0, and so does `{e} = {x}`. */
static Expr *search_for(Builder *b, const Expr *former, Expr *wanted)
{
    Arena *arena = b->module->scratch;
    Expr *sides[] = {former->former.element, wanted};
    for (size_t i = 0; former->former.is_set && i < COUNT_OF(sides); i++) {
        sides[i] = ast_list(arena, EXPR_SET, sides[0]->span, EXPRS(arena, sides[i]));
        sides[i]->list.refuses_om = former->former.refuses_om;
    }
    const Loop *loop = former->former.loop;
    Expr *test = ast_binary(arena, sides[0]->span, BI_EQUAL, sides[0], sides[1]);
    Expr *search =
        exists(b, NULL, former->former.element,
               loop->filter ? ast_pair(arena, EXPR_AND, test->span, loop->filter, test) : test);
    search->quantifier.loop->iterators.items[0] = loop->iterators.items[0];
    return search;
}

static bool can_search_former(const Builder *b, const Expr *former)
{
    const Loop *loop = former->former.loop;
    if (loop->iterators.count != 1 || !has_only_iterators(loop) || loop->init.count ||
        loop->term.count || !may_restate(b, loop->iterators.items[0].collection) ||
        is_invariant_collection(b, former))
        return false;
    Facts facts = facts_of(b->planner, former);
    FOR_EACH (variable, facts.binds)
        facts.is_pure &= !usage_of(b->planner, variable)->escapes;
    return facts.is_pure;
}

Inst *build_in_former(Builder *b, const Expr *call)
{
    const Expr *former = operand_of(call, 1);
    if (!can_search_former(b, former))
        return NULL;
    Expr *wanted = new_spare(b, call->span), *search = search_for(b, former, wanted);
    Query query = {search->quantifier.loop, .condition = search->quantifier.condition,
                   .stops_at = true};
    Plan plan = plan_level(nest_new(b->planner, &query, b->depth), 0, b->scope);
    if (plan.refusal || !plan.is_whole || plan.seek != SEEK_EQUAL || !plan.part_count)
        return NULL;
    ir_remark(b->module, former->span, "once this has an index, it is searched and not built");
    Inst *element = build_expr(b, operand_of(call, 0));
    build_store(b, wanted, element);
    Block *as_written = new_block(b);
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &element), false, as_written);
    uint32_t found =
        add_variable(b, build_narrowed(b, search, search->quantifier.loop, as_written));
    return or_test_as_written(b, call, element, found, as_written);
}

/* Goes on with the candidates of a query that the builder has made up, and never builds its loop;
 * or else goes to `scan`. Gives NULL if it has no plan of the kind that is needed. */
static Inst *ask_only(Builder *b, Query query, Expr *source, Expr *filter, Block *scan)
{
    Arena *arena = b->module->scratch;
    Loop *loop = NEW(arena, Loop);
    PUSH(arena, loop->iterators,
         (Iterator){ITERATE_MEMBERS, query.element, NULL, source, source->span});
    loop->filter = filter;
    query.loop = loop;
    const Nest *nest = nest_new(b->planner, arena_copy(arena, &query, sizeof query), b->depth);
    Plan plan = plan_level(nest, 0, b->scope);
    if (plan.refusal || !(query.fold ? plan.is_by_place : is_sieve(&plan)))
        return NULL;
    b->depth++;
    const Lookup *lookup = prepare_lookup(b, begin_scope(b, nest, 0));
    Answer answer = lookup ? emit_answer(b, lookup, NULL) : (Answer){0};
    b->depth--;
    if (lookup)
        ir_jump(answer.scan, scan);
    return answer.found;
}

Inst *ask_for_slice(Builder *b, const Expr *fold, Block *scan)
{
    Expr *slice = fold->fold.collection;
    if (!may_restate(b, operand_of(slice, 0)))
        return NULL;
    Query query = {.element = new_spare(b, slice->span),
                   .fold = fold->fold.op.builtin,
                   .initial = fold->fold.initial};
    return ask_only(b, query, slice, NULL, scan);
}

/* If all are sets, `a - b` is `{x in a | x notin b}`, which a sieve has ready. */

static Expr *leftmost(const Expr *algebra)
{
    Expr *left = operand_of(algebra, 0);
    return binary_of(left) == BI_SUBTRACT || binary_of(left) == BI_MULTIPLY ? leftmost(left) : left;
}

typedef struct {
    Expr *member, *filter;
    Block *otherwise;
} Sieving;

static void sieve_by(Builder *b, Sieving *s, Expr *operand, BuiltinId test)
{
    if (binary_of(operand) == BI_ADD) {
        FOR_EACH (term, operand->call.arguments)
            sieve_by(b, s, term, test);
        return;
    }
    Arena *arena = b->module->scratch;
    bool is_variable = operand->kind == EXPR_VARIABLE;
    Inst *container = build_expr(b, is_variable ? operand : operand_of(operand, 0));
    if (test == BI_MEMBER) /* an intersection is as quick as its smaller side */
        emit_require_large(b, container, s->otherwise);
    emit_require(b, emit_builtin(b, is_variable ? BI_IS_SET : BI_IS_MAP, 0, 1, &container), true,
                 s->otherwise);
    Expr *search = ast_binary(arena, operand->span, test, s->member, operand);
    s->filter = s->filter ? ast_pair(arena, EXPR_AND, operand->span, s->filter, search) : search;
}

static void sieve_by_operands(Builder *b, Sieving *s, const Expr *algebra)
{
    if (operand_of(algebra, 0) != leftmost(algebra))
        sieve_by_operands(b, s, operand_of(algebra, 0));
    sieve_by(b, s, operand_of(algebra, 1),
             binary_of(algebra) == BI_SUBTRACT ? BI_NOT_MEMBER : BI_MEMBER);
}

/* Algebra on bitsets is quick, unless the result `is_scanned` for want of an index of its own.
 * `whole` is the algebra, or its size, `arb` or test for emptiness, which as written need not build
 * it. */
static Inst *keep_algebra(Builder *b, const Expr *whole, const Expr *call, bool is_searched,
                          bool is_scanned)
{
    bool is_measured = whole != call;
    if (b->keeps_algebra || !may_repeat(b) ||
        !is_lasting_algebra(b->planner, b->scope, call, is_searched) ||
        !may_restate(b, leftmost(call)) || is_invariant_collection(b, call) ||
        (b->assigned && are_alike(b->assigned, leftmost(call)))) /* which is an update */
        return NULL;
    Sieving s = {new_spare(b, call->span), .otherwise = new_block(b)};
    Block *after = new_block(b);
    uint32_t result = add_variable(b, NULL);
    Expr *source = leftmost(call);
    if (source->kind == EXPR_VARIABLE)
        require_large(b, source, BI_IS_SET, s.otherwise);
    sieve_by_operands(b, &s, call);
    Query query = {.element = s.member, .is_selection = true, .is_algebra = !is_scanned};
    Inst *found = ask_only(b, query, source, s.filter, s.otherwise);
    if (found) {
        note_rewrite_at(b->module, REWRITE_KEEP_ALGEBRA, call->span);
        emit_require(b, emit_builtin(b, BI_IS_SET, 0, 1, &found), true, s.otherwise);
        Inst *operands[] = {found, emit_word(b, SETL_EMPTY_SET)};
        emit_set(b, result,
                 is_measured ? emit_builtin(b, whole->call.builtin, 0, whole->call.arguments.count,
                                            operands)
                             : found);
    }
    ir_jump(b->block, found ? after : s.otherwise);
    b->block = s.otherwise;
    b->keeps_algebra = true;
    emit_set(b, result, build_expr(b, whole));
    b->keeps_algebra = false;
    emit_enter(b, after);
    return emit_get(b, result);
}

Inst *build_kept_algebra(Builder *b, const Expr *call, bool is_searched)
{
    return keep_algebra(b, call, call, is_searched, false);
}

Inst *build_kept_measure(Builder *b, const Expr *call)
{
    return keep_algebra(b, call, operand_of(call, 0), is_unary(call, BI_ARB), false);
}

Inst *build_planned_source(Builder *b, const Plan *plan)
{
    Inst *kept = keep_algebra(b, plan->source, plan->source, plan->nest->query->condition, true);
    return kept ? kept : build_collection(b, plan->source);
}

Inst *build_kept_selection(Builder *b, const Expr *assignment)
{
    const Expr *former = assignment->assign.value;
    if (!may_repeat(b) || !is_selection_former(former) || thins_its_target(assignment) ||
        former->former.element->kind != EXPR_VARIABLE || is_invariant_collection(b, former))
        return NULL;
    const Loop *outer = b->selection;
    Block *outer_end = b->selected, *after = new_block(b);
    uint32_t outer_kept = b->kept, kept = add_variable(b, NULL);
    b->selection = former->former.loop;
    b->selected = after;
    b->kept = kept;
    emit_set(b, kept, build_expr(b, former));
    b->selection = outer;
    b->selected = outer_end;
    b->kept = outer_kept;
    emit_enter(b, after);
    return emit_get(b, kept);
}

/* `s := {x in s | c}` is `s -:= {x in s | not c}`, which tests the same members in the same order.
 */

/* Each part is still the condition that faults if it is no boolean. */
static Expr *negation_of(Arena *arena, Expr *test)
{
    if (test->kind == EXPR_AND || test->kind == EXPR_OR)
        return ast_pair(arena, test->kind == EXPR_AND ? EXPR_OR : EXPR_AND, test->span,
                        negation_of(arena, test->pair.left), negation_of(arena, test->pair.right));
    bool is_boolean =
        test->kind == EXPR_BUILTIN && builtins[test->call.builtin].result == TY_BOOLEAN;
    return ast_unary(arena, test->span, BI_NOT,
                     is_boolean ? test : ast_unary(arena, test->span, BI_CONDITION, test));
}

static Expr *rejects_of(Arena *arena, const Expr *former)
{
    Expr *rejects = arena_copy(arena, former, sizeof *former);
    rejects->former.loop = arena_copy(arena, former->former.loop, sizeof(Loop));
    rejects->former.loop->filter = negation_of(arena, former->former.loop->filter);
    return rejects;
}

/* A pattern makes the member again only if that is a tuple, and no longer. */
static void require_fit(Builder *b, const Iterator *iterator, Block *otherwise)
{
    if (iterator->target->kind != EXPR_TUPLE)
        return;
    Arena *arena = b->module->scratch;
    Span span = iterator->span;
    Expr *member = new_spare(b, span);
    Expr *fits =
        ast_pair(arena, EXPR_AND, span, ast_unary(arena, span, BI_IS_TUPLE, member),
                 ast_binary(arena, span, BI_AT_MOST, ast_unary(arena, span, BI_SIZE, member),
                            ast_integer(arena, span, iterator->target->list.items.count)));
    Block *next = new_block(b);
    build_condition(b, exists(b, member, iterator->collection, negation_of(arena, fits)), otherwise,
                    next);
    b->block = next;
}

/* An equality is taken to reject few. Bounds must have done so the last time. */
static uint32_t memo_of_few(Builder *b, Block *otherwise)
{
    uint32_t memo = new_lasting_memo(b);
    Inst *last = emit_get(b, memo);
    last->is_cache = true;
    emit_require(b, emit_builtin(b, BI_EQUAL, 0, OPERANDS(last, emit_word(b, SETL_TRUE))), true,
                 otherwise);
    return memo;
}

static Inst *emit_lost_few(Builder *b, Inst *before, Inst *kept)
{
    enum { SHARE = 8 };
    Inst *lost =
        emit_builtin(b, BI_SUBTRACT, 0, OPERANDS(before, emit_builtin(b, BI_SIZE, 0, 1, &kept)));
    Inst *most = emit_builtin(b, BI_DIV, 0, OPERANDS(before, ir_small(b->module, SHARE)));
    return emit_builtin(b, BI_AT_MOST, 0, OPERANDS(lost, most));
}

static Inst *build_either_way(Builder *b, const Expr *former, const Expr *rejects, bool is_doubtful)
{
    const Iterator *iterator = &former->former.loop->iterators.items[0];
    const Expr *set = iterator->collection;
    Block *as_written = new_block(b), *after = new_block(b);
    uint32_t size = add_variable(b, ir_small(b->module, 0));
    require_large(b, set, BI_IS_SET, as_written);
    emit_set(b, size, emit_builtin(b, BI_SIZE, 0, OPERANDS(build_expr(b, set))));
    uint32_t memo = is_doubtful ? memo_of_few(b, as_written) : 0;
    Inst *rejected = build_narrowed(b, rejects, rejects->former.loop, as_written);
    require_fit(b, iterator, as_written);
    uint32_t kept = add_variable(b, emit_builtin(b, BI_SUBTRACT, site_at(b, former->span),
                                                 OPERANDS(build_expr(b, set), rejected)));
    ir_jump(b->block, after);
    b->block = as_written;
    emit_set(b, kept, build_expr(b, former));
    emit_enter(b, after);
    if (is_doubtful)
        emit_set(b, memo, emit_lost_few(b, emit_get(b, size), emit_get(b, kept)));
    return emit_get(b, kept);
}

Inst *build_thinned(Builder *b, const Expr *assignment)
{
    const Expr *former = assignment->assign.value;
    if (!thins_its_target(assignment) || !may_restate(b, assignment->assign.target) ||
        !facts_of(b->planner, former).is_pure)
        return NULL;
    const Expr *rejects = rejects_of(b->module->scratch, former);
    Query query = {rejects->former.loop, .element = rejects->former.element};
    Plan plan = plan_level(nest_new(b->planner, &query, b->depth), 0, b->scope);
    if (plan.refusal || !probe_count_of(&plan) || (plan.is_ordered && !b->scope))
        return NULL;
    note_rewrite_at(b->module, REWRITE_REMOVE_REJECTS, former->span);
    ir_remark(b->module, former->span,
              "a large set loses the members that fail, and is not copied");
    return build_either_way(b, former, rejects, plan.is_ordered);
}
