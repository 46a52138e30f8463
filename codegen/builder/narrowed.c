/* The walks of a level that has a plan: over its candidates, over its whole source, or over
 * whichever of them it is given. */
#include "codegen/builder/query.h"

/* A tuple's candidates are a tuple too, so that the loop keeps its types. */
static Inst *emit_original_key(Builder *b, const Lookup *lookup, Inst *key)
{
    uint32_t original = add_variable(b, key);
    Block *after = new_block(b);
    emit_require(b, emit_get(b, lookup->keeps_keys), false, after);
    Inst *positions = emit_get(b, lookup->positions);
    Inst *pick = emit_builtin(
        b, BI_QUERY_PICK, 0,
        OPERANDS(positions, key, ir_small(b->module, 1), ir_small(b->module, INT32_MAX)));
    pick->is_cold = true;
    emit_set(b, original, pick);
    emit_enter(b, after);
    return emit_get(b, original);
}

static Walk walk_view(Builder *b, const Plan *plan, Inst *container, Block *spent)
{
    const Iterator *iterator = iterator_of(plan);
    const Expr *written = iterator->collection, *source = plan->slice ? written : plan->source;
    uint32_t site = SITE(b, source == written ? iterator->span : written->span, source);
    if (iterator->kind == ITERATE_IMAGES)
        return walk_images(b, container, site, spent);
    if (plan->view == VIEW_DOMAIN)
        return walk_keys(b, container, site, spent);
    if (plan->view == VIEW_RANGE)
        container = emit_builtin(b, BI_RANGE, site, 1, &container);
    return walk_collection(b, container, plan->view == VIEW_ENTRIES ? BI_ENTRIES : BI_ITERABLE,
                           site, spent);
}

static Inst *emit_pick(Builder *b, Inst *positions, Inst *ordinal, Progression range)
{
    return emit_builtin(b, BI_QUERY_PICK, 0, OPERANDS(positions, ordinal, range.first, range.last));
}

Walk walk_candidates(Builder *b, const Lookup *lookup, Answer answer)
{
    if (lookup->plan.view == VIEW_INTEGERS) {
        Inst *one = answer.range.step, *count = emit_builtin(b, BI_SIZE, 0, 1, &answer.found);
        Walk walk =
            walk_progression(b, (Progression){one, one, count, answer.range.site}, answer.spent);
        walk.element = emit_pick(b, answer.found, walk.element, answer.range);
        return walk;
    }
    Walk walk = walk_view(b, &lookup->plan, answer.found, answer.spent);
    if (lookup->plan.view == VIEW_ENTRIES)
        walk.key = emit_original_key(b, lookup, walk.key);
    return walk;
}

static Inst *build_whole(Builder *b, const Plan *plan, Answer answer)
{
    return plan->slice ? build_expr(b, plan->slice) : answer.source;
}

Walk walk_whole(Builder *b, const Lookup *lookup, Answer answer, Block *spent)
{
    b->block = answer.scan;
    return lookup->plan.view == VIEW_INTEGERS
               ? walk_progression(b, answer.range, spent)
               : walk_view(b, &lookup->plan, build_whole(b, &lookup->plan, answer), spent);
}

/* The loop runs once over the whole range, or else over nothing and then over each candidate. */
static Walk walk_either_range(Builder *b, Answer answer)
{
    Progression range = answer.range;
    Inst *one = range.step;
    Block *stretch = new_block(b), *more = new_block(b);
    uint32_t picks = add_variable(b, answer.found), ordinal = add_variable(b, one);
    uint32_t first = add_variable(b, range.first);
    uint32_t last = add_variable(b, emit_builtin(b, BI_SUBTRACT, 0, OPERANDS(range.first, one)));
    ir_jump(b->block, stretch);

    b->block = answer.scan;
    emit_set(b, picks, emit_word(b, SETL_OM));
    emit_set(b, ordinal, one);
    emit_set(b, first, range.first);
    emit_set(b, last, range.last);
    ir_jump(b->block, stretch);

    b->block = more;
    Inst *found = emit_get(b, picks);
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &found), false, answer.spent);
    Inst *next = emit_get(b, ordinal), *count = emit_builtin(b, BI_SIZE, 0, 1, &found);
    emit_require(b, emit_builtin(b, BI_AT_MOST, 0, OPERANDS(next, count)), true, answer.spent);
    Inst *pick = emit_pick(b, found, next, range);
    emit_set(b, ordinal, emit_builtin(b, BI_ADD, 0, OPERANDS(next, one)));
    emit_set(b, first, pick);
    emit_set(b, last, pick);
    emit_enter(b, stretch);
    return walk_progression(
        b, (Progression){emit_get(b, first), one, emit_get(b, last), range.site}, more);
}

Walk walk_either(Builder *b, const Lookup *lookup, Answer answer)
{
    if (lookup->plan.view == VIEW_INTEGERS)
        return walk_either_range(b, answer);
    Block *after = new_block(b);
    uint32_t walked = add_variable(b, answer.found);
    ir_jump(b->block, after);
    b->block = answer.scan;
    emit_set(b, walked, build_whole(b, &lookup->plan, answer));
    emit_enter(b, after);
    answer.found = emit_get(b, walked);
    return walk_candidates(b, lookup, answer);
}
