#include "codegen/parallel/blame.h"

#include "codegen/builtins/effects.h"

/* All that a carried value becomes in a round, with the elements that are updated in it. */
typedef struct {
    InstList versions;
    const Inst *look;   /* the first use of one that is no update */
    const Inst *update; /* the first that is */
    const Variable *variable;
    bool has_store;
} Trail;

static bool is_store(const Inst *inst)
{
    return ir_builtin_has(inst, STORES) || inst->op == IR_PUT;
}

static bool is_stored_again(const Slices *s, const Inst *fetch)
{
    if (fetch->op == IR_TAKE || fetch->op == IR_PLACE)
        return true;
    if (!ir_builtin_has(fetch, SELECTS) || fetch->uses.count < 2)
        return false;
    FOR_EACH (block, s->rounds.loop->blocks)
        FOR_EACH_INST (inst, block)
            if (is_store(inst) && ir_same_literal(ir_operand(inst, 1), ir_operand(fetch, 1)))
                return true;
    return false;
}

static bool adds_to(const Inst *user, const Inst *version)
{
    bool is_commuting = ir_is_builtin(user, BI_ADD) || ir_is_builtin(user, BI_MULTIPLY) ||
                        (user->op == IR_BUILTIN && is_extreme(user->builtin));
    if (is_commuting || (is_store(user) && ir_operand(user, 1) != version))
        return true;
    return ir_operand(user, 0) == version &&
           (updates_container(user) || ir_is_builtin(user, BI_ACCUMULATE) ||
            ir_is_builtin(user, BI_SUBTRACT) || ir_is_builtin(user, BI_DEFAULT));
}

/* As a fold asks whether it has begun. */
static bool is_bookkeeping(const Inst *user)
{
    return user->op == IR_KEEP || user->op == IR_REFRESH || user->op == IR_LEND_GLOBAL ||
           ir_is_builtin(user, BI_IS_OM) || user->is_cold || !user->site;
}

static const Inst *earlier_of(const Inst *known, const Inst *inst)
{
    return known && known->id < inst->id ? known : inst;
}

static Trail follow(const Slices *s, Inst *phi)
{
    Trail trail = {0};
    PUSH(s->survey->module->scratch, trail.versions, phi);
    FOR_EACH (version, trail.versions) {
        trail.variable = trail.variable ? trail.variable : version->named;
        FOR_EACH (user, s->users[version->id]) {
            if (!is_inside(s, user) || ir_is_among(trail.versions, user) ||
                (user->op == IR_PHI && user->block == phi->block && !s->way))
                continue;
            bool is_update = user->op != IR_PHI && adds_to(user, version);
            trail.has_store |= is_store(user);
            if (is_update && user->site)
                trail.update = earlier_of(trail.update, user);
            if (is_update || user->op == IR_PHI || ir_is_builtin(user, BI_KNOWN) ||
                (ir_operand(user, 0) == version && is_stored_again(s, user)))
                PUSH(s->survey->module->scratch, trail.versions, user);
            else if (!is_bookkeeping(user))
                trail.look = earlier_of(trail.look, user);
        }
    }
    return trail;
}

static bool is_ordered_itself(const Slices *s, const Inst *inst)
{
    return inst->op != IR_PHI && is_ordered(s, inst) && s->causes[place_in(s, inst)] == inst &&
           (has_effect(s->survey, inst) || touches_of_call(s->survey, inst) ||
            inst->op == IR_FETCH_GLOBAL);
}

/* The cause of the most ordered work comes first, unless that is just an update. */
Blame blame_for_order(const Slices *s)
{
    if (s->obstacle && is_ordered_itself(s, s->obstacle))
        return (Blame){BLAME_CAUSE, s->obstacle, NULL};
    Blame look = {0}, result = {0};
    FOR_EACH (carried, s->carried) {
        if (carried.kind != CARRIED_ORDERED)
            continue;
        Trail trail = follow(s, carried.phi);
        const Inst *stray = trail.look ? stray_from_rows(&s->rounds, s->users, carried.phi) : NULL;
        bool reads_element = trail.look && trail.has_store && ir_builtin_has(trail.look, SELECTS);
        Blame own = {stray || reads_element ? BLAME_ELEMENT : BLAME_CAUSE,
                     stray ? stray : trail.look, trail.variable};
        if (trail.look && s->obstacle &&
            (trail.look == s->obstacle || ir_is_among(trail.versions, s->obstacle)))
            return own;
        if (trail.look && !look.inst)
            look = own;
        if (trail.update && !result.inst)
            result = (Blame){BLAME_RESULT, trail.update, trail.variable};
    }
    if (look.inst)
        return look;
    FOR_EACH (block, s->rounds.loop->blocks)
        FOR_EACH_INST (inst, block)
            if (is_ordered_itself(s, inst))
                return (Blame){BLAME_CAUSE, inst, NULL};
    return result;
}

/* Tests */

typedef struct {
    const NaturalLoop *loop;
    InstList seen;
} Search;

static bool is_new(Search *search, Inst *value)
{
    if (loop_is_invariant(search->loop, value) || ir_is_among(search->seen, value))
        return false;
    PUSH(value->block->function->module->scratch, search->seen, value);
    return true;
}

/* The first carried value that it comes from. */
static Inst *find_carried(Search *search, Inst *value)
{
    if (!is_new(search, value))
        return NULL;
    if (loop_carries(search->loop, value))
        return value->is_cache ? NULL : value;
    FOR_EACH (use, value->uses) {
        Inst *carried = find_carried(search, use.value);
        if (carried)
            return carried;
    }
    return NULL;
}

static const Inst *find_change(Search *search, Inst *value)
{
    if (!is_new(search, value))
        return NULL;
    if (value->op == IR_RESULT)
        return ir_operand(value, 0);
    if (value->op != IR_PHI)
        return value;
    FOR_EACH (use, value->uses) {
        const Inst *change = find_change(search, use.value);
        if (change)
            return change;
    }
    return NULL;
}

Blame blame_for_test(const NaturalLoop *loop, const Inst *test)
{
    Inst *carried = find_carried(&(Search){.loop = loop}, ir_operand(test, 0));
    if (!carried)
        return (Blame){0};
    return (Blame){BLAME_CAUSE, find_change(&(Search){.loop = loop}, carried), carried->named};
}
