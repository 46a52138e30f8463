/* Makes one union of a loop that only adds each member of one set to another, as the last iterator
 * of `{y : x in s, y in f{x}}` does.
 *
 * That is valid since the loop does nothing else, and carries nothing else. It pays where the two
 * are likely to be masks, wide or not: then the union takes no longer than one round. */
#include "codegen/analysis/induction.h"
#include "codegen/analysis/uses.h"
#include "codegen/ir/range.h"
#include "codegen/opt/passes.h"

static bool is_likely_a_mask(const Type *set)
{
    const Type *member = type_member(set);
    if (type_is(member, TY_STRING))
        return type_has_only_characters(member);
    return type_is(member, TY_SMALL) &&
           range_is_inside(member->range, (Range){MASK_BIAS - MASK_SIGNED_BIAS, UINT8_MAX});
}

static bool drives(const Walk *walk, const Inst *inst)
{
    return inst == walk->cursor || inst == walk->advance || inst == walk->element ||
           inst->op == IR_MORE || inst->op == IR_JUMP || inst == walk->facts->loop->header->last;
}

/* The set that the loop fills, if that is all that it does; or NULL. */
static Inst *only_filled_set(const Walk *walk)
{
    const NaturalLoop *loop = walk->facts->loop;
    Inst *with = NULL, *total = NULL;
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block) {
            if (!total && loop_carries(loop, inst) && inst != walk->cursor)
                total = inst;
            else if (!with && ir_is_builtin(inst, BI_WITH))
                with = inst;
            else if (!drives(walk, inst))
                return NULL;
        }
    bool fills = total && with && loop_next(walk->facts, total) == with &&
                 ir_operand(with, 0) == total && ir_operand(with, 1) == walk->element;
    return fills && type_is(total->type, TY_SET) && is_likely_a_mask(total->type) ? total : NULL;
}

/* What ITERABLE makes of a set may be fit only for a walk. */
static void unite(const Walk *walk, Inst *total)
{
    Block *header = walk->facts->loop->header;
    Inst *source = walk->iterable;
    if (ir_is_builtin(source, BI_ITERABLE))
        source = ir_operand(source, 0);
    const Inst *with = loop_next(walk->facts, total);
    Inst *sum = ir_builtin_new(header->function, BI_ADD, with->site,
                               OPERANDS(loop_initial(walk->facts, total), source));
    sum->type = total->type;
    note_rewrite(REWRITE_UNION, with);
    loop_set_initial(walk->facts, total, ir_insert_before(walk->facts->entry->last, sum));
    ir_end_with_jump(header, header->successors[1]);
}

void unite_walks(Function *function)
{
    if (!function->loops.count || function->is_irreducible || function->is_watched)
        return;
    const LoopFacts *facts = analyse_loops(function);
    const InstList *users = list_users(function);
    bool has_changed = false;
    FOR_EACH (loop, function->loops) {
        Walk walk;
        const LoopFacts *own = &facts[loop->header->id];
        if (loop->has_inner || !own->runs_to_end || !own->entry ||
            own->entry->last->op != IR_JUMP || !find_walk(own, users, &walk) || !walk.element ||
            walk.element->op != IR_ITEM || !type_is(ir_operand_type(walk.extent, 0), TY_SET))
            continue;
        Inst *total = only_filled_set(&walk);
        if (total)
            unite(&walk, total);
        has_changed |= total != NULL;
    }
    if (!has_changed)
        return;
    tidy_flow(function);
    remove_dead_code(function);
    function->has_stale_types = true;
}
