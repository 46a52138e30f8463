/* Builds the function that works out an index's keys and looks one up. runtime/index/query.c has
 * the protocol. It runs on trial, with variables of its own, so it leaves no trace.
 *
 * An index depends on its captures: the variables that it reads for members. Where one is only
 * subscripted or searched, the feeder reports what for, and a change to it then makes only the
 * members that looked there be worked out again. */
#include "codegen/builder/query.h"

static uint32_t add_parameter(Feeder *feeder, Builder *b)
{
    Function *function = feeder->function;
    Inst *parameter = ir_inst_new(function, IR_PARAMETER, 0, 0, NULL);
    parameter->index = function->parameters.count;
    PUSH(b->module->arena, function->parameters, (Slot){.type = type_of_kinds(TY_ANY)});
    Inst *start = function->blocks.items[0]->first;
    while (start->op == IR_PARAMETER)
        start = start->next;
    ir_insert_before(start, parameter);
    return ir_insert_before(start, ir_new_set(function, add_variable(b, NULL), parameter))->index;
}

static Import *import_of(Builder *b, const Variable *variable)
{
    Feeder *feeder = b->feeder;
    for (uint32_t i = 0; i < feeder->imports.count; i++)
        if (feeder->imports.items[i].variable == variable)
            return &feeder->imports.items[i];
    PUSH(b->module->scratch, feeder->imports, (Import){variable, .own = add_variable(b, NULL)});
    return &feeder->imports.items[feeder->imports.count - 1];
}

static bool is_outside(const Feeder *feeder, const Variable *variable)
{
    return level_of(feeder->plan->nest, variable) < feeder->plan->level;
}

static void import_reads(Builder *b, const Expr *expr)
{
    Facts facts = facts_of(b->planner, expr);
    FOR_EACH (variable, facts.reads) {
        Import *import = import_of(b, variable);
        if (is_outside(b->feeder, variable) && !import->is_parameter) {
            import->parameter = b->function->parameters.count;
            import->own = add_parameter(b->feeder, b);
            import->is_parameter = true;
        }
    }
    feeder_capture(b, expr, b->feeder->part == PART_WHOLE);
}

void feeder_capture(Builder *b, const Expr *expr, bool is_whole)
{
    if (b->feeder->part == PART_LOOKUP)
        return;
    Facts facts = facts_of(b->planner, expr);
    FOR_EACH (variable, facts.reads) {
        Import *import = import_of(b, variable);
        import->is_captured |= import->is_parameter;
        import->is_read_whole |= is_whole || variables_have(facts.called_reads, variable);
    }
}

uint32_t feeder_memo(Builder *b, uint32_t outer_variable)
{
    uint32_t parameter = b->function->parameters.count, own = add_parameter(b->feeder, b);
    PUSH(b->module->scratch, b->feeder->imports,
         (Import){NULL, own, outer_variable, parameter, .is_parameter = true});
    return own;
}

Inst *feeder_read(Builder *b, const Variable *variable)
{
    Inst *get = emit_get(b, import_of(b, variable)->own);
    get->named = variable->name ? variable : NULL;
    if (b->feeder->part == PART_MEMBER)
        PUSH(b->module->scratch, b->feeder->member_reads, get);
    return get;
}

void feeder_write(Builder *b, const Variable *variable, Inst *value)
{
    emit_set(b, import_of(b, variable)->own, value);
}

/* What members read */

static const struct {
    BuiltinId builtin;
    uint8_t container, key;
    uint16_t reads;
    bool is_algebra; /* it looks for each member of the key, if that is a set */
} followed_reads[] = {
    {BI_APPLY, 0, 1, READS_SUBSCRIPT | READS_PAIRS, false},
    {BI_IMAGE, 0, 1, READS_SUBSCRIPT | READS_PAIRS, false},
    {BI_IN_IMAGE, 0, 1, READS_SUBSCRIPT | READS_PAIRS, false},
    {BI_IN_DOMAIN, 0, 1, READS_SUBSCRIPT | READS_PAIRS, false},
    {BI_IN_MAP_RANGE, 0, 1, READS_VALUE | READS_PAIRS, false},
    {BI_MEMBER, 1, 0, READS_MEMBER, false},
    {BI_NOT_MEMBER, 1, 0, READS_MEMBER, false},
    {BI_CLASSIC_APPLY, 0, 1, READS_SUBSCRIPT, false},
    {BI_CLASSIC_IMAGE, 0, 1, READS_SUBSCRIPT, false},
    {BI_CLASSIC_IN_IMAGE, 1, 2, READS_SUBSCRIPT, false},
    {BI_SUBSET, 1, 0, READS_MEMBER, true},
    {BI_INCS, 0, 1, READS_MEMBER, true},
    {BI_SUBTRACT, 1, 0, READS_MEMBER, true},
    {BI_MULTIPLY, 0, 1, READS_MEMBER, true},
    {BI_MULTIPLY, 1, 0, READS_MEMBER, true},
};

static Import *capture_read_by(const Feeder *feeder, const Inst *get)
{
    bool is_of_member = false;
    FOR_EACH (read, feeder->member_reads)
        is_of_member |= read == get;
    for (uint32_t i = 0; is_of_member && i < feeder->imports.count; i++)
        if (feeder->imports.items[i].own == get->index && feeder->imports.items[i].is_captured)
            return &feeder->imports.items[i];
    return NULL;
}

static void report_read(const Feeder *feeder, Inst *user, size_t operand, Import *capture)
{
    for (size_t i = 0; i < COUNT_OF(followed_reads) && !capture->is_read_whole; i++) {
        if (!ir_is_builtin(user, followed_reads[i].builtin) ||
            operand != followed_reads[i].container)
            continue;
        bool is_algebra = followed_reads[i].is_algebra;
        if (ir_is_constant(ir_operand(user, followed_reads[i].key)) || /* as of a record */
            (is_algebra && !usage_of(feeder->outer->planner, capture->variable)->is_collection))
            break;
        Inst *report =
            ir_inst_new(feeder->function, IR_BUILTIN, user->site,
                        OPERANDS(feeder->index, ir_operand(user, followed_reads[i].key)));
        report->builtin = is_algebra ? BI_QUERY_READS_EACH : BI_QUERY_READS;
        ir_insert_before(user, report);
        capture->reads |= followed_reads[i].reads;
        return;
    }
    capture->is_read_whole = true;
}

static void report_reads(const Feeder *feeder)
{
    FOR_EACH (block, feeder->function->blocks)
        FOR_EACH_INST (inst, block)
            FOR_EACH (use, inst->uses) {
                Import *capture =
                    use.value->op == IR_GET ? capture_read_by(feeder, use.value) : NULL;
                if (capture)
                    report_read(feeder, inst, use_at, capture);
            }
}

/* How a key that is the member, or an item of it, reads the source; or 0. */
static unsigned reads_of_key(const Expr *target, const Expr *key)
{
    unsigned selected = target->kind == EXPR_VARIABLE ? item_selected(key, target->variable) : 0;
    if (selected && selected <= COMPONENTS_MAX)
        return READS_COMPONENT << (selected - 1);
    if (key->kind != EXPR_VARIABLE)
        return 0;
    if (target->kind == EXPR_VARIABLE)
        return READS_MEMBER;
    unsigned reads = 0;
    FOR_EACH (item, target->list.items) {
        if (item->kind == EXPR_TUPLE)
            return 0;
        if (item->kind == EXPR_VARIABLE && item->variable == key->variable &&
            item_at < COMPONENTS_MAX)
            reads = READS_COMPONENT << item_at;
    }
    return reads;
}

/* How the plan's first test reads the source, if a member must have a probe to pass it; or 0. */
static unsigned reads_of_plan(const Plan *plan, ExprList *probes, Arena *arena)
{
    bool has_alternatives = plan->seek == SEEK_ANY && !plan->spread_probes && !plan->rarest_probes;
    uint32_t count =
        has_alternatives ? plan->part_count : plan->seek == SEEK_EQUAL && plan->part_count;
    const Expr *target = iterator_of(plan)->target;
    const Check *checks = plan->checks.items;
    unsigned all = 0;
    for (uint32_t i = 0; i < count; i++, checks += 2) {
        if (checks[0].kind != CHECK_KEY)
            return 0;
        unsigned reads = reads_of_key(target, checks[1].expr);
        if (plan->spread_keys >> i & 1)
            reads = reads == READS_MEMBER ? READS_PARTS : 0;
        if (!reads)
            return 0;
        all |= reads;
        PUSH(arena, *probes, checks[0].expr);
    }
    return all;
}

/* A former or quantifier gives the same without a member that it has not found, and evaluates less.
 */
static bool can_report_finds(const Plan *plan)
{
    const Query *query = plan->nest->query;
    return !query->body.count && has_only_iterators(query->loop) && !plan->counting &&
           !plan->measure && !query->fold && !query->is_selection;
}

void feeder_note_lookup(Builder *b, const Plan *plan, const Inst *source)
{
    Feeder *feeder = b->feeder;
    Import *capture = capture_read_by(feeder, source);
    if (!capture || plan->nest->level_count != 1 || plan->view != VIEW_MEMBERS)
        return;
    ExprList probes = {0};
    unsigned reads = reads_of_plan(plan, &probes, b->module->scratch);
    if (!reads && !can_report_finds(plan))
        return;
    b->loops->reports_finds = !reads;
    capture->reads |= reads ? reads : READS_FINDS;
    FOR_EACH (read, feeder->member_reads)
        if (read == source)
            feeder->member_reads.items[read_at] = NULL;
    for (uint32_t i = 0; reads && i < probes.count; i++)
        emit_builtin(b, BI_QUERY_READS, 0, OPERANDS(feeder->index, build_expr(b, probes.items[i])));
}

void feeder_note_find(Builder *b)
{
    const Run *run = b->loops->run;
    if (b->loops->reports_finds)
        emit_builtin(b, BI_QUERY_READS, 0, OPERANDS(b->feeder->index, run->levels[0].walk.element));
}

/* The function's body */

static void emit_demand(Builder *b, int demand, Inst *value)
{
    emit_builtin(b, BI_QUERY_DEMAND, 0,
                 OPERANDS(b->feeder->index, ir_small(b->module, demand), value));
}

/* The loop never works it out, and so cannot remember it: it needs an index. */
static bool is_made_up_extreme(const Builder *b, const Expr *expr)
{
    return expr->kind == EXPR_FOLD && expr->fold.collection->kind == EXPR_FORMER &&
           expr->fold.collection->former.loop->iterators.items[0].target ==
               iterator_of(b->feeder->plan)->target;
}

static Inst *build_solved_bound(Builder *b, const Check *bound)
{
    Inst *operands[2 + TERMS_MAX];
    int64_t negatives = 0;
    FOR_EACH (term, bound->terms) {
        import_reads(b, term.expr);
        b->memoised = is_made_up_extreme(b, term.expr) ? term.expr : NULL;
        operands[2 + term_at] = build_expr(b, term.expr);
        negatives |= (int64_t)term.is_negative << term_at;
    }
    operands[0] = emit_word(b, setl_boolean(b->feeder->plan->upper_bounds >> bound->part & 1));
    operands[1] = ir_small(b->module, negatives);
    return emit_builtin(b, BI_QUERY_BOUND, 0, 2 + bound->terms.count, operands);
}

static Inst *build_checked(Builder *b, const Check *check)
{
    if (!check->expr)
        return build_solved_bound(b, check);
    import_reads(b, check->expr);
    return check->demand == DEMAND_CONTAINER ? build_collection(b, check->expr)
                                             : build_expr(b, check->expr);
}

static void build_test(Builder *b, const Expr *test, bool wanted, Block *failed)
{
    import_reads(b, test);
    Block *next = new_block(b);
    build_condition(b, test, wanted ? next : failed, wanted ? failed : next);
    b->block = next;
}

static void build_leaf(Builder *b, const Check *check)
{
    Block *after = check->unless ? new_block(b) : NULL;
    if (after)
        build_test(b, check->unless, false, after);
    Inst *value = build_checked(b, check);
    if (check->demand != DEMAND_NOTHING)
        emit_demand(b, check->demand, value);
    if (after)
        emit_enter(b, after);
}

/* `operands` has the index first, and gets the parts of the key. A failed test goes to `failed`. */
static void build_checks(Builder *b, int level, Inst **operands, Block *failed)
{
    const Plan *plan = b->feeder->plan;
    FOR_EACH (check, plan->checks) {
        if (check.level != level)
            continue;
        if (check.kind == CHECK_TEST)
            build_test(b, check.expr, check.wanted, failed);
        if (check.kind == CHECK_LEAF)
            build_leaf(b, &check);
        if (check.kind < CHECK_KEY)
            continue;
        Inst *value = build_checked(b, &check);
        operands[position_of(plan, &check) + 1] = value;
        /* A later test may turn the round away, after a bound has been compared. */
        if (check.kind == CHECK_ORDER && plan->bound_count &&
            (plan->has_screen || plan->has_fixed_test))
            emit_demand(b, 0, value);
    }
}

static void try_levels(Builder *b, Trying when, int parent);

static void try_element(Builder *b, void *context)
{
    int level = *(const int *)context;
    Inst *unused[1];
    build_checks(b, level, unused, NULL);
    try_levels(b, b->feeder->plan->deeper[level].when, level);
}

static void try_levels(Builder *b, Trying when, int parent)
{
    const Plan *plan = b->feeder->plan;
    for (int level = plan->level + 1; level < plan->nest->level_count; level++) {
        const DeeperLevel *deeper = &plan->deeper[level];
        const Iterator *iterator = plan->nest->levels[level].iterator;
        if (deeper->when != when || deeper->parent != parent)
            continue;
        import_reads(b, iterator->collection);
        build_bare_loop(b, iterator, deeper->is_walked ? try_element : NULL, &level);
    }
}

static void try_once(Builder *b)
{
    const Plan *plan = b->feeder->plan;
    bool is_needed = false;
    for (int level = plan->level + 1; level < plan->nest->level_count; level++)
        is_needed |= plan->deeper[level].when == TRY_ONCE;
    if (!is_needed)
        return;
    Block *after = new_block(b);
    b->feeder->part = PART_WHOLE;
    emit_require(b, emit_builtin(b, BI_QUERY_IS_NEW, 0, 1, &b->feeder->index), true, after);
    try_levels(b, TRY_ONCE, NO_LEVEL);
    emit_enter(b, after);
}

static void bind_member(Builder *b, Inst *member, Inst *const *operands, uint32_t site)
{
    const Plan *plan = b->feeder->plan;
    const Iterator *iterator = iterator_of(plan);
    if (iterator->kind == ITERATE_MEMBERS) {
        build_store(b, iterator->target, member);
    } else if (iterator->kind == ITERATE_ENTRIES) {
        build_store(b, iterator->key, emit_builtin(b, BI_QUERY_KEY, site, 3, operands));
        build_store(b, iterator->target, member);
    } else {
        import_reads(b, plan->source);
        build_store(b, iterator->key, member);
        build_store(b, iterator->target,
                    emit_builtin(b, BI_IMAGE, site, OPERANDS(build_expr(b, plan->source), member)));
    }
}

/* Gives the instruction that begins a member's turn. */
static Inst *build_filing(Builder *b, Inst *source, uint32_t site)
{
    Feeder *feeder = b->feeder;
    const Plan *plan = feeder->plan;
    Inst *view[] = {feeder->index, source, ir_small(b->module, plan->view)};
    Inst *operands[PROBES_MAX + 1] = {feeder->index};
    Block *next = new_block(b), *after = new_block(b);
    feeder->part = PART_MEMBER;
    emit_enter(b, next);
    Inst *member = emit_builtin(b, BI_QUERY_NEXT, site, COUNT_OF(view), view);
    emit_require(b, emit_builtin(b, BI_IS_OM, 0, 1, &member), false, after);
    bind_member(b, member, view, site);
    try_levels(b, TRY_EACH_MEMBER, NO_LEVEL);
    build_checks(b, plan->level, operands, next);
    emit_builtin(b, BI_QUERY_FILE, site, key_count_of(plan) + 1, operands);
    ir_jump(b->block, next);
    b->block = after;
    return member;
}

static void refuel_before(const Feeder *feeder, Inst *next)
{
    Inst *refuel = ir_builtin_new(feeder->function, BI_QUERY_REFUEL, 0, 1, &feeder->index);
    ir_insert_before(next, refuel);
}

static void build_seeking(Builder *b, uint32_t site)
{
    Feeder *feeder = b->feeder;
    const Plan *plan = feeder->plan;
    Inst *operands[PROBES_MAX + 1] = {feeder->index};
    Block *end = new_block(b);
    feeder->part = PART_LOOKUP;
    try_levels(b, TRY_AT_LOOKUP, NO_LEVEL);
    build_checks(b, NO_LEVEL, operands, end);
    emit_builtin(b, BI_QUERY_SEEK, site, probe_count_of(plan) + 1, operands);
    emit_enter(b, end);
    Inst *done = emit_word(b, SETL_TRUE);
    ir_end_block(b->block, ir_inst_new(b->function, IR_RETURN, 0, 1, &done), NULL, NULL);
}

void build_feeder(Builder *outer, const Scope *scope, const Plan *plan, Feeder *feeder)
{
    IrModule *module = outer->module;
    Function *function = ir_function_new(module, outer->routine);
    function->is_trial = true;
    PUSH(module->arena, function->results, (Slot){.type = type_of_kinds(TY_ANY)});
    *feeder = (Feeder){outer, plan, .function = function};
    Builder b = {.module = module,
                 .function = function,
                 .routine = outer->routine,
                 .name = outer->name,
                 .planner = outer->planner,
                 .scope = scope,
                 .depth = outer->depth,
                 .feeder = feeder,
                 .twins = outer->twins,
                 .is_metered = true};
    b.block = new_block(&b);
    emit_enter(&b, new_block(&b));
    uint32_t index = add_parameter(feeder, &b), source = add_parameter(feeder, &b);
    uint32_t site = site_at(&b, iterator_of(plan)->span);
    feeder->index = emit_get(&b, index);
    try_once(&b);
    Inst *turn = build_filing(&b, emit_get(&b, source), site);
    build_seeking(&b, site);
    /* One that runs within another shares its fuel, or the outer one might never run out. */
    outer->uses_fuel |= b.uses_fuel;
    if (b.uses_fuel && !outer->is_metered) {
        refuel_before(feeder, feeder->index->next);
        refuel_before(feeder, turn);
    }
    report_reads(feeder);
}
