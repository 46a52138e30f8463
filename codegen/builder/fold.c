/* Folds, `op/ s`.
 *
 * A fold over a former is fused with it. That must not move a step's fault ahead of what the former
 * has yet to do, so elements are folded at once only while the step cannot fault. From the first
 * doubtful one on they are put off until the former has ended. Where inference knows the types,
 * nothing is left of that.
 *
 * A fold over a few items that are written out is unrolled. `min/` and `max/` of a set whose order
 * is that of `<` take its first or last member. */
#include "codegen/builder/builder.h"
#include "runtime/index/plan.h"

enum { MAX_UNROLLED = 8 };

typedef struct {
    const Expr *expr;
    uint32_t site;
    uint32_t total, is_started, put_off; /* variables */
    const BuiltinId *families;
} Fold;

/* The tests under which a step cannot fault, if both its operands pass the same one. */
static const BuiltinId *families_of(BuiltinId op)
{
    const BuiltinId *tests = descriptor_of(op)->fold_tests;
    return *tests ? tests : NULL;
}

static Inst *emit_test(Builder *b, BuiltinId test, Inst *value)
{
    return emit_builtin(b, test, 0, 1, &value);
}

static void emit_step(Builder *b, const Fold *fold, Inst *total, Inst *element)
{
    emit_set(b, fold->total, build_operator(b, fold->expr->fold.op, fold->site, total, element));
}

static void fold_element(Builder *b, Inst *element, void *context)
{
    const Fold *fold = context;
    Block *first = new_block(b), *after = new_block(b);
    emit_require(b, emit_get(b, fold->is_started), true, first);
    emit_step(b, fold, emit_get(b, fold->total), element);
    emit_jump(b, after);
    b->block = first;
    emit_set(b, fold->total, element);
    emit_set(b, fold->is_started, emit_word(b, SETL_TRUE));
    emit_enter(b, after);
}

static void fold_in_family(Builder *b, const Fold *fold, BuiltinId family, Inst *element,
                           Block *doubtful, Block *after)
{
    Block *other = new_block(b), *first = new_block(b), *step = new_block(b);
    emit_require(b, emit_test(b, family, element), true, other);
    Inst *total = emit_get(b, fold->total);
    bool starts_from_om = fold->expr->fold.op.builtin == BI_ADD;
    if (!fold->expr->fold.initial || starts_from_om)
        emit_require(b, emit_test(b, BI_IS_OM, total), false, starts_from_om ? step : first);
    emit_require(b, emit_test(b, family, total), true, doubtful);
    emit_enter(b, step);
    emit_step(b, fold, total, element);
    emit_jump(b, after);
    b->block = first;
    emit_set(b, fold->total, element);
    emit_jump(b, after);
    b->block = other;
}

static bool seeks_extreme(const Fold *fold)
{
    BuiltinId op = fold->expr->fold.op.builtin;
    return fold->families && (op == BI_MIN || op == BI_MAX);
}

static void require_ordered(Builder *b, Inst *item, Inst *other, Block *doubtful)
{
    Block *no_number = new_block(b), *ordered = new_block(b);
    emit_require(b, emit_test(b, BI_IS_NUMERIC, item), true, no_number);
    emit_require(b, emit_test(b, BI_IS_NUMERIC, other), true, doubtful);
    emit_jump(b, ordered);
    b->block = no_number;
    emit_require(b, emit_test(b, BI_IS_STRING, item), true, doubtful);
    emit_require(b, emit_test(b, BI_IS_STRING, other), true, doubtful);
    emit_enter(b, ordered);
}

/* Made again after the tests, it has the types that they show. */
static Inst *emit_tested(Builder *b, const Inst *record)
{
    Inst *items[MAX_UNROLLED];
    FOR_EACH (item, record->uses)
        items[item_at] = item.value;
    return emit(b, IR_TUPLE, record->site, record->uses.count, items);
}

/* As in `min/ [[cost(x), x] : x in s]`. Tuples compare without a fault if their items do. */
static void fold_record(Builder *b, const Fold *fold, Inst *record, Block *doubtful, Block *after)
{
    Block *first = new_block(b);
    Inst *total = emit_get(b, fold->total);
    emit_require(b, emit_test(b, BI_IS_OM, total), false, first);
    emit_require(b, emit_test(b, BI_IS_TUPLE, total), true, doubtful);
    FOR_EACH (item, record->uses)
        require_ordered(b, item.value,
                        emit_builtin(b, BI_APPLY, fold->site,
                                     OPERANDS(total, ir_small(b->module, item_at + 1))),
                        doubtful);
    emit_step(b, fold, total, emit_tested(b, record));
    emit_jump(b, after);
    b->block = first;
    FOR_EACH (item, record->uses)
        require_ordered(b, item.value, item.value, doubtful);
    emit_set(b, fold->total, emit_tested(b, record));
    emit_jump(b, after);
}

static void fold_or_put_off(Builder *b, Inst *element, void *context)
{
    const Fold *fold = context;
    Block *doubtful = new_block(b), *waits = new_block(b), *after = new_block(b);
    emit_require(b, emit_test(b, BI_IS_OM, emit_get(b, fold->put_off)), true, waits);
    if (seeks_extreme(fold) && !fold->expr->fold.initial && element->op == IR_TUPLE &&
        element->uses.count <= MAX_UNROLLED) {
        fold_record(b, fold, element, doubtful, after);
        b->block = doubtful;
    } else {
        for (const BuiltinId *family = fold->families; *family; family++)
            fold_in_family(b, fold, *family, element, doubtful, after);
        emit_enter(b, doubtful);
    }
    b->is_cold = true;
    emit_set(b, fold->put_off, emit(b, IR_TUPLE, fold->site, 0, NULL));
    emit_enter(b, waits);
    Inst *waiting = emit_get(b, fold->put_off);
    emit_set(b, fold->put_off, emit_builtin(b, BI_PUSH, fold->site, OPERANDS(waiting, element)));
    b->is_cold = false;
    emit_enter(b, after);
}

static BuiltinId sole_extreme(const Fold *fold)
{
    return seeks_extreme(fold) && !fold->expr->fold.initial ? fold->expr->fold.op.builtin : BI_NONE;
}

Sum begin_sum(Builder *b)
{
    Sum outer = b->sum;
    b->sum = (Sum){.others = add_variable(b, emit_word(b, SETL_OM))};
    return outer;
}

Inst *with_others(Builder *b, Inst *total)
{
    Inst *others = emit_get(b, b->sum.others);
    uint32_t whole = add_variable(b, total);
    Block *after = new_block(b);
    emit_require(b, emit_test(b, BI_IS_OM, others), false, after);
    emit_require(b, emit_test(b, BI_IS_INTEGER, total), true, after);
    emit_set(b, whole, emit_builtin(b, BI_ADD, 0, OPERANDS(total, others)));
    emit_enter(b, after);
    return emit_get(b, whole);
}

static void end_sum(Builder *b, const Fold *fold, Sum outer)
{
    if (b->sum.has_plan)
        emit_set(b, fold->total, with_others(b, emit_get(b, fold->total)));
    b->sum = outer;
}

static bool is_sum(const Fold *fold)
{
    return fold->expr->fold.op.builtin == BI_ADD;
}

static void fold_former(Builder *b, Fold *fold)
{
    Block *after = new_block(b);
    Sum outer = begin_sum(b);
    note_rewrite_at(b->module, REWRITE_FOLD_STREAM, fold->expr->span);
    fold->put_off = add_variable(b, emit_word(b, SETL_OM));
    build_each_formed(b, fold->expr->fold.collection,
                      is_sum(fold) || seeks_extreme(fold) ? fold->expr : NULL, fold_or_put_off,
                      fold);
    Inst *waiting = emit_get(b, fold->put_off);
    emit_require(b, emit_test(b, BI_IS_OM, waiting), false, after);
    b->is_cold = true;
    if (!fold->expr->fold.initial)
        emit_set(b, fold->is_started,
                 emit_test(b, BI_NOT, emit_test(b, BI_IS_OM, emit_get(b, fold->total))));
    build_each(b, emit_builtin(b, BI_TRIM, fold->site, 1, &waiting), fold->site, fold_element,
               fold);
    b->is_cold = false;
    emit_enter(b, after);
    end_sum(b, fold, outer);
}

static bool can_fuse(const Builder *b, const Fold *fold)
{
    const Expr *initial = fold->expr->fold.initial;
    Expr *source = fold->expr->fold.collection;
    if (!b->module->options.optimise || !fold->families || source->kind != EXPR_FORMER)
        return false;
    return former_is_a_stream(source) &&
           !(initial && is_read_late(initial) && expr_may_change(source, initial->variable));
}

static void start_with_initial(Builder *b, const Fold *fold, bool is_late)
{
    const Expr *initial = fold->expr->fold.initial;
    if (initial && is_read_late(initial) == is_late)
        emit_set(b, fold->total, build_expr(b, initial));
}

static void fold_collection(Builder *b, Fold *fold, Inst *collection)
{
    const Expr *expr = fold->expr;
    build_each(b, collection, SITE(b, expr->span, expr->fold.collection), fold_element, fold);
}

static bool may_have_index(const Builder *b, const Expr *source)
{
    return may_repeat(b) && !is_always_short(b->planner, source) &&
           !is_made_each_round(b->scope, source) &&
           (source->kind == EXPR_VARIABLE || is_selection_expr(source) ||
            is_lasting_algebra(b->planner, b->scope, source, true));
}

/* Goes to `after` with the index's answer, or else goes on at `scan`. */
static void take_answer(Builder *b, const Fold *fold, const Expr *source, Inst *found, Block *scan,
                        Block *after)
{
    ir_remark(b->module, fold->expr->span, "once scans have paid for an index, this asks that");
    if (source->kind == EXPR_VARIABLE)
        emit_followed(b, source->variable);
    emit_require(b, emit_test(b, BI_IS_OM, found), false, scan);
    emit_set(b, fold->total, found);
    ir_jump(b->block, after);
    b->block = scan;
}

static void ask_index(Builder *b, const Fold *fold, const Expr *source, Inst *container, View view,
                      Block *after)
{
    if (!may_have_index(b, source))
        return;
    note_rewrite_at(b->module, REWRITE_INDEX_EXTREME, fold->expr->span);
    Block *scan = new_block(b);
    emit_require_large(b, container, scan);
    Inst *is_greatest = emit_word(b, setl_boolean(sole_extreme(fold) == BI_MAX));
    Inst *found = emit_builtin(b, BI_EXTREME, fold->site,
                               OPERANDS(container, ir_small(b->module, view), is_greatest));
    take_answer(b, fold, source, found, scan, after);
}

/* One that is replaced in every round would never have an index. */
static bool may_keep_total(const Builder *b, const Fold *fold)
{
    const Expr *source = fold->expr->fold.collection;
    return is_sum(fold) && !fold->expr->fold.initial && source->kind == EXPR_VARIABLE &&
           may_have_index(b, source) &&
           !(b->scope && is_replaced_in(&b->scope->nest->changes, source->variable));
}

/* A shorter sum takes little longer than asking. */
static void find_total(Builder *b, Fold *fold)
{
    enum { LONG_SUM = 1024 };
    const Expr *source = fold->expr->fold.collection;
    note_rewrite_at(b->module, REWRITE_INDEX_TOTAL, fold->expr->span);
    Block *scan = new_block(b), *after = new_block(b);
    Inst *container = build_expr(b, source);
    emit_require_size(b, container, LONG_SUM, scan);
    take_answer(b, fold, source, emit_builtin(b, BI_TOTAL, fold->site, 1, &container), scan, after);
    fold_collection(b, fold, container);
    emit_enter(b, after);
}

static Inst *build_extreme_source(Builder *b, const Fold *fold, Block *after)
{
    const Expr *source = fold->expr->fold.collection;
    if (source->kind == EXPR_FORMER)
        return build_former(b, source, fold->expr);
    if (!is_unary(source, BI_DOMAIN) && !is_unary(source, BI_RANGE))
        return build_enough_of(b, source, WANTS_ALL);
    Expr *operand = operand_of(source, 0);
    Inst *map = build_expr(b, operand);
    ask_index(b, fold, operand, map, is_unary(source, BI_DOMAIN) ? VIEW_DOMAIN : VIEW_RANGE, after);
    uint32_t site = SITE(b, source->span, operand);
    if (is_unary(source, BI_DOMAIN))
        return emit_builtin(b, BI_DOMAIN, site, 1, &map);
    Inst *is_greatest = ir_word(b->module, setl_boolean(sole_extreme(fold) != BI_MIN));
    return emit_builtin(b, BI_RANGE_END, site, OPERANDS(map, is_greatest));
}

/* A set finds its first member quickly by itself, but not its last. */
static void find_extreme(Builder *b, Fold *fold)
{
    Block *unranked = new_block(b), *after = new_block(b);
    const Expr *source = fold->expr->fold.collection;
    BuiltinId end = sole_extreme(fold) == BI_MIN ? BI_ARB : BI_LAST_MEMBER;
    note_rewrite_at(b->module, REWRITE_FOLD_EXTREME, fold->expr->span);
    Inst *collection = build_extreme_source(b, fold, after);
    if (end == BI_LAST_MEMBER)
        ask_index(b, fold, source, collection, VIEW_MEMBERS, after);
    emit_require(b, emit_test(b, BI_IS_RANKED, collection), true, unranked);
    emit_set(b, fold->total, emit_builtin(b, end, fold->site, 1, &collection));
    emit_jump(b, after);
    b->block = unranked;
    if (end == BI_ARB)
        ask_index(b, fold, source, collection, VIEW_MEMBERS, after);
    fold_collection(b, fold, collection);
    emit_enter(b, after);
}

/* A set reorders its members and drops repeats, which only the extreme of integers cannot show. */
static bool can_unroll(const Builder *b, const Fold *fold)
{
    const Expr *source = fold->expr->fold.collection;
    bool is_set = source->kind == EXPR_SET && !source->list.refuses_om && seeks_extreme(fold);
    return b->module->options.optimise && (source->kind == EXPR_TUPLE || is_set) &&
           source->list.items.count > 0 && source->list.items.count <= MAX_UNROLLED;
}

static void fold_items(Builder *b, Fold *fold)
{
    const Expr *source = fold->expr->fold.collection;
    bool is_set = source->kind == EXPR_SET;
    size_t count = source->list.items.count;
    Inst *items[MAX_UNROLLED];
    for (size_t i = 0; i < count; i++)
        items[i] = build_expr(b, source->list.items.items[i]);
    start_with_initial(b, fold, true);

    Block *in_general = new_block(b), *after = new_block(b);
    if (is_set && fold->expr->fold.initial)
        emit_require(b, emit_test(b, BI_IS_INTEGER, emit_get(b, fold->total)), true, in_general);
    for (size_t i = is_set ? 0 : count - 1; i < count; i++)
        emit_require(b, emit_test(b, is_set ? BI_IS_INTEGER : BI_IS_OM, items[i]), is_set,
                     in_general);
    for (size_t i = 0; i < count; i++)
        fold_element(b, items[i], fold);
    emit_jump(b, after);
    b->block = in_general;
    bool was_cold = b->is_cold;
    b->is_cold |= !is_set;
    fold_collection(
        b, fold, emit(b, is_set ? IR_NEW_SET : IR_TUPLE, site_at(b, source->span), count, items));
    b->is_cold = was_cold;
    emit_enter(b, after);
}

/* Goes to `after` with the total if an index has been asked, or else goes on. */
static void fold_slice_by_index(Builder *b, Fold *fold, Block *after)
{
    Block *scan = new_block(b);
    Sum outer = begin_sum(b);
    Inst *items = ask_for_slice(b, fold->expr, scan);
    if (!items) {
        b->sum = outer;
        emit_enter(b, scan);
        return;
    }
    start_with_initial(b, fold, true);
    fold_collection(b, fold, items);
    end_sum(b, fold, outer);
    ir_jump(b->block, after);
    b->block = scan;
}

Inst *build_fold(Builder *b, const Expr *expr)
{
    const Expr *source = expr->fold.collection;
    Fold fold = {expr, site_at(b, expr->span), .families = families_of(expr->fold.op.builtin)};
    fold.total = add_variable(b, emit_word(b, SETL_OM));
    fold.is_started = add_variable(b, emit_word(b, setl_boolean(expr->fold.initial)));
    start_with_initial(b, &fold, false);
    Block *after = new_block(b);
    if (is_plain_slice(source) && (is_sum(&fold) || seeks_extreme(&fold)))
        fold_slice_by_index(b, &fold, after);
    if (can_fuse(b, &fold)) {
        start_with_initial(b, &fold, true);
        fold_former(b, &fold);
    } else if (source->kind == EXPR_RANGE && !source->range.is_set) {
        note_rewrite_at(b->module, REWRITE_FOLD_RANGE, expr->span);
        Progression range = build_progression(b, source);
        start_with_initial(b, &fold, true);
        build_each_integer(b, range, fold_element, &fold);
    } else if (can_unroll(b, &fold)) {
        note_rewrite_at(b->module, REWRITE_FOLD_UNROLLED, expr->span);
        fold_items(b, &fold);
    } else if (sole_extreme(&fold)) {
        find_extreme(b, &fold);
    } else if (may_keep_total(b, &fold)) {
        find_total(b, &fold);
    } else {
        bool is_picked = seeks_extreme(&fold) && source->kind == EXPR_FORMER &&
                         !is_invariant_collection(b, source);
        Inst *collection = is_picked ? build_former(b, source, expr) : build_expr(b, source);
        start_with_initial(b, &fold, true);
        fold_collection(b, &fold, collection);
    }
    emit_enter(b, after);
    return emit_get(b, fold.total);
}
