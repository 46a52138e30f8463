/* Finds what is ordered, by marking until nothing changes. */
#include "codegen/parallel/slices.h"

#include "codegen/opt/passes.h"
#include "runtime/value/layout.h"

static Arena *scratch_of(const Slices *s)
{
    return s->survey->module->scratch;
}

/* Roles */

bool is_unfinished(const Inst *value)
{
    if (value->op == IR_BUILTIN)
        return value->builtin == BI_UNSHARE ||
               (value->builtin == BI_PUSH && type_may_be(ir_operand_type(value, 1), TY_OM)) ||
               builtin_has(value->builtin, PREPARES_WALK) ||
               (is_query_step(value) && type_may_be(value->type, TY_ROUTINE));
    return value->op == IR_WALKER || value->op == IR_WINDOW || value->op == IR_DETACH ||
           type_may_be(value->type, TY_CURSOR | TY_PLACE | TY_ABSENT);
}

static void give_role(const Slices *s, const Inst *inst, unsigned role)
{
    if (is_inside(s, inst))
        s->roles[place_in(s, inst)] |= role;
}

static void give_roles(const Slices *s, const Inst *inst)
{
    if (ir_has_result(inst) && is_unfinished(inst))
        give_role(s, inst, ROLE_FRAGILE);
    if (inst->op == IR_KEEP && inst->word)
        give_role(s, inst, ROLE_IDLE);
}

static bool inherit_fragility(const Slices *s, const Inst *phi)
{
    FOR_EACH (use, phi->uses)
        if (has_role(s, use.value, ROLE_FRAGILE) && !has_role(s, phi, ROLE_FRAGILE)) {
            give_role(s, phi, ROLE_FRAGILE);
            return true;
        }
    return false;
}

/* Marking */

static bool mark(const Slices *s, const Inst *inst, const Inst *cause)
{
    if (!is_inside(s, inst) || is_ordered(s, inst) || has_role(s, inst, ROLE_IDLE))
        return false;
    s->causes[place_in(s, inst)] = cause;
    return true;
}

/* What follows from a carried value is blamed on its first reader. */
static const Inst *cause_through(const Slices *s, const Inst *operand, const Inst *user)
{
    const Inst *cause = s->causes[place_in(s, operand)];
    return cause->op == IR_PHI && user->site ? user : cause;
}

static bool comes_from_region(const Slices *s, const Block *from)
{
    return cfg_loop_has(s->rounds.loop, from) &&
           (block_is_ordered(s, from) || is_ordered(s, from->last));
}

Inst *operand_from_region(const Slices *s, const Inst *phi)
{
    FOR_EACH (from, phi->block->predecessors)
        if (comes_from_region(s, from))
            return ir_operand(phi, from_at);
    return NULL;
}

static bool mark_if_chosen_in_order(const Slices *s, const Inst *phi)
{
    const Inst *first = operand_from_region(s, phi);
    FOR_EACH (from, phi->block->predecessors)
        if (comes_from_region(s, from) && !ir_same_value(first, ir_operand(phi, from_at)))
            return mark(s, phi, s->causes[place_in(s, from->last)]);
    return false;
}

/* A call and the lending of globals for it stay together. */
static bool mark_with_borrower(const Slices *s, const Inst *lend)
{
    const Inst *call = borrower_of(s->survey, lend);
    if (call && is_ordered(s, call))
        return mark(s, lend, s->causes[place_in(s, call)]);
    return call && is_ordered(s, lend) && mark(s, call, cause_through(s, lend, call));
}

static bool spread_marks(const Slices *s, const Inst *inst)
{
    bool has_marked = false;
    FOR_EACH (use, inst->uses)
        if (is_ordered(s, use.value))
            has_marked |= mark(s, inst, cause_through(s, use.value, inst));
    if (inst->op == IR_PHI)
        has_marked |= inherit_fragility(s, inst) || mark_if_chosen_in_order(s, inst);
    if (inst->op == IR_LEND_GLOBAL)
        has_marked |= mark_with_borrower(s, inst);
    if (!is_ordered(s, inst))
        return has_marked;

    FOR_EACH (use, inst->uses)
        if (has_role(s, use.value, ROLE_FRAGILE | ROLE_TOTAL | ROLE_ROW) || inst->op == IR_RESULT)
            has_marked |= mark(s, use.value, s->causes[place_in(s, inst)]);
    return has_marked;
}

/* Regions */

static bool order_arms(Slices *s, Block *block)
{
    const Inst *cause = s->causes[place_in(s, block->last)];
    if (!stays_in_loop(s, block->successors[0]) || !stays_in_loop(s, block->successors[1]))
        return refuse(s, cause, "decides whether the loop goes on");
    BlockList between;
    s->joins[block_place_in(s, block)] = find_join(s, block, &between);
    FOR_EACH (arm, between) {
        s->is_ordered[block_place_in(s, arm)] = true;
        FOR_EACH_INST (inst, arm)
            mark(s, inst, cause);
    }
    return true;
}

/* A step with no operands asks about the latest answer in its own process. */
static bool keep_query_steps_together(const Slices *s)
{
    const Inst *ordered = NULL;
    bool has_follow_up = false, has_marked = false;
    FOR_EACH (step, s->query_steps) {
        ordered = is_ordered(s, step) ? step : ordered;
        has_follow_up |= !step->uses.count;
    }
    FOR_EACH (step, s->query_steps)
        has_marked |= ordered && has_follow_up && mark(s, step, s->causes[place_in(s, ordered)]);
    return has_marked;
}

static bool mark_all(Slices *s)
{
    for (bool has_marked = true; has_marked;) {
        has_marked = false;
        FOR_EACH (block, s->rounds.loop->blocks) {
            FOR_EACH_INST (inst, block)
                has_marked |= spread_marks(s, inst);
            if (!block->successors[1] || !is_ordered(s, block->last) ||
                s->joins[block_place_in(s, block)])
                continue;
            if (!order_arms(s, block))
                return false;
            has_marked = true;
        }
        has_marked |= keep_query_steps_together(s);
    }
    return true;
}

/* Records */

static bool is_only_put_away_in_order(const Slices *s, const Inst *record)
{
    FOR_EACH (user, s->users[record->id])
        if (user->block != record->block || !is_ordered(s, user) || ir_operand(user, 0) == record ||
            !ir_builtin_has(user, STORES | APPENDS))
            return false;
    return s->users[record->id].count;
}

/* Integers may share a word. */
static bool travels_better_apart(const Slices *s, const Inst *record)
{
    bool has_cell = false;
    FOR_EACH (use, record->uses) {
        if (has_role(s, use.value, ROLE_FRAGILE | ROLE_TOTAL | ROLE_ROW))
            return false;
        has_cell |= !type_is(use.value->type, TY_SMALL);
    }
    return has_cell && record->uses.count <= RECORD_WIDTH_MAX;
}

/* A record that is only put in a container is made by the program, if at all: a map or a flat list
 * needs just its items. Making one cannot fault, so it may move within its block. */
static void order_records(const Slices *s)
{
    FOR_EACH (block, s->rounds.loop->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_TUPLE && is_only_put_away_in_order(s, inst) &&
                travels_better_apart(s, inst))
                mark(s, inst, s->causes[place_in(s, s->users[inst->id].items[0])]);
}

/* The whole */

static bool survey_loop(Slices *s)
{
    s->touches = new_touches(s->survey);
    s->query_steps.count = 0;
    FOR_EACH (block, s->rounds.loop->blocks)
        FOR_EACH_INST (inst, block) {
            if (inst->op == IR_TRIAL && inst->callee->is_try)
                return refuse(s, inst, "has a `try`, which would be no hindrance in a routine");
            if (inst->op == IR_LEND_GLOBAL)
                add_global(s->touches.writes, inst->index);
            add_touches(s->survey, &s->touches, inst);
            if (s->touches.sets_modes || s->touches.is_unknown)
                return refuse(s, inst, "may change how operators work");
            if (is_query_step(inst))
                PUSH(scratch_of(s), s->query_steps, inst);
            give_roles(s, inst);
        }
    return true;
}

/* A handler is shown a total only between partials, so then nothing there may fault. */
static void start_carried(Slices *s, bool shows_totals_late)
{
    FOR_EACH_PHI (phi, s->rounds.loop->header) {
        Carried carried = classify_carried(&s->rounds, s->users, phi, s->has_own_containers);
        if (carried.watch && !shows_totals_late)
            carried = (Carried){phi, .kind = CARRIED_ORDERED};
        if (carried.kind == CARRIED_ORDERED)
            mark(s, phi, phi);
        FOR_EACH (version, carried.versions) {
            give_role(s, version, carried.kind == CARRIED_TOTAL ? ROLE_TOTAL : ROLE_ROW);
            FOR_EACH (user, s->users[version->id])
                if (user->op == IR_KEEP ||
                    (user->op == IR_LEND_GLOBAL && !borrower_of(s->survey, user)))
                    give_role(s, user, ROLE_IDLE);
                else if (user->op == IR_LEND_GLOBAL)
                    mark(s, user, user);
        }
        PUSH(scratch_of(s), s->carried, carried);
    }
}

static bool slice(Slices *s, bool shows_totals_late)
{
    const NaturalLoop *loop = s->rounds.loop;
    uint32_t size = size_of_loop(loop);
    s->causes = NEW_ARRAY(scratch_of(s), const Inst *, size);
    s->roles = NEW_ARRAY(scratch_of(s), uint8_t, size);
    s->is_ordered = NEW_ARRAY(scratch_of(s), bool, loop->blocks.count);
    s->joins = NEW_ARRAY(scratch_of(s), const Block *, loop->blocks.count);
    s->carried = (Carrieds){0};
    if (!survey_loop(s))
        return false;
    start_carried(s, shows_totals_late);
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block)
            if (has_effect(s->survey, inst) || reads_what_changes(s, inst) ||
                (inst->op == IR_LEND_GLOBAL && is_ordered_lend(s, inst)))
                mark(s, inst, inst);
    return mark_all(s);
}

bool may_fault_in_order(const Slices *s)
{
    FOR_EACH (block, s->rounds.loop->blocks)
        FOR_EACH_INST (inst, block)
            if (is_ordered(s, inst) && ir_may_fault(inst))
                return true;
    return false;
}

static bool must_show_totals_at_once(const Slices *s)
{
    bool has_watched_total = false;
    FOR_EACH (carried, s->carried) {
        if (carried.watch && is_ordered(s, carried.phi))
            return true;
        has_watched_total |= carried.watch != NULL;
    }
    return has_watched_total && may_fault_in_order(s);
}

/* Of what is made before the loop, a task can be given values, and can make extents again. */
static bool can_capture(const Inst *value)
{
    if (value->op == IR_EXTENT)
        return can_capture(ir_operand(value, 0));
    return value->op != IR_WALKER && value->op != IR_WINDOW && value->type->kinds &&
           (ir_is_constant(value) || !type_may_be(value->type, TY_CURSOR | TY_PLACE | TY_ABSENT));
}

static bool can_capture_operands(const Slices *s, const Inst *inst)
{
    const Rounds *rounds = &s->rounds;
    if (inst == rounds->element || inst == rounds->advance || inst == rounds->driver)
        return true;
    FOR_EACH (use, inst->uses)
        if (!is_inside(s, use.value) && !can_capture(use.value))
            return false;
    return true;
}

bool slice_loop(Slices *s)
{
    if (!slice(s, true) || (must_show_totals_at_once(s) && !slice(s, false)))
        return false;
    FOR_EACH (carried, s->carried)
        if (is_ordered(s, carried.phi))
            s->carried.items[carried_at] = (Carried){carried.phi, .kind = CARRIED_ORDERED};
    FOR_EACH (block, s->rounds.loop->blocks)
        FOR_EACH_INST (inst, block) {
            bool is_test = block == s->rounds.loop->header && inst->op != IR_PHI;
            if ((is_test && is_ordered(s, inst)) ||
                (is_exit(s, block) && block_is_ordered(s, block)))
                return refuse(s, s->causes[place_in(s, inst)], "decides whether the loop goes on");
            if (!can_capture_operands(s, inst))
                return refuse(s, inst, "is in the middle of an update or of another loop");
            if (is_ordered(s, inst))
                s->roles[place_in(s, inst)] &= ~(ROLE_TOTAL | ROLE_ROW);
        }
    order_records(s);
    find_webs(s);
    return find_events(s);
}
