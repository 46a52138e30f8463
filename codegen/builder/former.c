/* Formers and quantifiers, as the loops that they stand for. */
#include "codegen/builder/query.h"

typedef struct {
    const Expr *element;
    ElementBuilder *consume;
    void *context;
} Yield;

static void yield_element(Builder *b, void *context)
{
    const Yield *yield = context;
    feeder_note_find(b);
    yield->consume(b, build_expr(b, yield->element), yield->context);
}

/* `query` says what is wanted of the elements. */
static void run_former(Builder *b, const Expr *former, Query query, ElementBuilder *body,
                       void *context)
{
    Yield yield = {former->former.element, body, context};
    query.loop = former->former.loop;
    query.element = former->former.element;
    build_loop(b, &query, yield_element, &yield);
}

static void run_fused(Builder *b, const Expr *former, Query query, ElementBuilder *body,
                      void *context)
{
    ir_remark(b->module, former->span, "this former is fused with its consumer, and never built");
    run_former(b, former, query, body, context);
}

static Query query_for(const Expr *fold)
{
    return fold ? (Query){.fold = fold->fold.op.builtin, .initial = fold->fold.initial}
                : (Query){0};
}

void build_each_formed(Builder *b, const Expr *former, const Expr *fold, ElementBuilder *body,
                       void *context)
{
    run_fused(b, former, query_for(fold), body, context);
}

static bool is_plain_variable(const Expr *a, const Expr *b)
{
    return a->kind == EXPR_VARIABLE && b->kind == EXPR_VARIABLE && a->variable == b->variable;
}

/* A set is one too if it picks from a rising range, and nothing can change its variable. */
bool former_is_a_stream(const Expr *former)
{
    const Loop *loop = former->former.loop;
    if (!former->former.is_set)
        return true;
    if (loop->iterators.count != 1 || loop->doing.count || loop->while_test)
        return false;
    const Iterator *iterator = &loop->iterators.items[0];
    const Expr *range = iterator->collection;
    return range->kind == EXPR_RANGE && !range->range.second && !range->range.descends &&
           is_plain_variable(iterator->target, former->former.element) &&
           !expr_may_change(loop->filter, iterator->target->variable);
}

typedef struct {
    BuiltinId add;
    uint32_t collection, site;
    bool may_stop;
} Collector;

static void stop_if_enough(Builder *b)
{
    Block *more = new_block(b);
    emit_require(b, emit_get(b, b->first_suffices), true, more);
    clear_targets(b, b->loops->loop->iterators.items);
    ir_jump(b->block, b->loops->quit);
    b->block = more;
}

static void collect(Builder *b, Inst *element, void *context)
{
    const Collector *collector = context;
    Inst *collection = emit_get(b, collector->collection);
    emit_set(b, collector->collection,
             emit_builtin(b, collector->add, collector->site, OPERANDS(collection, element)));
    if (collector->may_stop)
        stop_if_enough(b);
}

static Inst *collect_former(Builder *b, const Expr *former, Query query)
{
    bool is_set = former->former.is_set;
    uint32_t site = SITE(b, former->span, NULL, former->former.element);
    Inst *empty = is_set ? emit_word(b, SETL_EMPTY_SET) : emit(b, IR_TUPLE, site, 0, NULL);
    BuiltinId add = !is_set ? BI_PUSH : former->former.refuses_om ? BI_CLASSIC_WITH : BI_WITH;
    Collector collector = {add, add_variable(b, empty), site, query.wants != WANTS_ALL};
    query.is_collected = true;
    run_former(b, former, query, collect, &collector);
    Inst *collection = emit_get(b, collector.collection);
    return is_set ? collection : emit_builtin(b, BI_TRIM, site, 1, &collection);
}

Inst *build_former(Builder *b, const Expr *former, const Expr *fold)
{
    return collect_former(b, former, query_for(fold));
}

/* Each element must be sure to go into the set, and for the least they must come in its order. */
static bool can_stop_at_first(const Expr *former, Wants wants)
{
    const Loop *loop = former->former.loop;
    const Iterator *iterator = loop->iterators.items;
    const Expr *element = former->former.element;
    if (!former->former.is_set || loop->iterators.count != 1 || !loop->filter ||
        !has_only_iterators(loop) || iterator->kind != ITERATE_MEMBERS)
        return false;
    if (wants == WANTS_LEAST || element->kind != EXPR_TUPLE)
        return is_plain_variable(element, iterator->target);
    FOR_EACH (item, element->list.items)
        if (item->kind != EXPR_VARIABLE)
            return false;
    return true;
}

Inst *build_enough_of(Builder *b, const Expr *expr, Wants wants)
{
    Inst *kept = build_kept_algebra(b, expr, true);
    if (kept)
        return kept;
    if (!may_repeat(b) || expr->kind != EXPR_FORMER || !can_stop_at_first(expr, wants) ||
        is_invariant_collection(b, expr))
        return build_expr(b, expr);
    uint32_t outer = b->first_suffices;
    b->first_suffices = add_variable(b, emit_word(b, SETL_FALSE));
    Inst *part = collect_former(b, expr, (Query){.wants = wants});
    b->first_suffices = outer;
    return part;
}

/* A tuple's size leaves out its trailing oms. */
typedef struct {
    uint32_t seen, trailing;
} Count;

static void increment(Builder *b, uint32_t variable)
{
    emit_set(b, variable,
             emit_builtin(b, BI_ADD, 0, OPERANDS(emit_get(b, variable), ir_small(b->module, 1))));
}

static void count_element(Builder *b, Inst *element, void *context)
{
    const Count *count = context;
    Block *after = new_block(b);
    increment(b, count->seen);
    increment(b, count->trailing);
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &element), false, after);
    emit_set(b, count->trailing, ir_small(b->module, 0));
    emit_enter(b, after);
}

static Inst *count_elements(Builder *b, const Expr *former)
{
    Query query = {.counting = former->former.is_set ? COUNTS_DISTINCT : COUNTS_MEMBERS};
    if (!former_is_a_stream(former))
        return emit_builtin(b, BI_SIZE, site_at(b, former->span),
                            OPERANDS(collect_former(b, former, query)));
    note_rewrite_at(b->module, REWRITE_COUNT_STREAM, former->span);
    Inst *zero = ir_small(b->module, 0);
    Count count = {add_variable(b, zero), add_variable(b, zero)};
    run_fused(b, former, query, count_element, &count);
    return emit_builtin(b, BI_SUBTRACT, 0,
                        OPERANDS(emit_get(b, count.seen), emit_get(b, count.trailing)));
}

Inst *build_size_of_former(Builder *b, const Expr *former)
{
    uint32_t outer = b->counted, counted = add_variable(b, ir_small(b->module, 0));
    b->counted = counted;
    Inst *walked = count_elements(b, former);
    b->counted = outer;
    return emit_builtin(b, BI_ADD, 0, OPERANDS(walked, emit_get(b, counted)));
}

typedef struct {
    const Expr *condition;
    bool stops_at; /* the truth that ends the search */
    Block *stopped;
} Search;

static void test_candidate(Builder *b, void *context)
{
    const Search *search = context;
    Block *next = new_block(b);
    Block *found =
        minds_leaving(b->loops->run) || b->loops->reports_finds ? new_block(b) : search->stopped;
    build_condition(b, search->condition, search->stops_at ? found : next,
                    search->stops_at ? next : found);
    if (found != search->stopped) {
        b->block = found;
        feeder_note_find(b);
        emit_leaving_levels(b, b->loops->run, 0);
        ir_jump(b->block, search->stopped);
    }
    b->block = next;
}

void build_quantifier(Builder *b, const Expr *quantifier, Block *then, Block *otherwise)
{
    Inst *remembered = build_invariant(b, quantifier);
    if (remembered) {
        emit_branch(b, remembered, then, otherwise);
        return;
    }
    Quantifier which = quantifier->quantifier.which;
    bool is_existential = which == QUANTIFY_EXISTS;
    Search search = {quantifier->quantifier.condition, which != QUANTIFY_FORALL,
                     is_existential ? then : otherwise};
    Query query = {quantifier->quantifier.loop, .condition = quantifier->quantifier.condition,
                   .stops_at = search.stops_at};
    build_loop(b, &query, test_candidate, &search);
    emit_jump(b, is_existential ? otherwise : then);
}
