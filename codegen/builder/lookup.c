/* Decides which iterators get a plan, and says why. planner/plan.h says when one is valid. */
#include "codegen/builder/query.h"
#include "frontend/core/ast_walk.h"

enum { QUOTED_MAX = 40 };

bool can_ask(const Plan *plan)
{
    if (plan->seek == SEEK_ANY || plan->is_solved || plan->slice)
        return false;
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
    const char *text = "", *joint = kind == CHECK_KEY && plan->seek == SEEK_ANY ? " or " : " and ";
    FOR_EACH (check, plan->checks)
        if (check.kind == kind && check.level == plan->level)
            text = arena_format(
                module->arena, "%s%s%s%s", text, *text ? joint : "",
                kind == CHECK_KEY && plan->spread_keys >> check.part & 1 ? "the members of " : "",
                quoted(module, check.expr->span));
    return text;
}

static const char *steps_text(IrModule *module, const Plan *plan)
{
    static const char *const seeks[] = {[SEEK_BETWEEN] = "walks a stretch of the order of",
                                        [SEEK_LEAST] = "finds the least",
                                        [SEEK_GREATEST] = "finds the greatest"};
    static const char *const measures[] = {[MEASURE_SUM] = "has partial sums of",
                                           [MEASURE_LEAST] = "finds the least",
                                           [MEASURE_GREATEST] = "finds the greatest"};
    const char *verbs[] = {"looks up", plan->is_by_place ? NULL : seeks[plan->seek],
                           measures[plan->measure], "skips the members ruled out by"};
    const CheckKind kinds[] = {CHECK_KEY, CHECK_ORDER, CHECK_MEASURE, CHECK_TEST};
    const char *text = "";
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const char *checks = list_checks(module, plan, kinds[i]);
        if (*checks && verbs[i])
            text = arena_format(module->arena, "%s%s%s %s", text, *text ? ", and " : "", verbs[i],
                                checks);
    }
    return text;
}

static const char *plan_text(IrModule *module, const Lookup *lookup)
{
    const Plan *plan = &lookup->plan;
    Arena *arena = module->arena;
    const char *text = arena_format(arena, "once scans have paid for an index, this iterator %s",
                                    steps_text(module, plan));
    if (plan->has_listed_probes)
        text = arena_format(arena, "%s, among the values that another look-up finds", text);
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
    if (lookup->finer)
        text = arena_format(arena, "%s; if that leaves many, it %s", text,
                            steps_text(module, &lookup->finer->plan));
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
    else if (b->scope && (plan->nest->conjuncts.count || plan->nest->reduction.op != BI_ADD))
        ir_hint(module, TOPIC_SCAN, span,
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
    bool restarts = b->scope && plan->nest->query->condition &&
                    (!b->scope->nest->query->loop->iterators.count ||
                     (lookup->anchor && writes_within(b->scope, lookup->anchor)));
    bool is_equation = (plan->seek == SEEK_EQUAL && plan->part_count) || plan->has_solved_equality;
    bool is_of_global =
        plan->source && plan->source->kind == EXPR_VARIABLE && !plan->source->variable->owner;
    if (count > CAPTURES_MAX)
        return "its conditions read too many variables";
    if (plan->view == VIEW_INTEGERS && !is_equation &&
        (!lookup->anchor || !(key_count_of(plan) || restarts)))
        return "no key subscripts a container";
    if (!probe_count_of(plan) && !b->scope &&
        (followed < count ||
         !(followed || is_of_global || plan->has_constant_key || key_count_of(plan))))
        return "it is unlikely to be asked twice";
    return NULL;
}

static bool is_over_budget(const Builder *b, const Plan *plan)
{
    bool is_in_statement = b->scope && b->scope->nest->query->body.count;
    return !has_plans_to_spare(b) && !is_in_statement &&
           !(plan->seek == SEEK_EQUAL && plan->part_count);
}

static bool is_brief(Planner *planner, const Expr *expr)
{
    if (!expr)
        return true;
    Facts facts = facts_of(planner, expr);
    return facts.is_pure && !facts.has_loop;
}

typedef struct {
    Visitor visitor;
    int budget; /* in nodes; it is spent at once by what must not be built twice */
} Sizer;

static void size_expr(Visitor *visitor, Expr *expr)
{
    Sizer *sizer = (Sizer *)visitor;
    bool is_simple = expr->kind != EXPR_FORMER && expr->kind != EXPR_QUANTIFIER &&
                     expr->kind != EXPR_FOLD && expr->kind != EXPR_TRIAL &&
                     expr->kind != EXPR_CLOSURE;
    sizer->budget = is_simple ? sizer->budget - 1 : -1;
    if (sizer->budget >= 0)
        ast_walk_expr(visitor, expr);
}

static void size_stmt(Visitor *visitor, Stmt *stmt)
{
    Sizer *sizer = (Sizer *)visitor;
    bool is_simple = stmt->kind != STMT_LOOP && stmt->kind != STMT_LABEL && stmt->kind != STMT_TRY;
    sizer->budget = is_simple ? sizer->budget - 1 : -1;
    if (sizer->budget >= 0)
        ast_walk_stmt(visitor, stmt);
}

static bool is_brief_body(StmtList body)
{
    enum { MOST_NODES = 40 };
    Sizer sizer = {{.expr = size_expr, .stmt = size_stmt}, MOST_NODES};
    ast_walk_stmts(&sizer.visitor, body);
    return sizer.budget >= 0;
}

/* Only short rounds would notice sharing a loop with the candidates. A collection that one loop
 * makes may yet be fused with its consumer, which is worth more, unless sharing hides a counter,
 * or makes pairs of the entries of a map. */
static bool deserves_own_rounds(const Builder *b, const Plan *plan)
{
    const Query *query = plan->nest->query;
    const Loop *loop = query->loop;
    const Expr *target = iterator_of(plan)->target;
    bool takes_pairs = !plan->level && target->kind == EXPR_TUPLE && target->list.items.count == 2;
    const Expr *element = query->element ? query->element : plan->nest->reduction.element;
    return plan->level == plan->nest->level_count - 1 &&
           (element || query->condition || (takes_pairs && is_brief_body(query->body))) &&
           has_only_iterators(loop) &&
           (!query->is_collected || plan->view == VIEW_ENTRIES || plan->view == VIEW_INTEGERS ||
            takes_pairs) &&
           !b->is_metered && has_plans_to_spare(b) && is_brief(b->planner, loop->filter) &&
           is_brief(b->planner, element) && is_brief(b->planner, query->condition);
}

static Rewrite rewrite_for(const Plan *plan)
{
    static const Rewrite rewrites[] = {[SEEK_EQUAL] = REWRITE_LOOK_UP,
                                       [SEEK_ANY] = REWRITE_LOOK_UP_ANY,
                                       [SEEK_BETWEEN] = REWRITE_WALK_BOUNDS,
                                       [SEEK_LEAST] = REWRITE_SEEK_EXTREME,
                                       [SEEK_GREATEST] = REWRITE_SEEK_EXTREME};
    if (plan->measure || plan->is_by_place)
        return REWRITE_SUM_UP_STRETCH;
    if (plan->seek >= SEEK_LEAST && !plan->nest->query->fold)
        return REWRITE_SETTLE_CONTEST;
    if (plan->slice || (plan->runs_deeper && !plan->has_listed_probes))
        return plan->slice ? REWRITE_LOOK_UP_IN_SLICE : REWRITE_SIEVE_BY_INNER;
    return plan->is_solved      ? REWRITE_SOLVE
           : key_count_of(plan) ? rewrites[plan->seek]
                                : REWRITE_SIEVE;
}

static bool build_lookup(Builder *b, const Scope *scope, Lookup *lookup)
{
    Plan *plan = &lookup->plan;
    build_feeder(b, scope, plan, &lookup->feeder);
    plan->refusal = weigh_captures(b, lookup);
    plan->refused = (Span){0};
    if (plan->refusal)
        return false;
    note_rewrite_at(b->module, rewrite_for(plan), iterator_of(plan)->span);
    lookup->account = add_variable(b, emit_word(b, SETL_OM));
    return true;
}

static const Lookup *prepare_finer(Builder *b, const Scope *scope, const Lookup *plain)
{
    Lookup *finer = NEW(b->module->scratch, Lookup);
    if (b->is_metered || !has_plans_to_spare(b) ||
        !refine_plan(&plain->plan, b->scope, &finer->plan) || !build_lookup(b, scope, finer))
        return NULL;
    note_rewrite_at(b->module, REWRITE_REFINE, iterator_of(&plain->plan)->span);
    finer->plan.has_instalments &= plain->plan.has_instalments;
    finer->most = plain->most;
    return finer;
}

const Lookup *prepare_lookup(Builder *b, const Scope *scope)
{
    const Nest *nest = scope->nest;
    bool runs_once = !b->scope && b->routine == b->module->program->main && !b->feeder;
    if (runs_once || !nest->level_count || !(nest->conjuncts.count || nest->reduction.op))
        return NULL;
    Lookup *lookup = NEW(b->module->scratch, Lookup);
    Plan *plan = &lookup->plan;
    *plan = plan_level(nest, scope->level, b->scope);
    if (!plan->refusal && is_over_budget(b, plan))
        plan->refusal = "the program has used up its budget of plans";
    if (!plan->refusal && build_lookup(b, scope, lookup)) {
        lookup->has_own_rounds = deserves_own_rounds(b, plan);
        lookup->most = add_variable(b, NULL);
        lookup->positions = add_variable(b, emit_word(b, SETL_OM));
        lookup->keeps_keys = add_variable(b, emit_word(b, SETL_TRUE));
        lookup->finer = prepare_finer(b, scope, lookup);
    }
    explain_level(b, lookup);
    return plan->refusal ? NULL : lookup;
}
