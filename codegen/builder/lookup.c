/* Lets an index narrow what an iterator walks. planner/plan.h says when that is valid. */
#include "codegen/builder/query.h"
#include "runtime/value/watch.h"

enum { QUOTED_MAX = 40 };

static const char *quoted(IrModule *module, Span span)
{
    const char *text = module->program->sources->all.items[span.source]->text + span.begin;
    int length = (int)(span.end - span.begin);
    const char *newline = memchr(text, '\n', (size_t)length);
    int shown = newline ? (int)(newline - text) : length;
    while (shown > QUOTED_MAX || (shown < length && (text[shown] & 0xc0) == 0x80))
        shown--;
    return arena_format(module->arena, "`%.*s%s`", shown, text, shown < length ? "..." : "");
}

static const char *list_checks(IrModule *module, const Plan *plan, CheckKind kind)
{
    const char *text = "";
    FOR_EACH (check, plan->checks)
        if (check.kind == kind && check.level == plan->level)
            text = arena_format(module->arena, "%s%s%s", text, *text ? " and " : "",
                                quoted(module, check.expr->span));
    return text;
}

static const char *plan_text(IrModule *module, const Lookup *lookup)
{
    static const char *const seeks[] = {[SEEK_EQUAL] = "looks up",
                                        [SEEK_BETWEEN] = "walks a stretch of the order of",
                                        [SEEK_LEAST] = "finds the least",
                                        [SEEK_GREATEST] = "finds the greatest"};
    const Plan *plan = &lookup->plan;
    Arena *arena = module->arena;
    const char *text = "once scans have paid for an index, this iterator";
    if (plan->key_count)
        text = arena_format(arena, "%s %s %s%s", text, seeks[plan->seek],
                            list_checks(module, plan, CHECK_KEY), plan->has_guard ? ", and" : "");
    if (plan->has_guard)
        text = arena_format(arena, "%s skips the members ruled out by %s", text,
                            list_checks(module, plan, CHECK_TEST));
    FOR_EACH (import, lookup->feeder.imports)
        if (import.is_captured && import.variable->name)
            text = arena_format(arena,
                                import.is_read_whole ? "%s; the index lasts until `%s` changes"
                                                     : "%s; the index follows changes to `%s`",
                                text, import.variable->name);
    return text;
}

static void explain_level(Builder *b, const Lookup *lookup)
{
    const Plan *plan = &lookup->plan;
    IrModule *module = b->module;
    Span span = plan->nest->levels[plan->level].iterator->span;
    if (b->feeder || !module->options.explain)
        return;
    if (!plan->refusal)
        ir_remark(module, span, plan_text(module, lookup));
    else if (b->scope)
        ir_remark(module, span,
                  arena_format(module->arena, "this iterator scans each time, since %s%s%s",
                               plan->refused.end ? quoted(module, plan->refused) : "",
                               plan->refused.end ? " " : "", plan->refusal));
}

/* Why the index would not outlast one query, or NULL. */
static const char *weigh_captures(const Builder *b, Lookup *lookup)
{
    const Plan *plan = &lookup->plan;
    uint32_t count = 0, followed = 0;
    FOR_EACH (import, lookup->feeder.imports) {
        if (!import.is_captured)
            continue;
        count++;
        followed += !import.is_read_whole;
        if (!import.is_read_whole && !lookup->anchor)
            lookup->anchor = import.variable;
        if (import.is_read_whole && b->scope && writes_within(b->scope, import.variable))
            return arena_format(b->module->arena, "an index would not survive changes to `%s`",
                                import.variable->name ? import.variable->name : "a temporary");
    }
    bool has_probe = plan->key_count && plan->seek <= SEEK_BETWEEN;
    bool restarts =
        b->scope && !b->scope->nest->query->loop->iterators.count && plan->nest->query->condition;
    if (count > CAPTURES_MAX)
        return "its conditions read too many variables";
    if (plan->view == VIEW_INTEGERS && (!lookup->anchor || !(plan->key_count || restarts)))
        return "no key subscripts a container";
    if (!has_probe && !b->scope &&
        (followed < count || !(followed || plan->has_constant_key || plan->key_count)))
        return "it is unlikely to be asked twice";
    return NULL;
}

/* Each plan adds a function, so a program that has had many gets only the likeliest to pay. */
static bool is_over_budget(const Builder *b, const Plan *plan)
{
    enum { FREE_PLANS = 200 };
    bool is_in_statement = b->scope && b->scope->nest->query->body.count;
    return b->planner->serial >= FREE_PLANS && !is_in_statement &&
           !(plan->seek == SEEK_EQUAL && plan->key_count);
}

const Lookup *prepare_lookup(Builder *b, const Scope *scope)
{
    const Nest *nest = scope->nest;
    bool runs_once = !b->scope && b->routine == b->module->program->main && !b->feeder;
    if (runs_once || !nest->level_count || !(nest->conjuncts.count || nest->query->extreme))
        return NULL;
    Lookup *lookup = NEW(b->module->scratch, Lookup);
    Plan *plan = &lookup->plan;
    *plan = plan_level(nest, scope->level, b->scope);
    if (!plan->refusal && is_over_budget(b, plan))
        plan->refusal = "the program has used up its budget of plans";
    if (!plan->refusal) {
        build_feeder(b, scope, plan, &lookup->feeder);
        plan->refusal = weigh_captures(b, lookup);
        plan->refused = (Span){0};
    }
    explain_level(b, lookup);
    if (plan->refusal)
        return NULL;
    note_rewrite_at(b->module,
                    !plan->key_count             ? REWRITE_SIEVE
                    : plan->seek == SEEK_EQUAL   ? REWRITE_LOOK_UP
                    : plan->seek == SEEK_BETWEEN ? REWRITE_WALK_BOUNDS
                                                 : REWRITE_SEEK_EXTREME,
                    nest->levels[scope->level].iterator->span);
    lookup->account = add_variable(b, emit_word(b, SETL_OM));
    lookup->positions = add_variable(b, emit_word(b, SETL_OM));
    lookup->keeps_keys = add_variable(b, emit_word(b, SETL_TRUE));
    return lookup;
}

static void require_many(Builder *b, Inst *count, int64_t least, Block *otherwise)
{
    emit_require(b, emit_builtin(b, BI_AT_LEAST, 0, OPERANDS(count, ir_small(b->module, least))),
                 true, otherwise);
}

void emit_require_large(Builder *b, Inst *container, Block *otherwise)
{
    static const BuiltinId kinds[] = {BI_IS_SET, BI_IS_TUPLE};
    Block *large = new_block(b);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        Block *other = new_block(b);
        emit_require(b, emit_builtin(b, kinds[i], 0, 1, &container), true, other);
        require_many(b, emit_builtin(b, BI_SIZE, 0, 1, &container), INDEXED_SIZE_MIN, otherwise);
        ir_jump(b->block, large);
        b->block = other;
    }
    ir_jump(b->block, otherwise);
    b->block = large;
}

static Inst *emit_query(Builder *b, const Lookup *lookup, Inst *source, Progression range)
{
    const Plan *plan = &lookup->plan;
    QueryPlan encoded = {++b->planner->serial, plan->view, plan->seek, .needs = plan->needs};
    Inst *operands[4 + CAPTURES_MAX] = {NULL, source, range.first, range.last};
    FOR_EACH (import, lookup->feeder.imports) {
        if (!import.is_captured)
            continue;
        encoded.reads[encoded.capture_count] = import.is_read_whole ? 0 : import.reads;
        operands[4 + encoded.capture_count++] = emit_read(b, import.variable);
    }
    operands[0] = ir_string(b->module, (const char *)&encoded, sizeof encoded);
    return emit_builtin(b, BI_QUERY, range.site, 4 + encoded.capture_count, operands);
}

static Inst *emit_feeding(Builder *b, const Feeder *feeder, Inst *index, Inst *source,
                          uint32_t site)
{
    Inst **operands = NEW_ARRAY(b->module->scratch, Inst *, feeder->function->parameters.count);
    operands[0] = index;
    operands[1] = source;
    FOR_EACH (import, feeder->imports) {
        if (!import.is_parameter)
            continue;
        operands[import.parameter] =
            import.variable ? emit_read(b, import.variable) : emit_get(b, import.memo);
        if (import.is_captured && !import.is_read_whole)
            emit_followed(b, import.variable);
    }
    Inst *trial = emit(b, IR_TRIAL, site, feeder->function->parameters.count, operands);
    trial->callee = feeder->function;
    return trial;
}

/* Gives the candidates, or else goes to `scan`. */
static Inst *emit_candidates(Builder *b, const Lookup *lookup, Inst *source, Progression range,
                             Block *scan)
{
    const Plan *plan = &lookup->plan;
    const Nest *nest = plan->nest;
    Inst *index = emit_query(b, lookup, source, range);
    emit_set(b, lookup->account, index);
    emit_require(b, emit_builtin(b, BI_IS_INTEGER, 0, 1, &index), false, scan);
    if (plan->source && plan->source->kind == EXPR_VARIABLE)
        emit_followed(b, plan->source->variable);
    Inst *verdict = emit_feeding(b, &lookup->feeder, index, source, range.site);
    if (plan->view == VIEW_ENTRIES) {
        Inst *positions = emit_builtin(b, BI_QUERY_POSITIONS, 0, 1, &index);
        emit_set(b, lookup->positions, positions);
        emit_set(b, lookup->keeps_keys, emit_builtin(b, BI_IS_OM, 0, 1, &positions));
    }
    Inst *found = emit_builtin(b, BI_QUERY_RESULT, range.site,
                               OPERANDS(index, source, ir_small(b->module, plan->view), verdict));
    /* The next level would have run out, had any member been looked at. */
    if (plan->level + 1 < nest->level_count) {
        Block *after = new_block(b);
        emit_require(b, verdict, true, after);
        clear_targets(b, nest->levels[plan->level + 1].iterator);
        emit_enter(b, after);
    }
    return found;
}

Inst *emit_narrowed(Builder *b, const Lookup *lookup, Inst *source)
{
    const Plan *plan = &lookup->plan;
    if (b->feeder)
        feeder_note_lookup(b, plan, source);
    Inst *om = emit_word(b, SETL_OM);
    Progression none = {om, om, om, site_at(b, plan->nest->levels[plan->level].iterator->span)};
    uint32_t walked = add_variable(b, source);
    Block *after = new_block(b);
    emit_require_large(b, source, after);
    emit_set(b, walked, emit_candidates(b, lookup, source, none, after));
    emit_enter(b, after);
    return emit_get(b, walked);
}

/* A tuple's candidates are a tuple too, so that the loop keeps its types. */
Inst *emit_original_key(Builder *b, const Lookup *lookup, Inst *key)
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

/* The loop runs once over the whole range, or else over nothing and then over each candidate. */
Walk walk_narrowed_range(Builder *b, const Lookup *lookup, Progression range, Block *spent)
{
    Inst *one = range.step;
    uint32_t picks = add_variable(b, emit_word(b, SETL_OM));
    uint32_t ordinal = add_variable(b, ir_small(b->module, 0));
    uint32_t first = add_variable(b, range.first), last = add_variable(b, range.last);
    Block *stretch = new_block(b), *more = new_block(b);
    require_many(b, emit_builtin(b, BI_SUBTRACT, 0, OPERANDS(range.last, range.first)),
                 INDEXED_SIZE_MIN - 1, stretch);
    Inst *found = emit_candidates(b, lookup, emit_read(b, lookup->anchor), range, stretch);
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &found), false, stretch);
    emit_set(b, picks, found);
    emit_set(b, last, emit_builtin(b, BI_SUBTRACT, 0, OPERANDS(range.first, one)));
    ir_jump(b->block, stretch);

    b->block = more;
    found = emit_get(b, picks);
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &found), false, spent);
    Inst *done = emit_get(b, ordinal), *count = emit_builtin(b, BI_SIZE, 0, 1, &found);
    emit_require(b, emit_builtin(b, BI_LESS_THAN, 0, OPERANDS(done, count)), true, spent);
    Inst *next = emit_builtin(b, BI_ADD, 0, OPERANDS(done, one));
    Inst *pick = emit_builtin(b, BI_QUERY_PICK, 0, OPERANDS(found, next, range.first, range.last));
    emit_set(b, ordinal, next);
    emit_set(b, first, pick);
    emit_set(b, last, pick);
    emit_enter(b, stretch);
    return walk_progression(
        b, (Progression){emit_get(b, first), one, emit_get(b, last), range.site}, more);
}

static void emit_refund(Builder *b, const LevelCode *level)
{
    Block *after = new_block(b);
    Inst *account = emit_get(b, level->lookup->account);
    Inst *end = level->walk.end ? level->walk.end : emit_word(b, SETL_OM);
    emit_require(b, emit_builtin(b, BI_IS_INTEGER, 0, 1, &account), true, after);
    emit_builtin(b, BI_QUERY_STOPPED, 0, OPERANDS(account, level->walk.counter, end));
    emit_enter(b, after);
}

void emit_leaving_levels(Builder *b, const Run *run, int first)
{
    for (int i = first; run && run->nest && i < run->nest->level_count; i++) {
        const LevelCode *level = &run->levels[i];
        if (level->lookup)
            emit_refund(b, level);
        if (run->counts_scans)
            emit_builtin(b, BI_SCANNED, level->site, OPERANDS(emit_get(b, level->rounds)));
    }
}

bool minds_leaving(const Run *run)
{
    for (int i = 0; run->nest && i < run->nest->level_count; i++)
        if (run->levels[i].lookup || run->counts_scans)
            return true;
    return false;
}
