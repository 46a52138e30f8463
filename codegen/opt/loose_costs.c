/* Weighs what a web would save by being loose against what its conversions would cost, by the heat
 * of the code. */
#include <math.h>

#include "codegen/analysis/uses.h"
#include "codegen/opt/loose_sets.h"

/* In about half a nanosecond. */
static const float TO_READ = 1, TO_UPDATE = 1.5F, TO_MAKE = 2, TO_LIST = 4; /* on whole sets */
static const float TO_UNPACK = 1.2F, TO_BUILD = 3.2F, TIMES_BY_CALL = 3;
static const float PER_FURTHER_WORD = .1F, TO_STEP = .4F;
static const float TO_BUILD_AND_INDEX = 40; /* what a whole set would have kept from use to use */

Block *block_of_conversion(const Block *home, const Inst *user, size_t index, bool is_rare)
{
    Block *block = (Block *)block_of_use(user, index);
    if (user->assumes) /* which must begin its block */
        block = block->predecessors.items[0];
    while (!is_rare && block->loop && !cfg_loop_has(block->loop, home))
        block = block->loop->header->dominator;
    return block;
}

/* A whole set lists its members for its first walk, and any further one only reads the list. */
static bool is_walked_again(const Inst *set, const NaturalLoop *around)
{
    while (role_of(set) == COPIES)
        set = ir_operand(set, 0);
    return set->op == IR_PEEK_GLOBAL || (around && !cfg_loop_has(around, set->block));
}

static float saving_in_walk(const Inst *step, SetFrame frame)
{
    const Inst *extent = step->op == IR_ITEM ? ir_operand(step, 1) : step;
    if (!is_walked_again(ir_operand(step, 0), extent->block->loop))
        return step == extent ? TO_LIST : 0;
    return step == extent ? 0 : -TO_STEP * (float)(frame_words(frame) - 1 + 2 * !!frame.columns);
}

static float saving_of(const Inst *user, size_t index, SetFrame frame)
{
    SetRole role = role_of(user);
    if (user->op == IR_EXTENT || (user->op == IR_ITEM && !index))
        return saving_in_walk(user, frame);
    if (role == NEEDS_WHOLE || role == COPIES || role == COUNTS || role == TESTS_LENGTH ||
        (role == MEASURES && ir_is_word(ir_operand(user, !index), SETL_EMPTY_SET)))
        return 0;
    return type_is_counted(ir_operand_type(user, index)) ? TO_READ : 0;
}

static float cost_of_building(const Inst *user, size_t index)
{
    bool is_applied =
        !index &&
        (user->op == IR_ENTRY || user->op == IR_PLACE || user->op == IR_HAS_SLOTS ||
         user->has_flat_entries ||
         (user->op == IR_BUILTIN && descriptor_of(user->builtin)->keyed == SECOND_OPERAND));
    if (is_applied || ir_is_builtin(user, BI_IS_LARGE) || ir_is_builtin(user, BI_RANDOM))
        return TO_BUILD_AND_INDEX;
    return type_is_counted(ir_operand_type(user, index)) ? TO_BUILD : 0;
}

/* The dearest conversion of each value stands for them all, since most can share one. */
typedef struct {
    const LoosePlan *plan;
    float *paid; /* by id */
} Scales;

static void charge(Scales scales, LooseWeb *web, const Inst *user, size_t index, float price)
{
    const Inst *value = ir_operand(user, index);
    const Block *entry = user->block->function->blocks.items[0];
    float cost = price * (frame_is_inline(web->frame) ? 1 : TIMES_BY_CALL) *
                 block_of_conversion(value->block ? value->block : entry, user, index, false)->heat;
    if (ir_is_constant(value)) {
        web->gain -= value->op == IR_WORD ? 0 : cost;
        return;
    }
    web->gain -= fmaxf(cost - scales.paid[value->id], 0);
    scales.paid[value->id] = fmaxf(cost, scales.paid[value->id]);
}

/* Then its whole sets are often masks, which are combined as they are. */
static bool is_like_mask(SetFrame frame)
{
    return !frame.columns && frame_words(frame) == 1;
}

static void weigh_operand(Scales scales, const Inst *user, size_t index)
{
    LooseWeb *own = loose_web_of(scales.plan, ir_operand(user, index));
    LooseWeb *web = loose_web_taking(scales.plan, user, index);
    if ((!own && !web) || user->op == IR_KEEP || user->op == IR_RESULT ||
        ir_is_builtin(user, BI_IS_OM) || is_rare_use(scales.plan, user, index))
        return;
    if (!web) {
        charge(scales, own, user, index, cost_of_building(user, index));
        return;
    }
    if (!own)
        charge(scales, web, user, index, is_like_mask(web->frame) ? 2 * TO_READ : TO_UNPACK);
    bool is_moved = user->op == IR_PHI || is_step_of_walk(user) || user->op == IR_ADVANCE;
    float further = is_moved ? 0 : PER_FURTHER_WORD * ((float)frame_words(web->frame) - 1);
    web->gain += (saving_of(user, index, web->frame) - further) * user->block->heat;
}

void weigh_loose_webs(const LoosePlan *plan, const Function *function)
{
    Scales scales = {plan, NEW_ARRAY(plan->module->scratch, float, function->inst_count)};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            for (size_t i = 0; i < inst->uses.count; i++)
                weigh_operand(scales, inst, i);
            LooseWeb *web = loose_web_of(plan, inst);
            SetRole role = web && type_is_counted(inst->type) ? role_of(inst) : NEEDS_WHOLE;
            if (role_gives_set(role) && role != COPIES)
                web->gain += (role == UPDATES ? TO_UPDATE : TO_MAKE) * block->heat;
        }
}
