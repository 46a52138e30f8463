/* Loops and their iterators. Ranges, reversals and sets of subsets are walked, and never built. */
#include "codegen/builder/query.h"

static Block *begin_round(Builder *b, uint32_t site)
{
    Block *header = new_block(b);
    emit_enter(b, header);
    if (b->module->options.recoverable)
        emit(b, IR_POLL, site, 0, NULL);
    return header;
}

static void require_within(Builder *b, Progression range, Inst *counter, Block *spent)
{
    int64_t step;
    if (type_is_constant(range.step->type, &step) && step) {
        BuiltinId test = step > 0 ? BI_AT_MOST : BI_AT_LEAST;
        emit_require(b, emit_builtin(b, test, range.site, OPERANDS(counter, range.last)), true,
                     spent);
        return;
    }
    Block *within = new_block(b), *falling = new_block(b);
    Inst *zero = ir_small(b->module, 0);
    emit_require(b, emit_builtin(b, BI_GREATER_THAN, range.site, OPERANDS(range.step, zero)), true,
                 falling);
    emit_branch(b, emit_builtin(b, BI_AT_MOST, range.site, OPERANDS(counter, range.last)), within,
                spent);
    b->block = falling;
    emit_require(b, emit_builtin(b, BI_LESS_THAN, range.site, OPERANDS(range.step, zero)), true,
                 spent);
    emit_branch(b, emit_builtin(b, BI_AT_LEAST, range.site, OPERANDS(counter, range.last)), within,
                spent);
    b->block = within;
}

Walk walk_progression(Builder *b, Progression range, Block *spent)
{
    uint32_t counter = add_variable(b, range.first);
    Block *header = begin_round(b, range.site);
    emit_metered_step(b);
    Walk walk = {.element = emit_get(b, counter), .next = new_block(b)};
    walk.counter = walk.element;
    walk.end = range.last;
    require_within(b, range, walk.element, spent);

    Block *body = b->block;
    b->block = walk.next;
    emit_set(b, counter, emit_builtin(b, BI_ADD, range.site, OPERANDS(walk.element, range.step)));
    ir_jump(b->block, header);
    b->block = body;
    return walk;
}

/* `preparation` is BI_ITERABLE, BI_ENTRIES or BI_REVERSIBLE. */
Walk walk_collection(Builder *b, Inst *collection, BuiltinId preparation, uint32_t site,
                     Block *spent)
{
    Op op = preparation == BI_ENTRIES ? IR_ENTRY : IR_ITEM;
    Inst *iterable = emit_builtin(b, preparation, site, 1, &collection);
    Inst *extent = emit(b, IR_EXTENT, site, 1, &iterable);
    uint32_t variable = add_variable(b, extent);
    Block *header = begin_round(b, site);
    Inst *cursor = emit_get(b, variable);
    cursor->type = extent->type;
    emit_require(b, emit(b, IR_MORE, site, 1, &cursor), true, spent);
    /* An ITEM is at the extent less the cursor, so the last that is left is at the cursor less 1.
     */
    Walk walk = {.element =
                     preparation == BI_REVERSIBLE
                         ? emit(b, IR_ITEM, site, OPERANDS(iterable, cursor, emit_word(b, 1)))
                         : emit(b, op, site, OPERANDS(iterable, extent, cursor)),
                 .next = new_block(b)};
    walk.counter = cursor;
    if (op == IR_ENTRY)
        walk.key = emit_result(b, walk.element, 1);

    Block *body = b->block;
    b->block = walk.next;
    emit_set(b, variable, emit(b, IR_ADVANCE, site, OPERANDS(iterable, cursor)));
    ir_jump(b->block, header);
    b->block = body;
    return walk;
}

/* For `pow s` and `k npow s`. Each subset is made from the one before. */
static Walk walk_subsets(Builder *b, const Expr *source, Block *spent)
{
    ExprList arguments = source->call.arguments;
    Inst *operands[3];
    FOR_EACH (argument, arguments)
        operands[argument_at] = build_expr(b, argument);
    uint32_t site = site_of(b, source->span, arguments.count, arguments.items);
    uint32_t last = add_variable(b, emit_word(b, SETL_OM));
    Walk walk = {.next = new_block(b)};
    Block *header = begin_round(b, site);
    emit_metered_step(b);
    ir_jump(walk.next, header);
    operands[arguments.count] = emit_get(b, last);
    walk.element = emit_builtin(b, expr_applies(source, BI_POW) ? BI_NEXT_OF_POW : BI_NEXT_OF_NPOW,
                                site, arguments.count + 1, operands);
    emit_require(b, emit_builtin(b, BI_IS_OM, site, 1, &walk.element), false, spent);
    emit_set(b, last, walk.element);
    return walk;
}

/* For a call of a routine that has an opener, such as `read_csv`. */
static Walk walk_rows(Builder *b, const Expr *source, Block *spent)
{
    Expr opening = *source;
    opening.call.routine = source->call.routine->opener;
    Inst *reader = build_call(b, &opening);
    uint32_t site = site_at(b, source->span);
    Walk walk = {.next = new_block(b)};
    ir_jump(walk.next, begin_round(b, site));
    walk.element = emit(b, IR_CALL, site, 1, &reader);
    walk.element->callee = b->module->of_routine[source->call.routine->stepper->index];
    emit_require(b, emit_builtin(b, BI_IS_OM, site, 1, &walk.element), false, spent);
    return walk;
}

/* A search may end long before it has repaid building the domain, so it reads the map's own keys.
 */
Walk walk_keys(Builder *b, Inst *map, uint32_t site, Block *spent)
{
    if (!b->loops->is_search)
        return walk_collection(b, emit_builtin(b, BI_DOMAIN, site, 1, &map), BI_ITERABLE, site,
                               spent);
    note_rewrite_at(b->module, REWRITE_SEARCH_KEYS, ir_site_span(b->module, site));
    Inst *one = ir_small(b->module, 1), *count = emit_builtin(b, BI_DOMAIN_SIZE, site, 1, &map);
    Walk walk = walk_progression(b, (Progression){one, one, count, site}, spent);
    walk.element = emit_builtin(b, BI_KEY_AT, site, OPERANDS(map, walk.element));
    return walk;
}

Walk walk_images(Builder *b, Inst *map, uint32_t site, Block *spent)
{
    Walk walk = walk_keys(b, map, site, spent);
    walk.key = walk.element;
    walk.element = emit_builtin(b, BI_IMAGE, site, OPERANDS(map, walk.key));
    return walk;
}

static Walk walk_iterator(Builder *b, const Iterator *iterator, Block *spent)
{
    const Expr *source = iterator->collection;
    if (iterator->kind == ITERATE_MEMBERS && source->kind == EXPR_RANGE) {
        note_rewrite_at(b->module, REWRITE_WALK_RANGE, source->span);
        return walk_progression(b, build_progression(b, source), spent);
    }
    if (iterator->kind == ITERATE_MEMBERS && b->loops->is_search &&
        expr_applies(source, BI_DOMAIN)) {
        Expr *map = source->call.arguments.items[0];
        return walk_keys(b, build_expr(b, map), SITE(b, source->span, map), spent);
    }
    if (iterator->kind == ITERATE_MEMBERS &&
        (expr_applies(source, BI_POW) || expr_applies(source, BI_NPOW))) {
        note_rewrite_at(b->module, REWRITE_WALK_SUBSETS, source->span);
        return walk_subsets(b, source, spent);
    }
    if (iterator->kind == ITERATE_MEMBERS && expr_applies(source, BI_REVERSE)) {
        note_rewrite_at(b->module, REWRITE_WALK_BACKWARDS, source->span);
        Expr *sequence = source->call.arguments.items[0];
        return walk_collection(b, build_expr(b, sequence), BI_REVERSIBLE,
                               SITE(b, source->span, sequence), spent);
    }
    if (iterator->kind == ITERATE_MEMBERS && source->kind == EXPR_CALL &&
        source->call.routine->opener)
        return walk_rows(b, source, spent);
    Inst *collection = build_collection(b, source);
    uint32_t site = SITE(b, iterator->span, source);
    if (iterator->kind == ITERATE_IMAGES)
        return walk_images(b, collection, site, spent);
    return walk_collection(
        b, collection, iterator->kind == ITERATE_MEMBERS ? BI_ITERABLE : BI_ENTRIES, site, spent);
}

static void store_iterated(Builder *b, const Iterator *iterator, Inst *element, Inst *key)
{
    if (iterator->key)
        build_store(b, iterator->key, key);
    build_store(b, iterator->target, element);
}

void clear_targets(Builder *b, const Iterator *iterator)
{
    store_iterated(b, iterator, emit_word(b, SETL_OM), emit_word(b, SETL_OM));
}

/* What an iterator does when it has run out. */
static Block *clear_and_go(Builder *b, const Iterator *iterator, Block *outer)
{
    Block *resumed = b->block, *spent = new_block(b);
    b->block = spent;
    clear_targets(b, iterator);
    ir_jump(b->block, outer);
    b->block = resumed;
    return spent;
}

/* What a level that has run out does before it goes to `outer`. */
static Block *after_level(Builder *b, const Run *run, int number, Block *outer)
{
    const LevelCode *level = &run->levels[number];
    if (!run->counts_scans && !(run->untried >> number & 1))
        return outer;
    Block *resumed = b->block, *after = new_block(b);
    b->block = after;
    if (run->untried >> number & 1)
        emit_set(b, level->has_run, emit_word(b, SETL_TRUE));
    if (run->counts_scans)
        emit_builtin(b, BI_SCANNED, level->site, OPERANDS(emit_get(b, level->rounds)));
    ir_jump(b->block, outer);
    b->block = resumed;
    return after;
}

static void begin_run(Builder *b, Run *run)
{
    if (!b->planner || b->depth >= PLANNED_DEPTH_MAX)
        return;
    run->nest = nest_new(b->planner, run->query, b->depth++);
    run->counts_scans = b->module->options.counts_scans && run->nest->conjuncts.count;
    prepare_moves(b, run);
}

static void build_test(Builder *b, const Expr *condition, bool goes_on, Block *otherwise)
{
    if (!condition)
        return;
    Block *next = new_block(b);
    build_condition(b, condition, goes_on ? next : otherwise, goes_on ? otherwise : next);
    b->block = next;
}

/* What is the same in every round of a loop, however its last iterator is walked. */
typedef struct {
    Run *run;
    LoopExits *exits;
    BodyBuilder *body;
    void *context;
} Rounds;

static void build_rounds(Builder *b, const Rounds *rounds, Block *next, uint32_t site)
{
    const Loop *loop = rounds->run->query->loop;
    Block *step = new_block(b), *term = rounds->run->term;
    rounds->run->moved = 0;
    rounds->exits->run = rounds->run;
    rounds->exits->next = loop->continue_steps ? step : next;
    build_test(b, loop->filter, true, next);
    build_statements(b, loop->doing);
    build_test(b, loop->while_test, true, term);
    rounds->body(b, rounds->context);
    emit_enter(b, step);
    build_statements(b, loop->step);
    build_test(b, loop->until_test, false, term);
    ir_jump(b->block, next);
    b->block->last->site = site; /* so that Ctrl-C finds a place even in a loop that does nothing */
}

static void take_element(Builder *b, const Run *run, const Iterator *iterator,
                         const LevelCode *level)
{
    if (run->counts_scans && level->site)
        emit_set(b, level->rounds,
                 emit_builtin(b, BI_ADD, 0,
                              OPERANDS(emit_get(b, level->rounds), ir_small(b->module, 1))));
    store_iterated(b, iterator, level->walk.element, level->walk.key);
}

/* Candidates may have rounds of their own, so that a scan is the very loop that was written. */
static Walk walk_planned(Builder *b, const Rounds *rounds, const Scope *scope, Block *spent)
{
    LevelCode *level = &rounds->run->levels[scope->level];
    const Lookup *lookup = level->lookup;
    Answer answer = emit_answer(b, lookup, spent);
    if (rounds->run->query->loop == b->narrowing.loop) {
        ir_jump(answer.scan, b->narrowing.unanswered);
        return walk_candidates(b, lookup, answer);
    }
    if (!lookup->has_own_rounds)
        return walk_either(b, lookup, answer);
    level->walk = walk_candidates(b, lookup, answer);
    level->lookup = NULL;
    b->scope = scope;
    take_element(b, rounds->run, iterator_of(&lookup->plan), level);
    build_rounds(b, rounds, level->walk.next, 0);
    if (answer.few) {
        Answer few = answer;
        few.scan = answer.few;
        level->walk = walk_whole(b, lookup, few, spent);
        take_element(b, rounds->run, iterator_of(&lookup->plan), level);
        build_rounds(b, rounds, level->walk.next, 0);
    }
    level->lookup = lookup;
    return walk_whole(b, lookup, answer, spent);
}

/* Gives the block that asks for the next element. When there is none, control goes to `outer`. */
static Block *start_level(Builder *b, const Rounds *rounds, int number, Block *outer)
{
    Run *run = rounds->run;
    const Iterator *iterator = &run->query->loop->iterators.items[number];
    bool is_planned = run->nest && run->nest->level_count;
    const Scope *scope =
        is_planned || (run->nest && !number) ? begin_scope(b, run->nest, number) : b->scope;
    LevelCode unplanned = {0}, *level = is_planned ? &run->levels[number] : &unplanned;
    if (is_planned) {
        level->lookup = prepare_lookup(b, scope);
        level->site = run->counts_scans ? site_at(b, iterator->span) : 0;
        level->rounds = run->counts_scans ? add_variable(b, ir_small(b->module, 0)) : 0;
        outer = after_level(b, run, number, outer);
    }
    if (!level->lookup && run->query->loop == b->narrowing.loop)
        emit_jump(b, b->narrowing.unanswered);
    Block *spent = clear_and_go(b, iterator, outer);
    level->walk =
        level->lookup ? walk_planned(b, rounds, scope, spent) : walk_iterator(b, iterator, spent);
    b->scope = scope;
    take_element(b, run, iterator, level);
    return level->walk.next;
}

void build_loop(Builder *b, const Query *query, BodyBuilder *body, void *context)
{
    const Loop *loop = query->loop;
    Block *term = new_block(b), *next = term;
    Run run = {query, .term = term};
    LoopExits exits = {loop, term, NULL, b->loops, .is_search = query->condition != NULL};
    Rounds rounds = {&run, &exits, body, context};
    b->loops = &exits;
    Span span = b->statement;
    const Scope *around = b->scope;
    build_statements(b, loop->init);
    begin_run(b, &run);
    for (uint32_t i = 0; i < loop->iterators.count; i++)
        next = start_level(b, &rounds, (int)i, next);
    if (run.nest && !loop->iterators.count)
        b->scope = begin_scope(b, run.nest, 0);
    const Expr *test = loop->while_test ? loop->while_test : loop->until_test;
    uint32_t site = loop->iterators.count ? 0 : site_at(b, test ? test->span : span);
    if (!loop->iterators.count) {
        next = begin_round(b, site);
        emit_metered_step(b);
    }
    build_rounds(b, &rounds, next, site);
    b->loops = exits.outer;

    b->scope = around;
    b->depth -= run.nest != NULL;
    b->block = term;
    if (!b->loops)
        follow_updates(b);
    build_statements(b, loop->term);
}

void build_bare_loop(Builder *b, const Iterator *iterator, BodyBuilder *body, void *context)
{
    Block *after = new_block(b);
    LoopExits exits = {.outer = b->loops, .is_search = true};
    b->loops = &exits;
    Walk walk = walk_iterator(b, iterator, clear_and_go(b, iterator, after));
    if (body) {
        store_iterated(b, iterator, walk.element, walk.key);
        body(b, context);
    }
    ir_jump(b->block, body ? walk.next : after);
    b->loops = exits.outer;
    b->block = after;
}

static void finish_walk(Builder *b, Walk walk, Block *after, ElementBuilder *body, void *context)
{
    body(b, walk.element, context);
    ir_jump(b->block, walk.next);
    b->block = after;
}

void build_each(Builder *b, Inst *collection, uint32_t site, ElementBuilder *body, void *context)
{
    Block *after = new_block(b);
    finish_walk(b, walk_collection(b, collection, BI_ITERABLE, site, after), after, body, context);
}

void build_each_integer(Builder *b, Progression range, ElementBuilder *body, void *context)
{
    Block *after = new_block(b);
    finish_walk(b, walk_progression(b, range, after), after, body, context);
}
