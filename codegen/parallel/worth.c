#include "codegen/parallel/worth.h"

#include <math.h>

#include "codegen/analysis/heat.h"
#include "codegen/builtins/effects.h"

#include "codegen/ir/range.h"

static const float BRIEF = 1e6F; /* instructions */
static const float FEW_ROUNDS = 64;
static const float ITEM_WORK = 8;        /* to note, send and read one */
static const float LEAST_SHARE = 2;      /* of the task, in times the rest */
static const float IF_CONDITIONAL = .1F; /* how often an event under a condition may happen */

static float times_a_round(const NaturalLoop *loop, const Block *block)
{
    return fmaxf(block->heat / fmaxf(loop->header->heat, 1), 1);
}

static float most_rounds(const Rounds *rounds)
{
    if (rounds->drive == BY_SUBSETS || rounds->drive == BY_STRIDE)
        return INFINITY;
    if (rounds->drive == BY_WALK) {
        const Type *type = rounds->iterable->type;
        if (type_is(type, TY_TUPLE) && type->width)
            return type->width;
        return type_is_counted(type) ? INFINITY : 64;
    }
    const Type *last = ir_operand_type(rounds->test, 1);
    Range from = initial_of(rounds, rounds->driver)->type->range, to = last->range;
    if (!type_is(last, TY_INTEGER))
        return INFINITY;
    float span =
        rounds->step > 0 ? (float)to.high - (float)from.low : (float)from.high - (float)to.low;
    return span / fabsf((float)rounds->step) + 1;
}

Weight weigh_loop(const Survey *survey, const Rounds *rounds)
{
    const NaturalLoop *loop = rounds->loop;
    const Block *around =
        loop->parent ? loop->parent->header : loop->header->function->blocks.items[0];
    Weight weight = {.entries = around->heat, .is_light = loop_is_innermost_but_for_cold(loop)};
    /* In a few rounds that are run again and again, a built-in is hardly ever a slow one. */
    bool is_few = most_rounds(rounds) <= FEW_ROUNDS && weight.entries >= LEAST_GUESSED_HEAT;
    bool has_long_loop = false;
    FOR_EACH (block, loop->blocks) {
        has_long_loop |= times_a_round(loop, block) >= LEAST_GUESSED_HEAT;
        FOR_EACH_INST (inst, block) {
            weight.work += work_of(survey, inst) * times_a_round(loop, block);
            weight.own_work += times_a_round(loop, block);
            weight.may_last |=
                is_open_ended(survey, inst) && (!is_few || touches_of_call(survey, inst));
            weight.may_recur |= is_open_ended(survey, inst) && touches_of_call(survey, inst);
            weight.is_light &= !is_open_ended(survey, inst) && !touches_of_call(survey, inst);
        }
    }
    weight.own_work = has_long_loop ? 0 : weight.own_work;
    weight.may_last |= has_long_loop || most_rounds(rounds) * weight.work >= BRIEF;
    return weight;
}

static bool is_conditional(const NaturalLoop *loop, const Block *block)
{
    for (const NaturalLoop *around = block->loop; around != loop->parent; around = around->parent) {
        if (!loop_always_runs(around, block))
            return true;
        block = around->header;
    }
    return false;
}

static float times_of_event(const Slices *s, const Block *block)
{
    FOR_EACH (event, s->events)
        if (event.contender && event_passes(&event, block))
            return 0;
    const NaturalLoop *loop = s->rounds.loop;
    bool is_seldom = !s->way && is_conditional(loop, block);
    return times_a_round(loop, block) * (is_seldom ? IF_CONDITIONAL : 1);
}

static float work_of_noting(const Slices *s)
{
    float work = 0;
    FOR_EACH (event, s->events)
        work += times_of_event(s, event.block) * (float)(event.inputs.count + 1) *
                (event.edge == AT_END_OF_BLOCK ? 1 : IF_CONDITIONAL);
    FOR_EACH (carried, s->carried)
        work += carried.kind == CARRIED_ROWS ? 3 : 0;
    return work * ITEM_WORK;
}

/* Is it a cache that lasts from round to round? */
static bool is_lasting_cache(const Slices *s, const Inst *value)
{
    while (is_inside(s, value) && value->op == IR_PHI && value->is_cache) {
        if (value->block == s->rounds.loop->header)
            return true;
        const Inst *earlier = ir_operand(value, 0);
        if (earlier->id >= value->id)
            return false;
        value = earlier;
    }
    return false;
}

/* By block: whether it only works out an invariant, and so runs in one round of all. */
static const bool *find_once_only(const Slices *s)
{
    BlockList blocks = s->rounds.loop->blocks;
    bool *is_once = NEW_ARRAY(s->survey->module->scratch, bool, blocks.count);
    FOR_EACH (block, blocks) {
        if (!block_at)
            continue;
        const Block *above = block->dominator;
        const Inst *test = above->last->op == IR_BRANCH ? ir_operand(above->last, 0) : NULL;
        is_once[block_at] =
            is_once[block_place_in(s, above)] ||
            (test && ir_is_builtin(test, BI_IS_OM) && above->successors[0] == block &&
             block->predecessors.count == 1 && is_lasting_cache(s, ir_operand(test, 0)));
    }
    return is_once;
}

bool task_has_most_work(Slices *s)
{
    const NaturalLoop *loop = s->rounds.loop;
    const bool *is_once = find_once_only(s);
    float apart = 0, ordered = work_of_noting(s), most = 0;
    const Inst *culprit = NULL;
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block) {
            if (!is_ordered(s, inst)) {
                apart +=
                    is_once[block_at] ? 0 : work_of(s->survey, inst) * times_a_round(loop, block);
                continue;
            }
            float work = work_of(s->survey, inst) * times_of_event(s, block);
            ordered += work;
            culprit = work > most ? s->causes[place_in(s, inst)] : culprit;
            most = fmaxf(most, work);
        }
    if (apart < LEAST_SHARE * ordered)
        return refuse(s, culprit, NULL);
    return !s->stale || refuse(s, s->stale, "keeps an older value beside the newer");
}
