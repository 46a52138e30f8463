/* Lets a loop that fills a set from nothing, and never looks at it, pile the members up. The set is
 * then made at once after the loop (runtime/set/pile.c).
 *
 * That is valid for a total whose updates all add, and are all kept: each version then goes only to
 * the next addition, and the last to the SETTLE or to another such total. Those accept a pile for a
 * set. An addition to an image faults unless the set is a map, which it is if all the additions are
 * such. A union is an addition if its other operand is sure to be a set. A pile takes additions of
 * only one sort. */
#include "codegen/analysis/formers.h"
#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"

static bool is_addition(const Inst *inst)
{
    if (ir_is_builtin(inst, BI_ADD) || ir_is_builtin(inst, BI_ACCUMULATE))
        return type_is(ir_operand_type(inst, 0), TY_SET) &&
               type_is(ir_operand_type(inst, 1), TY_SET);
    return ir_is_builtin(inst, BI_WITH) || ir_is_builtin(inst, BI_WITH_PAIRS) ||
           ir_is_builtin(inst, BI_IMAGE_WITH);
}

/* Integers from a short range soon get a bit each, and a task may have a set of those of its own.
 */
static bool may_gain(const Inst *phi, const Inst *add)
{
    return add->builtin != BI_WITH || !has_few_possible_members(phi->type);
}

/* Then the members come in order, and none twice. */
static bool picks_from_set(const Total *total, const Inst *add)
{
    const Inst *member = ir_operand(add, 1);
    return add->builtin == BI_WITH && total->updates.count == 1 && member->op == IR_ITEM &&
           type_is(ir_operand_type(member, 0), TY_SET) && member->block->loop == total->facts->loop;
}

/* As a failed assertion is. */
static bool is_dead_end_without(const Block *block, const Inst *value)
{
    FOR_EACH_INST (inst, block)
        FOR_EACH (use, inst->uses)
            if (use.value == value)
                return false;
    return block->last->op == IR_UNREACHABLE;
}

/* Can the set be seen afterwards only by way of the header's exit? */
static bool leaves_by_header(const LoopFacts *facts, const Inst *phi)
{
    const NaturalLoop *loop = facts->loop;
    const Block *after = loop->header->successors[1];
    if (facts->runs_to_end || !after || cfg_loop_has(loop, after))
        return facts->runs_to_end;
    FOR_EACH (block, loop->blocks)
        for (size_t i = 0; i < 2 && block->successors[i]; i++)
            if (!cfg_loop_has(loop, block->successors[i]) && !(block == loop->header && i == 1) &&
                !is_dead_end_without(block->successors[i], phi))
                return false;
    return true;
}

static bool can_gather(const TotalFinder *finder, const LoopFacts *facts, Inst *phi, Total *total)
{
    if (!type_is(phi->type, TY_SET) || !type_is_counted(phi->type) ||
        !leaves_by_header(facts, phi) || !find_total(finder, facts, phi, total) ||
        !total->updates.count || !may_gain(phi, total->updates.items[0]))
        return false;
    FOR_EACH (add, total->updates)
        if (add->builtin != total->updates.items[0]->builtin || picks_from_set(total, add))
            return false;
    FOR_EACH (version, total->versions)
        FOR_EACH (user, finder->users[version->id])
            if (ir_op_has(user, OP_IN_PLACE) && cfg_loop_has(facts->loop, user->block))
                return false;
    return total_keeps_every_update(finder, total);
}

static void mark_additions(const Total *total)
{
    FOR_EACH (add, total->updates) {
        note_rewrite(REWRITE_GATHER, add);
        add->index = IS_GATHERED;
    }
}

/* Gives the SETTLE, which is in no block yet. */
static Inst *settle_after(const InstList *users, const Total *total)
{
    Inst *whole = total->whole;
    Inst *settle = ir_builtin_new(whole->block->function, BI_SETTLE, total->updates.items[0]->site,
                                  OPERANDS(whole));
    settle->type = whole->type;
    FOR_EACH (user, users[whole->id])
        FOR_EACH (use, user->uses)
            if (use.value == whole && !cfg_loop_has(total->facts->loop, user->block))
                user->uses.items[use_at].value = settle;
    return settle;
}

/* Goes on to the total of a later loop, if that alone takes this one's result and adds to it. */
static bool go_on(const TotalFinder *finder, const LoopFacts *all, Total *total)
{
    const NaturalLoop *loop = total->facts->loop;
    Inst *heir = NULL;
    FOR_EACH (user, finder->users[total->whole->id]) {
        if (cfg_loop_has(loop, user->block))
            continue;
        if (heir || user->op != IR_PHI)
            return false;
        heir = user;
    }
    const NaturalLoop *later = heir ? heir->block->loop : NULL;
    if (!later || later->header != heir->block || later->parent != loop->parent)
        return false;
    const LoopFacts *facts = &all[heir->block->id];
    Total next;
    if (!facts->entry || !can_gather(finder, facts, heir, &next) ||
        next.updates.items[0]->builtin != total->updates.items[0]->builtin)
        return false;
    *total = next;
    return true;
}

void gather_members(Function *function)
{
    if (!function->loops.count || function->is_irreducible || function->is_watched)
        return;
    Arena *scratch = function->module->scratch;
    const LoopFacts *all = analyse_loops(function);
    TotalFinder finder = total_finder(function, list_users(function), is_addition);
    LIST(Total) totals = {0};
    FOR_EACH (loop, function->loops) {
        const LoopFacts *facts = &all[loop->header->id];
        Total total;
        if (facts->entry)
            FOR_EACH_PHI (phi, loop->header)
                if (ir_is_word(loop_initial(facts, phi), SETL_EMPTY_SET) &&
                    can_gather(&finder, facts, phi, &total)) {
                    do
                        mark_additions(&total);
                    while (go_on(&finder, all, &total));
                    PUSH(scratch, totals, total);
                }
    }
    InstList settles = {0};
    FOR_EACH (total, totals)
        PUSH(scratch, settles, settle_after(finder.users, &total));
    FOR_EACH (settle, settles)
        ir_insert_before(ir_split_edge(ir_operand(settle, 0)->block, 1)->last, settle);
    if (settles.count)
        cfg_analyse(function);
}
