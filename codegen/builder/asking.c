/* The code that asks for an iterator's candidates. runtime/index/query.c has the protocol. */
#include "codegen/builder/query.h"
#include "runtime/value/watch.h"

static void require_many(Builder *b, Inst *count, int64_t least, Block *otherwise)
{
    emit_require(b, emit_builtin(b, BI_AT_LEAST, 0, OPERANDS(count, ir_small(b->module, least))),
                 true, otherwise);
}

void emit_require_size(Builder *b, Inst *container, int64_t least, Block *otherwise)
{
    emit_require(b,
                 emit_builtin(b, BI_IS_LARGE, 0, OPERANDS(container, ir_small(b->module, least))),
                 true, otherwise);
}

void emit_require_large(Builder *b, Inst *container, Block *otherwise)
{
    emit_require_size(b, container, INDEXED_SIZE_MIN, otherwise);
}

/* A query that is being built. Its operands are those that QUERY_ASK and QUERY share. */
typedef struct {
    const Lookup *lookup;
    Inst *source;
    uint32_t site;
    Inst *operands[5 + CAPTURES_MAX + PROBES_MAX];
    size_t count;
    uint32_t found; /* a variable */
    Block *scan, *answered;
} Asking;

static void gather_operands(Builder *b, Asking *asking, Progression range)
{
    const Lookup *lookup = asking->lookup;
    const Plan *plan = &lookup->plan;
    QueryPlan encoded = {.serial = ++b->planner->serial,
                         .view = plan->view,
                         .seek = plan->seek,
                         .needs = plan->needs,
                         .own_key = can_ask(plan) ? plan->own_key : OWN_NONE,
                         .counting = plan->counting,
                         .measure = plan->measure,
                         .winner = plan->winner,
                         .pace = plan->pace,
                         .is_by_place = plan->is_by_place,
                         .part_count = plan->part_count,
                         .bound_count = plan->bound_count,
                         .spread_keys = plan->spread_keys,
                         .spread_probes = plan->spread_probes,
                         .rarest_probes = plan->rarest_probes,
                         .upper_bounds = plan->upper_bounds,
                         .strict_bounds = plan->strict_bounds,
                         .weight = plan->weight,
                         .key_item = plan->key_item,
                         .may_reorder = plan->may_reorder};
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
    FOR_EACH (check, plan->checks) {
        if (check.level != NO_LEVEL)
            continue;
        Inst *value = build_guarded(b, check.expr, unanswered);
        if (check.kind != CHECK_TEST)
            probes[position_of(plan, &check)] = value;
        else
            emit_require(b, value, check.wanted,
                         ends_scan_at_once(plan, check.expr) ? asking->scan : unanswered);
    }
    Inst *found = emit_builtin(b, BI_QUERY_ASK, asking->site, asking->count + probe_count_of(plan),
                               asking->operands);
    found->index = plan->own_key == OWN_FIRST && b->scope; /* it would make the set a map */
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

/* A range's index is kept by a container that its keys read, or else by a constant. */
static Inst *keeper_of_range(Builder *b, const Lookup *lookup)
{
    if (lookup->anchor)
        return emit_read(b, lookup->anchor);
    Inst *serial = ir_small(b->module, b->planner->serial);
    return ir_constant_collection(b->module, false, 1, &serial);
}

/* Goes on with the candidates in `found`, or else goes to `scan`. */
static void ask(Builder *b, const Lookup *lookup, const Answer *answer, uint32_t found, Block *scan)
{
    const Plan *plan = &lookup->plan;
    Asking asking = {lookup,
                     answer->source ? answer->source : keeper_of_range(b, lookup),
                     answer->range.site,
                     .found = found,
                     .scan = scan,
                     .answered = new_block(b)};
    gather_operands(b, &asking, answer->range);
    if (can_ask(plan))
        ask_without_trial(b, &asking);
    ask_on_trial(b, &asking);
    emit_following(b, lookup);
    if (plan->counting) {
        note_rewrite_at(b->module, REWRITE_COUNT_BY_INDEX, iterator_of(plan)->span);
        emit_set(b, b->counted, emit_builtin(b, BI_QUERY_COUNTED, 0, 0, NULL));
    }
    if (plan->measure == MEASURE_SUM) {
        b->sum.has_plan = true;
        b->sum.total = plan->nest->reduction.initial;
        emit_set(b, b->sum.others, emit_builtin(b, BI_QUERY_SUMMED, 0, 0, NULL));
    }
}

static void emit_refund(Builder *b, const Lookup *lookup, Inst *counter, Inst *end)
{
    Block *after = new_block(b);
    Inst *account = emit_get(b, lookup->account);
    emit_require(b, emit_builtin(b, BI_IS_INTEGER, 0, 1, &account), true, after);
    emit_builtin(b, BI_QUERY_STOPPED, 0, OPERANDS(account, counter, end));
    emit_enter(b, after);
}

/* The finer plan is charged only for what the plain one leaves, so it gets an index only if that is
 * much. */
static void ask_both(Builder *b, const Lookup *lookup, const Answer *answer, uint32_t found)
{
    Block *plainly = new_block(b), *answered = new_block(b);
    ask(b, lookup->finer, answer, found, plainly);
    ir_jump(b->block, answered);
    b->block = plainly;
    ask(b, lookup, answer, found, answer->scan);
    Progression range = answer->range;
    Inst *size = answer->source
                     ? emit_builtin(b, BI_SIZE, 0, 1, &answer->source)
                     : emit_builtin(b, BI_SUBTRACT, 0, OPERANDS(range.last, range.first));
    emit_refund(b, lookup->finer, emit_builtin(b, BI_SIZE, 0, OPERANDS(emit_get(b, found))), size);
    emit_set(b, lookup->finer->account, emit_word(b, SETL_OM));
    emit_enter(b, answered);
}

/* No later round can fault, since the index has been through them. A tuple's order is not a set's.
 */
static Inst *emit_first_suffices(Builder *b, const Plan *plan, const Answer *answer)
{
    note_rewrite_at(b->module, REWRITE_STOP_AT_FIRST, iterator_of(plan)->span);
    return plan->nest->query->wants == WANTS_ANY || !answer->source
               ? emit_word(b, SETL_TRUE)
               : emit_builtin(b, BI_IS_SET, 0, 1, &answer->source);
}

/* Gives the candidates, or else goes to the answer's scan. */
static Inst *emit_candidates(Builder *b, const Lookup *lookup, const Answer *answer)
{
    const Plan *plan = &lookup->plan;
    uint32_t found = add_variable(b, NULL);
    bool is_aggregated = plan->nest->query->loop == b->aggregated;
    if (is_aggregated)
        emit_set(b, b->is_long, emit_word(b, SETL_TRUE));
    if (lookup->finer)
        ask_both(b, lookup, answer, found);
    else
        ask(b, lookup, answer, found, answer->scan);
    if (is_aggregated) {
        Inst *count = emit_builtin(b, BI_SIZE, 0, OPERANDS(emit_get(b, found)));
        emit_set(b, b->is_long,
                 emit_builtin(b, BI_AT_LEAST, 0,
                              OPERANDS(count, ir_small(b->module, INDEXED_SIZE_MIN))));
    }
    if (plan->view == VIEW_ENTRIES) {
        Inst *positions = emit_builtin(b, BI_QUERY_POSITIONS, 0, 0, NULL);
        emit_set(b, lookup->positions, positions);
        emit_set(b, lookup->keeps_keys, emit_builtin(b, BI_IS_OM, 0, 1, &positions));
    }
    if (plan->nest->query->wants && plan->is_whole)
        emit_set(b, b->first_suffices, emit_first_suffices(b, plan, answer));
    /* The next level would have run out, had any member been looked at. */
    if (plan->level + 1 < plan->nest->level_count)
        clear_targets(b, plan->nest->levels[plan->level + 1].iterator);
    return emit_get(b, found);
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

/* A quick scan of fewer members takes no longer than asking. */
static int64_t least_size(const Plan *plan)
{
    enum { LEAST_ITEMS = 512 };
    return plan->pace == PACE_OF_ITEMS ? LEAST_ITEMS : INDEXED_SIZE_MIN;
}

static void ask_for_range(Builder *b, const Lookup *lookup, Answer *answer)
{
    Progression range = answer->range =
        build_progression(b, iterator_of(&lookup->plan)->collection);
    require_many(b, emit_builtin(b, BI_SUBTRACT, 0, OPERANDS(range.last, range.first)),
                 least_size(&lookup->plan) - 1, answer->scan);
    answer->found = emit_candidates(b, lookup, answer);
}

/* Goes on only if it is a long stretch within a tuple, and so would be made without a fault. Its
 * ends fault here as they would there. */
static void require_stretch(Builder *b, const Plan *plan, Answer *answer)
{
    const Expr *slice = plan->slice;
    emit_require_size(b, answer->source, least_size(plan), answer->scan);
    Inst *one = ir_small(b->module, 1), *ends[2] = {NULL};
    emit_require(b, emit_builtin(b, BI_IS_TUPLE, 0, 1, &answer->source), true, answer->scan);
    for (size_t i = 1; i < slice->call.arguments.count; i++) {
        if (operand_of(slice, i)->kind == EXPR_ABSENT)
            continue;
        ends[i - 1] = build_expr(b, operand_of(slice, i));
        emit_require(b, emit_builtin(b, BI_IS_INTEGER, 0, 1, &ends[i - 1]), true, answer->scan);
    }
    Inst *length = emit_builtin(b, BI_SIZE, 0, 1, &answer->source);
    Inst *first = ends[0] ? ends[0] : one, *last = ends[1] ? ends[1] : length;
    Inst *before = emit_builtin(b, BI_SUBTRACT, 0, OPERANDS(first, one));
    if (ends[1] && slice->call.builtin == BI_CLASSIC_SLICE)
        last = emit_builtin(b, BI_ADD, 0, OPERANDS(before, last));
    require_many(b, before, 0, answer->scan);
    emit_require(b, emit_builtin(b, BI_AT_MOST, 0, OPERANDS(last, length)), true, answer->scan);
    require_many(b, emit_builtin(b, BI_SUBTRACT, 0, OPERANDS(last, before)), least_size(plan),
                 answer->scan);
    answer->range.first = first;
    answer->range.last = last;
}

static void keep_if_set(Builder *b, const Plan *plan, const Answer *answer)
{
    note_rewrite_at(b->module, REWRITE_KEEP_SELECTION, iterator_of(plan)->span);
    Block *other = new_block(b);
    emit_require(b, emit_builtin(b, BI_IS_SET, 0, 1, &answer->found), true, other);
    emit_set(b, b->kept, answer->found);
    clear_targets(b, iterator_of(plan));
    ir_jump(b->block, b->selected);
    b->block = other;
}

/* A routine may be called for a few members again and again. A loop that is only for those needs no
 * look at the clock, which more than pays for the test that leads there. */
static bool has_rounds_for_few(const Builder *b, const Lookup *lookup)
{
    const Query *query = lookup->plan.nest->query;
    return lookup->has_own_rounds && !b->scope && (query->fold || query->counting);
}

static void require_many_members(Builder *b, Answer *answer)
{
    answer->few = new_block(b);
    emit_require(b, emit_builtin(b, BI_IS_STRING, 0, 1, &answer->source), false, answer->scan);
    emit_require_large(b, answer->source, answer->few);
}

static void ask_for_part(Builder *b, const Lookup *lookup, Answer *answer)
{
    const Plan *plan = &lookup->plan;
    Inst *source = answer->source = build_planned_source(b, plan);
    if (b->feeder && !plan->slice)
        feeder_note_lookup(b, plan, source);
    uint32_t is_cut = add_variable(b, NULL);
    if (plan->has_instalments)
        answer->spent = begin_instalments(b, lookup, is_cut, answer->spent);
    Inst *om = emit_word(b, SETL_OM);
    answer->range = (Progression){om, om, om, site_at(b, iterator_of(plan)->span)};
    if (plan->slice)
        require_stretch(b, plan, answer);
    else if (has_rounds_for_few(b, lookup))
        require_many_members(b, answer);
    else
        emit_require_large(b, source, answer->scan);
    answer->found = emit_candidates(b, lookup, answer);
    if (plan->nest->query->loop == b->selection && is_sieve(plan))
        keep_if_set(b, plan, answer);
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

/* A range is built whole, however soon its walk ends. */
static bool is_scan_lazy(const Lookup *lookup)
{
    return lookup->plan.view != VIEW_RANGE;
}

void emit_leaving_levels(Builder *b, const Run *run, int first)
{
    for (int i = first; run && run->nest && i < run->nest->level_count; i++) {
        const LevelCode *level = &run->levels[i];
        for (const Lookup *lookup = level->lookup; lookup && is_scan_lazy(lookup);
             lookup = lookup->finer)
            emit_refund(b, lookup, level->walk.counter,
                        level->walk.end ? level->walk.end : emit_word(b, SETL_OM));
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
