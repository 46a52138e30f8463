/* Finds the webs of sets that could be loose, and chooses among them. */
#include "codegen/analysis/heat.h"
#include "codegen/analysis/uses.h"
#include "codegen/opt/loose_sets.h"

enum { MOST_SLOTS = 10 };

LooseWeb *loose_leader_of(LooseWeb *web)
{
    while (web && web->leader) {
        if (web->leader->leader)
            web->leader = web->leader->leader;
        web = web->leader;
    }
    return web;
}

static LooseWeb *new_web(LoosePlan *plan)
{
    LooseWeb *web = NEW(plan->module->scratch, LooseWeb);
    web->members = type_of_kinds(0);
    PUSH(plan->module->scratch, plan->webs, web);
    return web;
}

static void unite(LooseWeb *web, LooseWeb *other)
{
    if (!other || web == other)
        return;
    other->leader = web;
    web->members = type_join(web->members, other->members);
    web->is_barred |= other->is_barred;
    web->may_meet_piles |= other->may_meet_piles;
}

static LooseFunction *own_part(const LoosePlan *plan, const Inst *inst)
{
    return &plan->functions[inst->block->function->id];
}

LooseWeb *loose_web_of(const LoosePlan *plan, const Inst *value)
{
    if (ir_is_constant(value) || value->id >= own_part(plan, value)->value_count)
        return NULL;
    return loose_leader_of(own_part(plan, value)->webs[value->id]);
}

static LooseSlot *if_in_web(LooseSlot *slot)
{
    return slot->web ? slot : NULL;
}

LooseSlot *slot_read_by(const LoosePlan *plan, const Inst *inst)
{
    const Inst *call = inst->op == IR_RESULT ? ir_operand(inst, 0) : inst;
    uint32_t index = call == inst ? 0 : inst->index;
    if (call->op == IR_CALL && index < plan->functions[call->callee->id].results.count)
        return if_in_web(&plan->functions[call->callee->id].results.items[index]);
    if (inst->op == IR_PARAMETER)
        return if_in_web(&own_part(plan, inst)->parameters.items[inst->index]);
    return ir_op_has(inst, OP_READS_SLOT) ? if_in_web(&plan->globals[inst->index]) : NULL;
}

LooseSlot *slot_filled_by(const LoosePlan *plan, const Inst *user, size_t index)
{
    if (user->op == IR_CALL)
        return if_in_web(&plan->functions[user->callee->id].parameters.items[index]);
    if (user->op == IR_RETURN)
        return if_in_web(&own_part(plan, user)->results.items[index]);
    return ir_op_has(user, OP_WRITES_SLOT) ? if_in_web(&plan->globals[user->index]) : NULL;
}

LooseWeb *loose_web_taking(const LoosePlan *plan, const Inst *user, size_t index)
{
    if (user->id >= own_part(plan, user)->value_count)
        return NULL;
    const LooseSlot *slot = slot_filled_by(plan, user, index);
    if (slot)
        return loose_leader_of(slot->web);
    if (user->op == IR_PHI || user->op == IR_EXTENT || user->op == IR_ADVANCE)
        return loose_web_of(plan, user);
    if (is_step_of_walk(user))
        return loose_web_of(plan, ir_operand(user, user->uses.count - 1));
    SetRole role = role_of(user);
    if (!role_takes_set(role, index))
        return NULL;
    if (role_gives_set(role))
        return loose_web_of(plan, user);
    LooseWeb *web = loose_web_of(plan, ir_operand(user, role == TESTS_MEMBER));
    if (!web && role == TESTS_MEMBER)
        return own_part(plan, user)->searched[user->id];
    return web || role != MEASURES ? web : loose_web_of(plan, ir_operand(user, 1));
}

/* Slots */

static bool is_wide_set(const Type *type)
{
    return type_has_frame(type) && type_is_counted(type);
}

static bool may_change_signature(const Function *function)
{
    return !function->is_open && !function->is_trial && !function->is_part &&
           !function->is_switchboard && !function->task_role && !function->is_watched &&
           function->parameters.count + function->results.count <= MOST_SLOTS;
}

static LooseSlot new_slot(LoosePlan *plan, Slot slot, bool may_change)
{
    return (LooseSlot){.web = may_change && is_wide_set(slot.type) ? new_web(plan) : NULL};
}

static void add_slots(LoosePlan *plan, const Function *function)
{
    LooseFunction *own = &plan->functions[function->id];
    bool may_change = may_change_signature(function);
    FOR_EACH (slot, function->parameters)
        PUSH(plan->module->scratch, own->parameters, new_slot(plan, slot, may_change));
    FOR_EACH (slot, function->results)
        PUSH(plan->module->scratch, own->results, new_slot(plan, slot, may_change));
}

/* The scheduler sends a task's slots to its workers as values. */
static void add_globals(LoosePlan *plan)
{
    const IrModule *module = plan->module;
    plan->globals = NEW_ARRAY(module->scratch, LooseSlot, module->globals.count);
    FOR_EACH (global, module->globals)
        plan->globals[global_at] =
            new_slot(plan, global.slot,
                     global.role == GLOBAL_VARIABLE && global.variable->linkage == LINK_PRIVATE);
    FOR_EACH (task, module->tasks)
        FOR_EACH (global, task.slots)
            plan->globals[global].web = NULL;
}

/* Values */

static bool is_call_of_merger(const Inst *inst)
{
    return inst->op == IR_CALL && inst->callee->task_role;
}

bool is_rare_use(const LoosePlan *plan, const Inst *user, size_t index)
{
    const Block *block = block_of_use(user, index);
    return block->last->op == IR_UNREACHABLE || ir_is_builtin(user, BI_QUERY_STOPPED) ||
           own_part(plan, user)->is_rare[block->id];
}

static bool has_wide_operand(const Inst *inst)
{
    FOR_EACH (use, inst->uses)
        if (type_may_be(use.type, TY_SET) && type_is_counted(use.type))
            return true;
    return false;
}

static LooseWeb *web_for(LoosePlan *plan, const Inst *inst)
{
    const LooseSlot *slot = slot_read_by(plan, inst);
    if (slot || !type_may_be(inst->type, TY_SET))
        return slot ? slot->web : NULL;
    if (inst->op == IR_PHI)
        return is_wide_set(inst->type) ? new_web(plan) : NULL;
    SetRole role = role_of(inst);
    const Type *set = role == SIFTS ? type_only(inst->type, TY_SET) : inst->type;
    if (role == COPIES)
        return loose_web_of(plan, ir_operand(inst, 0));
    bool may_gain = type_is_counted(set) || has_wide_operand(inst);
    return role_gives_set(role) && type_has_frame(set) && may_gain ? new_web(plan) : NULL;
}

static bool may_take_cursor(const LoosePlan *plan, const Inst *user, const Inst *set)
{
    if (user->op == IR_ITEM || user->op == IR_ADVANCE)
        return ir_operand(user, 0) == set && !user->assumes && !user->has_flat_entries &&
               !user->records;
    if (user->op == IR_MORE || user->op == IR_PHI)
        return true;
    return (ir_is_builtin(user, BI_OFFER_WALK) || ir_is_builtin(user, BI_QUERY_STOPPED) ||
            is_call_of_merger(user)) &&
           is_rare_use(plan, user, 0);
}

/* A loop that has been split goes on from the cursor that its merger gives. */
static bool joins_only_own(const Inst *cursor, Inst *const *walked, const Inst *set)
{
    if (cursor->op != IR_PHI)
        return true;
    FOR_EACH (use, cursor->uses)
        if (ir_is_constant(use.value) ||
            (walked[use.value->id] != set &&
             (use.value->op != IR_RESULT || !is_call_of_merger(ir_operand(use.value, 0)))))
            return false;
    return true;
}

/* Puts all the cursors of a walk in the web of its set, or none. */
static void add_walk(const LoosePlan *plan, Inst *extent, const InstList *users)
{
    LooseFunction *own = own_part(plan, extent);
    Inst *set = ir_operand(extent, 0);
    InstList cursors = {0};
    bool is_plain = !extent->has_flat_entries && !extent->records &&
                    type_is(ir_operand_type(extent, 0), TY_SET);
    PUSH(plan->module->scratch, cursors, extent);
    own->walked[extent->id] = set;
    FOR_EACH (cursor, cursors)
        FOR_EACH (user, users[cursor->id]) {
            is_plain &= may_take_cursor(plan, user, set);
            if ((user->op == IR_PHI || user->op == IR_ADVANCE) && !own->walked[user->id]) {
                own->walked[user->id] = set;
                PUSH(plan->module->scratch, cursors, user);
            }
        }
    FOR_EACH (cursor, cursors)
        is_plain &= joins_only_own(cursor, own->walked, set);
    FOR_EACH (cursor, cursors) {
        own->webs[cursor->id] = is_plain ? own->webs[set->id] : NULL;
        own->walked[cursor->id] = is_plain ? set : NULL;
    }
}

void mark_rare_blocks(const LoosePlan *plan, const Function *function)
{
    bool *is_rare = plan->functions[function->id].is_rare =
        NEW_ARRAY(plan->module->scratch, bool, function->blocks.count);
    FOR_EACH (block, function->blocks) {
        const Block *above = block_at ? block->dominator : NULL;
        const Inst *test =
            above && above->last->op == IR_BRANCH ? ir_operand(above->last, 0) : NULL;
        bool is_seldom_true = test && (test->op == IR_IS_DUE || role_of(test) == TESTS_LENGTH);
        is_rare[block->id] =
            above && (is_rare[above->id] || (is_seldom_true && above->successors[0] == block &&
                                             block->predecessors.count == 1));
    }
}

/* Such a set is best read once before the loop. Pairs may be a map, which is slow to read. */
static bool searches_fixed_set(const Inst *test)
{
    const Inst *set = role_of(test) == TESTS_MEMBER ? ir_operand(test, 1) : NULL;
    const Type *type = set ? type_only(ir_operand_type(test, 1), TY_SET) : NULL;
    return set && !ir_is_constant(set) && test->block->loop &&
           !cfg_loop_has(test->block->loop, set->block) && type_is(type_member(type), TY_SMALL) &&
           type_has_frame(type) && type_is_counted(type);
}

static void add_values(LoosePlan *plan, const Function *function)
{
    Arena *scratch = plan->module->scratch;
    LooseFunction *own = &plan->functions[function->id];
    own->value_count = function->inst_count;
    own->webs = NEW_ARRAY(scratch, LooseWeb *, own->value_count);
    own->searched = NEW_ARRAY(scratch, LooseWeb *, own->value_count);
    own->walked = NEW_ARRAY(scratch, Inst *, own->value_count);
    mark_rare_blocks(plan, function);
    InstList extents = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            own->webs[inst->id] = web_for(plan, inst);
            if (searches_fixed_set(inst) && !loose_web_of(plan, ir_operand(inst, 1)))
                own->searched[inst->id] = new_web(plan);
            if (inst->op == IR_EXTENT && loose_web_of(plan, ir_operand(inst, 0)))
                PUSH(scratch, extents, inst);
        }
    const InstList *users = extents.count ? list_users(function) : NULL;
    FOR_EACH (extent, extents)
        add_walk(plan, extent, users);
}

/* Links */

static unsigned places_for(const Inst *user, size_t index)
{
    const Type *member = type_member(ir_operand_type(user, index));
    unsigned size = frame_for_members(member).size;
    return size || !member->kinds ? size : FRAME_PLACES + 1;
}

/* Of an operand that is taken as words: would a member without a place be missed? */
static bool must_have_places(const Inst *user, size_t index)
{
    SetRole role = role_of(user);
    if (role != MEASURES)
        return role == DROPS_FIRST || role > MEASURES || user->op == IR_EXTENT;
    if (kept_by(user) == INTERSECTION)
        return index == (places_for(user, 1) < places_for(user, 0));
    return kept_by(user) & (index ? KEEP_RIGHT_ONLY : KEEP_LEFT_ONLY);
}

static bool is_gathering(const Inst *inst)
{
    return inst->op == IR_BUILTIN && (inst->builtin == BI_SETTLE || inst->index & IS_GATHERED);
}

/* Its sets are likely to be masks after all, and it saves more on those than words would. */
static bool takes_for_mask(const Inst *user)
{
    return ir_is_builtin(user, BI_SIFT_BY_SET) || ir_is_builtin(user, BI_SIFT_BY_BOUND);
}

/* A handler sees only whole values, and a merger is cold. Words cannot stand for om, nor be read
 * from a walker. */
static void link_operand(const LoosePlan *plan, const Inst *user, size_t index)
{
    const Function *function = user->block->function;
    Use use = user->uses.items[index];
    LooseWeb *own = loose_web_of(plan, use.value), *web = loose_web_taking(plan, user, index);
    bool is_barred = function->is_watched || function->task_role == MERGES_TASK;
    if (own)
        own->is_barred |=
            is_barred || (type_may_be(use.type, TY_OM) && !ir_is_builtin(user, BI_IS_OM));
    if (own && !web) {
        own->members = type_join(own->members, type_member(use.type));
        own->is_barred |= takes_for_mask(user);
    }
    if (!web)
        return;
    unite(web, own);
    web->is_barred |= is_barred || (!own && use.value->op == IR_WALKER);
    web->may_meet_piles |= is_gathering(user);
    if (must_have_places(user, index))
        web->members = type_join(web->members, type_member(use.type));
}

static bool has_wide_sets(const IrModule *module)
{
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                if (is_wide_set(inst->type))
                    return true;
    return false;
}

static void link_function(const LoosePlan *plan, const Function *function)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            for (size_t i = 0; i < inst->uses.count && inst->op != IR_RESULT; i++)
                link_operand(plan, inst, i);
            if (function->is_watched && loose_web_of(plan, inst))
                loose_web_of(plan, inst)->is_barred = true;
        }
}

bool plan_loose_sets(LoosePlan *plan)
{
    IrModule *module = plan->module;
    if (!has_wide_sets(module))
        return false;
    FOR_EACH (function, module->functions)
        cfg_analyse(function);
    estimate_heat(module);
    plan->functions = NEW_ARRAY(module->scratch, LooseFunction, module->functions.count);
    add_globals(plan);
    FOR_EACH (function, module->functions)
        add_slots(plan, function);
    FOR_EACH (function, module->functions)
        add_values(plan, function);
    FOR_EACH (function, module->functions)
        link_function(plan, function);
    FOR_EACH (web, plan->webs)
        web->frame = frame_for_members(web->members);
    FOR_EACH (function, module->functions)
        weigh_loose_webs(plan, function);
    bool has_any = false;
    FOR_EACH (web, plan->webs) {
        web->is_loose =
            !web->leader && !web->is_barred && web->frame.size && web->gain >= LEAST_GUESSED_HEAT;
        has_any |= web->is_loose;
    }
    return has_any;
}
