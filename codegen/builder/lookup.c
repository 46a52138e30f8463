/* Lets an index narrow what an iterator walks. planner/plan.h says when that is valid. */
#include "codegen/builder/query.h"
#include "runtime/value/watch.h"

enum { QUOTED_MAX = 40, FREE_PLANS = 200 };

/* Can all that the feeder does for a look-up be done without a trial? */
static bool can_ask(const Plan *plan)
{
    for (int level = plan->level + 1; level < plan->nest->level_count; level++)
        if (plan->deeper[level].when == TRY_AT_LOOKUP)
            return false;
    FOR_EACH (check, plan->checks)
        if (check.level == NO_LEVEL &&
            (check.kind == CHECK_LEAF || !can_guard(check.expr) ||
             (check.kind == CHECK_TEST && !descriptor_of(binary_of(check.expr))->holds_if)))
            return false;
    return true;
}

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
    if (plan->counting)
        text = arena_format(arena, "%s; it counts the members without a walk", text);
    if (plan->own_key && can_ask(plan))
        text = arena_format(arena, "%s; the set may answer by itself, with no index", text);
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
    Span span = iterator_of(plan)->span;
    if (b->is_metered || !module->options.explain)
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
    bool is_in_statement = b->scope && b->scope->nest->query->body.count;
    return b->planner->serial >= FREE_PLANS && !is_in_statement &&
           !(plan->seek == SEEK_EQUAL && plan->key_count);
}

static bool is_brief(Planner *planner, const Expr *expr)
{
    if (!expr)
        return true;
    Facts facts = facts_of(planner, expr);
    return facts.is_pure && !facts.has_loop;
}

/* Only short rounds would notice sharing a loop with the candidates. A collection that one loop
 * makes may yet be fused with its consumer, which is worth more, unless sharing hides a counter. */
static bool deserves_own_rounds(const Builder *b, const Plan *plan)
{
    const Query *query = plan->nest->query;
    const Loop *loop = query->loop;
    return plan->level == plan->nest->level_count - 1 && (query->element || query->condition) &&
           !loop->doing.count && !loop->step.count && !loop->while_test && !loop->until_test &&
           (!query->is_collected || plan->view == VIEW_ENTRIES || plan->view == VIEW_INTEGERS) &&
           !b->is_metered && b->planner->serial < FREE_PLANS &&
           is_brief(b->planner, loop->filter) && is_brief(b->planner, query->element) &&
           is_brief(b->planner, query->condition);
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
    lookup->has_own_rounds = deserves_own_rounds(b, plan);
    lookup->most = add_variable(b, NULL);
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

/* A query that is being built. Its operands are those that QUERY_ASK and QUERY share. */
typedef struct {
    const Lookup *lookup;
    Inst *source;
    uint32_t site;
    Inst *operands[5 + CAPTURES_MAX + CONJUNCTS_MAX];
    size_t count;
    uint32_t found; /* a variable */
    Block *scan, *answered;
} Asking;

static void gather_operands(Builder *b, Asking *asking, Progression range)
{
    const Lookup *lookup = asking->lookup;
    const Plan *plan = &lookup->plan;
    QueryPlan encoded;
    memset(&encoded, 0, sizeof encoded); /* its padding becomes part of the program */
    encoded.serial = ++b->planner->serial;
    encoded.view = plan->view;
    encoded.seek = plan->seek;
    encoded.needs = plan->needs;
    encoded.own_key = can_ask(plan) ? plan->own_key : OWN_NONE;
    encoded.probe_count = probe_count_of(plan);
    encoded.weight = plan->weight;
    encoded.counting = plan->counting;
    memcpy(encoded.is_strict, plan->is_strict, sizeof encoded.is_strict);
    Inst *first[] = {NULL, asking->source, range.first, range.last,
                     plan->has_instalments ? emit_get(b, lookup->most) : emit_word(b, SETL_OM)};
    for (; asking->count < COUNT_OF(first); asking->count++)
        asking->operands[asking->count] = first[asking->count];
    FOR_EACH (import, lookup->feeder.imports) {
        if (!import.is_captured)
            continue;
        encoded.reads[encoded.capture_count++] = import.is_read_whole ? 0 : import.reads;
        asking->operands[asking->count++] = emit_read(b, import.variable);
    }
    asking->operands[0] = ir_string(b->module, (const char *)&encoded, sizeof encoded);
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
    }
    Inst *trial = emit(b, IR_TRIAL, site, feeder->function->parameters.count, operands);
    trial->callee = feeder->function;
    return trial;
}

static void emit_following(Builder *b, const Lookup *lookup)
{
    if (lookup->plan.source && lookup->plan.source->kind == EXPR_VARIABLE)
        emit_followed(b, lookup->plan.source->variable);
    FOR_EACH (import, lookup->feeder.imports)
        if (import.is_captured && !import.is_read_whole)
            emit_followed(b, import.variable);
}

/* Where a scan would end at its first member, nothing is quicker. */
static bool ends_scan_at_once(const Plan *plan, const Expr *test)
{
    unsigned untried = 0;
    return plan->nest->conjuncts.items[0].expr == test &&
           level_deciding(plan->nest, 0, &untried) < plan->level;
}

/* Goes on if there is no answer. */
static void ask_without_trial(Builder *b, Asking *asking)
{
    const Plan *plan = &asking->lookup->plan;
    Block *unanswered = new_block(b);
    Inst **probes = asking->operands + asking->count;
    probes[0] = probes[1] = emit_word(b, SETL_ABSENT);
    FOR_EACH (check, plan->checks) {
        if (check.level != NO_LEVEL)
            continue;
        Inst *value = build_guarded(b, check.expr, unanswered);
        if (check.kind == CHECK_KEY)
            probes[check.part] = value;
        else
            emit_require(b, value, check.wanted,
                         ends_scan_at_once(plan, check.expr) ? asking->scan : unanswered);
    }
    Inst *found = emit_builtin(b, BI_QUERY_ASK, asking->site, asking->count + probe_count_of(plan),
                               asking->operands);
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &found), false, unanswered);
    emit_set(b, asking->found, found);
    ir_jump(b->block, asking->answered);
    b->block = unanswered;
}

static void ask_on_trial(Builder *b, const Asking *asking)
{
    const Lookup *lookup = asking->lookup;
    Inst *index = emit_builtin(b, BI_QUERY, asking->site, asking->count, asking->operands);
    emit_set(b, lookup->account, index);
    emit_require(b, emit_builtin(b, BI_IS_INTEGER, 0, 1, &index), false, asking->scan);
    Inst *verdict = emit_feeding(b, &lookup->feeder, index, asking->source, asking->site);
    Inst *view = ir_small(b->module, lookup->plan.view);
    Inst *found = emit_builtin(b, BI_QUERY_RESULT, asking->site,
                               OPERANDS(index, asking->source, view, verdict));
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &found), false, asking->scan);
    emit_set(b, asking->found, found);
    emit_enter(b, asking->answered);
}

/* Gives the candidates, or else goes to `scan`. */
static Inst *emit_candidates(Builder *b, const Lookup *lookup, Inst *source, Progression range,
                             Block *scan)
{
    const Plan *plan = &lookup->plan;
    Asking asking = {lookup,       source,
                     range.site,   .found = add_variable(b, NULL),
                     .scan = scan, .answered = new_block(b)};
    gather_operands(b, &asking, range);
    if (can_ask(plan))
        ask_without_trial(b, &asking);
    ask_on_trial(b, &asking);
    emit_following(b, lookup);
    if (plan->view == VIEW_ENTRIES) {
        Inst *positions = emit_builtin(b, BI_QUERY_POSITIONS, 0, 0, NULL);
        emit_set(b, lookup->positions, positions);
        emit_set(b, lookup->keeps_keys, emit_builtin(b, BI_IS_OM, 0, 1, &positions));
    }
    if (plan->counting) {
        note_rewrite_at(b->module, REWRITE_COUNT_BY_INDEX, ir_site_span(b->module, range.site));
        emit_set(b, b->counted, emit_builtin(b, BI_QUERY_COUNTED, 0, 0, NULL));
    }
    /* The next level would have run out, had any member been looked at. */
    if (plan->level + 1 < plan->nest->level_count)
        clear_targets(b, plan->nest->levels[plan->level + 1].iterator);
    return emit_get(b, asking.found);
}

/* Gives what a walk does when it has run out of candidates, of which there may be more. */
static Block *begin_instalments(Builder *b, const Lookup *lookup, uint32_t is_cut, Block *spent)
{
    enum { FIRST_INSTALMENT = 8, GROWTH = 8 };
    Block *again = new_block(b), *run_out = new_block(b);
    note_rewrite_at(b->module, REWRITE_INSTALMENTS, iterator_of(&lookup->plan)->span);
    emit_set(b, lookup->most, ir_small(b->module, FIRST_INSTALMENT));
    ir_jump(b->block, again);
    b->block = run_out;
    emit_require(b, emit_get(b, is_cut), true, spent);
    b->is_cold = true;
    emit_set(b, lookup->most,
             emit_builtin(b, BI_MULTIPLY, 0,
                          OPERANDS(emit_get(b, lookup->most), ir_small(b->module, GROWTH))));
    b->is_cold = false;
    emit_set(b, lookup->keeps_keys, emit_word(b, SETL_TRUE));
    emit_enter(b, again);
    emit_set(b, is_cut, emit_word(b, SETL_FALSE));
    return run_out;
}

static void ask_for_range(Builder *b, const Lookup *lookup, Answer *answer)
{
    Progression range = answer->range =
        build_progression(b, iterator_of(&lookup->plan)->collection);
    require_many(b, emit_builtin(b, BI_SUBTRACT, 0, OPERANDS(range.last, range.first)),
                 INDEXED_SIZE_MIN - 1, answer->scan);
    answer->found = emit_candidates(b, lookup, emit_read(b, lookup->anchor), range, answer->scan);
}

static void ask_for_part(Builder *b, const Lookup *lookup, Answer *answer)
{
    const Plan *plan = &lookup->plan;
    Inst *source = answer->source = build_collection(b, plan->source);
    if (b->feeder)
        feeder_note_lookup(b, plan, source);
    uint32_t is_cut = add_variable(b, NULL);
    if (plan->has_instalments)
        answer->spent = begin_instalments(b, lookup, is_cut, answer->spent);
    Inst *om = emit_word(b, SETL_OM);
    Progression none = {om, om, om, site_at(b, iterator_of(plan)->span)};
    emit_require_large(b, source, answer->scan);
    answer->found = emit_candidates(b, lookup, source, none, answer->scan);
    if (!plan->has_instalments)
        return;
    Inst *count = emit_builtin(b, BI_SIZE, 0, 1, &answer->found);
    emit_set(b, is_cut, emit_builtin(b, BI_EQUAL, 0, OPERANDS(count, emit_get(b, lookup->most))));
}

Answer emit_answer(Builder *b, const Lookup *lookup, Block *spent)
{
    Answer answer = {.scan = new_block(b), .spent = spent};
    (lookup->plan.view == VIEW_INTEGERS ? ask_for_range : ask_for_part)(b, lookup, &answer);
    return answer;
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
