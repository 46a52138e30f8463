/* Gives the successive versions of an ordered value one variable, their *web*, so that a round that
 * only passes it on makes no event, and no stale version holds a container that is being updated.
 *
 * That is valid if each use of a version comes before the next version of its web is made. */
#include "codegen/opt/passes.h"
#include "codegen/parallel/slices.h"

typedef struct {
    Slices *slices;
    bool *is_carried, *is_shared; /* by the web's leader */
    const Inst **at_end;          /* by block: the web's version; NULL if that is not known yet */
} Weaver;

/* Each joins less than the one before. A phi in an ordered block does not outlive its event, so the
 * last can leave it out. */
typedef enum { JOIN_UPDATES, JOIN_PHIS, JOIN_ACROSS_EVENTS } Joining;

static const Inst several; /* stands for any version that no use may rely on */

static uint32_t leader_of(const Slices *s, uint32_t place)
{
    while (s->webs[place] != place)
        place = s->webs[place] = s->webs[s->webs[place]];
    return place;
}

/* What one carried value takes from another is a copy. */
static void join(const Weaver *w, const Inst *a, const Inst *b)
{
    const Slices *s = w->slices;
    if (!is_ordered(s, a) || !is_ordered(s, b))
        return;
    uint32_t first = leader_of(s, place_in(s, a)), second = leader_of(s, place_in(s, b));
    if (first == second || (w->is_carried[first] && w->is_carried[second]))
        return;
    s->webs[second] = first;
    w->is_carried[first] |= w->is_carried[second];
    w->is_shared[first] = true;
}

static bool updates_container(const Inst *inst)
{
    return inst->op != IR_CALL && inst->op != IR_TUPLE && inst->op != IR_NEW_SET &&
           ir_has_result(inst) && inst->uses.count && ir_consumes(inst, 0) &&
           !ir_builtin_has(inst, PREPARES_WALK) && type_may_be(inst->type, TY_CONTAINER);
}

static void join_versions(const Weaver *w, Joining joining)
{
    const Slices *s = w->slices;
    FOR_EACH_PHI (phi, s->rounds.loop->header)
        w->is_carried[place_in(s, phi)] = true;
    FOR_EACH (block, s->rounds.loop->blocks)
        FOR_EACH_INST (inst, block)
            FOR_EACH (use, inst->uses)
                if (inst->op == IR_PHI
                        ? joining != JOIN_ACROSS_EVENTS || !block_is_ordered(s, block)
                        : joining == JOIN_UPDATES && !use_at && updates_container(inst))
                    join(w, inst, use.value);
}

static bool is_in_web(const Slices *s, const Inst *value, uint32_t web)
{
    return is_ordered(s, value) && s->webs[place_in(s, value)] == web;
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
static const Inst *version_at_end(const Weaver *w, const Block *block, uint32_t web)
{
    const Slices *s = w->slices;
    const Inst *current = version_at_start(w, block);
    bool has_phi = false;
    FOR_EACH_INST (inst, block) {
        FOR_EACH (use, inst->uses) {
            if (!is_in_web(s, use.value, web) || inst->op == IR_RESULT)
                continue;
            const Inst *there =
                inst->op != IR_PHI
                    ? current
                    : w->at_end[block_place_in(s, block->predecessors.items[use_at])];
            if (there && there != use.value)
                return NULL;
        }
        if (!is_in_web(s, inst, web))
            continue;
        if (inst->op == IR_PHI && has_phi)
            return NULL;
        has_phi |= inst->op == IR_PHI;
        current = inst;
    }
    return current;
}

static bool versions_take_turns(const Weaver *w, uint32_t web)
{
    const NaturalLoop *loop = w->slices->rounds.loop;
    memset((void *)w->at_end, 0, loop->blocks.count * sizeof *w->at_end);
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        FOR_EACH (block, loop->blocks) {
            const Inst *version = version_at_end(w, block, web);
            if (!version)
                return false;
            has_changed |= version != w->at_end[block_at];
            w->at_end[block_at] = version;
        }
    }
    return true;
}

/* A stale holder of anything else might have an update copy it. */
static bool is_cheap_to_copy(const Inst *value)
{
    return !type_may_be(value->type, TY_SET | TY_TUPLE | TY_STRING) ||
           (type_is(value->type, TY_TUPLE | TY_OM) && value->type->width);
}

/* Gives each version a variable of its own, which is always valid. */
static bool unravel(Slices *s, uint32_t web)
{
    FOR_EACH (block, s->rounds.loop->blocks)
        FOR_EACH_INST (inst, block)
            if (is_in_web(s, inst, web) && !is_cheap_to_copy(inst))
                return false;
    for (uint32_t i = 0; i < size_of_loop(s->rounds.loop); i++)
        s->webs[i] = s->webs[i] == web ? i : s->webs[i];
    return true;
}

static bool weave(Slices *s, Joining joining)
{
    Arena *scratch = s->survey->module->scratch;
    const NaturalLoop *loop = s->rounds.loop;
    uint32_t size = size_of_loop(loop);
    s->webs = NEW_ARRAY(scratch, uint32_t, size);
    for (uint32_t i = 0; i < size; i++)
        s->webs[i] = i;
    Weaver w = {s, NEW_ARRAY(scratch, bool, size), NEW_ARRAY(scratch, bool, size),
                NEW_ARRAY(scratch, const Inst *, loop->blocks.count)};
    join_versions(&w, joining);
    for (uint32_t i = 0; i < size; i++)
        s->webs[i] = leader_of(s, i);
    for (uint32_t i = 0; i < size; i++)
        if (s->webs[i] == i && w.is_shared[i] && !versions_take_turns(&w, i) && !unravel(s, i))
            return refuse(s, s->causes[i], "keeps an older value beside the newer");
    return true;
}

bool find_webs(Slices *s)
{
    return weave(s, JOIN_UPDATES) || weave(s, JOIN_PHIS) || weave(s, JOIN_ACROSS_EVENTS);
}
