/* Gives the successive versions of an ordered value one variable, their *web*, so that a round that
 * only passes it on makes no event, and no stale version holds a container that is being updated.
 *
 * Two webs are joined if each use of a version then comes before the next version is made. */
#include "codegen/opt/passes.h"
#include "codegen/parallel/slices.h"

typedef struct {
    Slices *slices;
    bool *is_carried;    /* by web */
    uint32_t pair[2];    /* the webs that are being tried as one */
    const Inst **at_end; /* by block: their version; NULL if that is not known yet */
    bool *is_concerned;  /* by block: it makes or uses one of their versions */
    const Inst **next;   /* by place: leads round all the versions of a web; NULL for a lone one */
} Weaver;

/* The joins that matter most come first. A phi in an ordered block does not outlive its event. */
typedef enum { JOIN_ACROSS_EVENTS, JOIN_WITHIN_EVENT, JOIN_UPDATE, JOIN_NOTHING } Urgency;

static const Inst several; /* stands for any version that no use may rely on */

static bool is_version(const Weaver *w, const Inst *value)
{
    const Slices *s = w->slices;
    return is_ordered(s, value) &&
           (s->webs[place_in(s, value)] == w->pair[0] || s->webs[place_in(s, value)] == w->pair[1]);
}

static const Inst *version_at_start(const Weaver *w, const Block *block)
{
    const Slices *s = w->slices;
    if (block == s->rounds.loop->header)
        return &several;
    const Inst *common = NULL;
    FOR_EACH (from, block->predecessors) {
        const Inst *version = w->at_end[block_place_in(s, from)];
        if (version)
            common = !common || common == version ? version : &several;
    }
    return common;
}

/* NULL if something uses a version that has been replaced. */
static const Inst *version_at_end(const Weaver *w, const Block *block)
{
    const Slices *s = w->slices;
    const Inst *current = version_at_start(w, block);
    if (!w->is_concerned[block_place_in(s, block)])
        return current;
    bool has_phi = false;
    FOR_EACH_INST (inst, block) {
        if (!is_ordered(s, inst))
            continue;
        FOR_EACH (use, inst->uses) {
            if (!is_version(w, use.value) || inst->op == IR_RESULT)
                continue;
            const Inst *there =
                inst->op != IR_PHI
                    ? current
                    : w->at_end[block_place_in(s, block->predecessors.items[use_at])];
            if (there && there != use.value)
                return NULL;
        }
        if (!is_version(w, inst))
            continue;
        if (inst->op == IR_PHI && has_phi)
            return NULL;
        has_phi |= inst->op == IR_PHI;
        current = inst;
    }
    return current;
}

static const Inst *next_version(const Weaver *w, const Inst *version)
{
    const Inst *next = w->next[place_in(w->slices, version)];
    return next ? next : version;
}

static void mark_concerned(const Weaver *w, const Inst *first)
{
    const Slices *s = w->slices;
    const Inst *version = first;
    do {
        w->is_concerned[block_place_in(s, version->block)] = true;
        FOR_EACH (user, s->users[version->id])
            if (is_ordered(s, user))
                w->is_concerned[block_place_in(s, user->block)] = true;
    } while ((version = next_version(w, version)) != first);
}

static bool versions_take_turns(const Weaver *w, const Inst *a, const Inst *b)
{
    const NaturalLoop *loop = w->slices->rounds.loop;
    memset(w->is_concerned, 0, loop->blocks.count * sizeof *w->is_concerned);
    mark_concerned(w, a);
    mark_concerned(w, b);
    memset((void *)w->at_end, 0, loop->blocks.count * sizeof *w->at_end);
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        FOR_EACH (block, loop->blocks) {
            const Inst *version = version_at_end(w, block);
            if (!version)
                return false;
            has_changed |= version != w->at_end[block_at];
            w->at_end[block_at] = version;
        }
    }
    return true;
}

/* Gives false if they are in each other's way. What one carried value takes from another is a copy.
 */
static bool join(Weaver *w, const Inst *a, const Inst *b)
{
    const Slices *s = w->slices;
    if (!is_ordered(s, b))
        return true;
    uint32_t first = w->pair[0] = s->webs[place_in(s, a)];
    uint32_t second = w->pair[1] = s->webs[place_in(s, b)];
    if (first == second || (w->is_carried[first] && w->is_carried[second]))
        return true;
    if (!versions_take_turns(w, a, b))
        return false;
    for (const Inst *each = b; s->webs[place_in(s, each)] != first; each = next_version(w, each))
        s->webs[place_in(s, each)] = first;
    const Inst *after_a = next_version(w, a);
    w->next[place_in(s, a)] = next_version(w, b);
    w->next[place_in(s, b)] = after_a;
    w->is_carried[first] |= w->is_carried[second];
    return true;
}

bool updates_container(const Inst *inst)
{
    return inst->op != IR_CALL && inst->op != IR_TUPLE && inst->op != IR_NEW_SET &&
           ir_has_result(inst) && inst->uses.count && ir_consumes(inst, 0) &&
           !ir_builtin_has(inst, PREPARES_WALK) && type_may_be(inst->type, TY_CONTAINER);
}

static Urgency urgency_of(const Slices *s, const Inst *inst)
{
    if (!is_ordered(s, inst))
        return JOIN_NOTHING;
    if (inst->op == IR_PHI)
        return block_is_ordered(s, inst->block) ? JOIN_WITHIN_EVENT : JOIN_ACROSS_EVENTS;
    return updates_container(inst) ? JOIN_UPDATE : JOIN_NOTHING;
}

/* A stale holder of anything else might have an update copy it. */
static bool is_cheap_to_copy(const Inst *value)
{
    return !type_may_be(value->type, TY_SET | TY_TUPLE | TY_STRING) ||
           (type_is(value->type, TY_TUPLE | TY_OM) && value->type->width);
}

static void join_operands(Weaver *w, const Inst *inst, Urgency urgency)
{
    Slices *s = w->slices;
    FOR_EACH (use, inst->uses)
        if ((inst->op == IR_PHI || !use_at) && !join(w, inst, use.value) &&
            urgency == JOIN_ACROSS_EVENTS && !is_cheap_to_copy(use.value))
            s->stale = s->causes[place_in(s, use.value)];
}

void find_webs(Slices *s)
{
    Arena *scratch = s->survey->module->scratch;
    const NaturalLoop *loop = s->rounds.loop;
    uint32_t size = size_of_loop(loop);
    s->stale = NULL;
    s->webs = NEW_ARRAY(scratch, uint32_t, size);
    for (uint32_t i = 0; i < size; i++)
        s->webs[i] = i;
    Weaver w = {s, NEW_ARRAY(scratch, bool, size),
                .at_end = NEW_ARRAY(scratch, const Inst *, loop->blocks.count),
                .is_concerned = NEW_ARRAY(scratch, bool, loop->blocks.count),
                .next = NEW_ARRAY(scratch, const Inst *, size)};
    FOR_EACH_PHI (phi, loop->header)
        w.is_carried[place_in(s, phi)] = true;
    for (Urgency urgency = 0; urgency < JOIN_NOTHING; urgency++)
        FOR_EACH (block, loop->blocks)
            FOR_EACH_INST (inst, block)
                if (urgency_of(s, inst) == urgency)
                    join_operands(&w, inst, urgency);
}
