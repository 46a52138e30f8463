#include "codegen/analysis/totals.h"

TotalFinder total_finder(const Function *function, const InstList *users,
                         bool (*is_update)(const Inst *inst))
{
    Arena *scratch = function->module->scratch;
    return (TotalFinder){users, is_update, NEW_ARRAY(scratch, const Inst *, function->inst_count),
                         NEW_ARRAY(scratch, const Inst *, function->blocks.count), NULL};
}

static bool is_version(const TotalFinder *finder, const Total *total, const Inst *value)
{
    return !ir_is_constant(value) && finder->whole_of[value->id] == total->whole;
}

/* Fails if it is also a version of something else that the loop carries. */
static bool add_version(const TotalFinder *finder, Total *total, Inst *value)
{
    Arena *scratch = value->block->function->module->scratch;
    const Inst *earlier = finder->whole_of[value->id];
    if (earlier && earlier->block == total->whole->block)
        return earlier == total->whole;
    finder->whole_of[value->id] = total->whole;
    PUSH(scratch, total->versions, value);
    if (value->op != IR_PHI)
        PUSH(scratch, total->updates, value);
    return true;
}

static bool is_only_first_operand(const Inst *user, const Inst *value)
{
    FOR_EACH (use, user->uses)
        if ((use.value == value) != (use_at == 0))
            return false;
    return true;
}

static bool follow_use(const TotalFinder *finder, Total *total, const Inst *version, Inst *user)
{
    if (!cfg_loop_has(total->facts->loop, user->block))
        return version == total->whole;
    if (user->op == IR_PHI)
        return add_version(finder, total, user);
    if (finder->is_look && finder->is_look(user, version)) {
        PUSH(user->block->function->module->scratch, total->looks, user);
        return true;
    }
    bool prepares_a_put = user->op == IR_PLACE || user->op == IR_TAKE;
    return (prepares_a_put || finder->is_update(user)) && is_only_first_operand(user, version) &&
           (prepares_a_put || add_version(finder, total, user));
}

static bool joins_only_versions(const TotalFinder *finder, const Total *total, const Inst *phi)
{
    FOR_EACH (use, phi->uses)
        if (!is_version(finder, total, use.value) &&
            (phi != total->whole || phi->block->predecessors.items[use_at] != total->facts->entry))
            return false;
    return true;
}

bool find_total(const TotalFinder *finder, const LoopFacts *facts, Inst *phi, Total *total)
{
    *total = (Total){.facts = facts, .whole = phi};
    if (!facts->entry || !add_version(finder, total, phi))
        return false;
    FOR_EACH (version, total->versions)
        FOR_EACH (user, finder->users[version->id])
            if (!follow_use(finder, total, version, user))
                return false;
    FOR_EACH (version, total->versions)
        if (version->op == IR_PHI && !joins_only_versions(finder, total, version))
            return false;
    return true;
}

/* Notes the last version made on the way to the block's end. Each update must be of the latest. */
static bool updates_the_latest(const TotalFinder *finder, const Total *total, const Block *block)
{
    const Inst *latest = finder->latest[block->dominator->id];
    FOR_EACH_INST (inst, block) {
        if (!is_version(finder, total, inst))
            continue;
        if (inst->op != IR_PHI && ir_operand(inst, 0) != latest)
            return false;
        latest = inst;
    }
    finder->latest[block->id] = latest;
    return true;
}

/* A block takes the version from its phis, or without one from its dominator. */
static bool passes_on_the_latest(const TotalFinder *finder, const Total *total, const Block *from,
                                 const Block *to)
{
    const Inst *latest = finder->latest[from->id];
    if (!cfg_loop_has(total->facts->loop, to))
        return latest == total->whole;
    bool has_phi = false;
    FOR_EACH_PHI (phi, to) {
        if (!is_version(finder, total, phi))
            continue;
        if (ir_operand(phi, ir_predecessor_index(to, from)) != latest)
            return false;
        has_phi = true;
    }
    return has_phi || latest == finder->latest[to->dominator->id];
}

bool total_keeps_every_update(const TotalFinder *finder, const Total *total)
{
    const NaturalLoop *loop = total->facts->loop;
    FOR_EACH (block, loop->blocks)
        if (!updates_the_latest(finder, total, block))
            return false;
    FOR_EACH (block, loop->blocks)
        for (size_t i = 0; i < 2 && block->successors[i]; i++)
            if (!passes_on_the_latest(finder, total, block, block->successors[i]))
                return false;
    return true;
}
