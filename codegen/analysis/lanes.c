#include "codegen/analysis/lanes.h"

#include "codegen/analysis/loops.h"
#include "codegen/analysis/view_finder.h"
#include "codegen/builtins/effects.h"
#include "codegen/builtins/rules.h"
#include "codegen/ir/range.h"

enum { MAX_INSTRUCTIONS = 160, MAX_TRANSFERS = 12 };

static const struct {
    uint8_t operands;
    bool gives_truth;
} rules[BI_COUNT] = {
#define ON_LANES(id, operands, gives_truth, emitter) [BI_##id] = {operands, gives_truth},
#include "codegen/analysis/lanes.def"
#undef ON_LANES
};

static bool is_number(Lanes lanes)
{
    return lanes.kind == LANES_INTEGER || lanes.kind == LANES_REAL || lanes.kind == LANES_NUMBER;
}

static Lanes lanes_for_type(const Type *type, bool prefers_reals)
{
    if (type_is_mostly_packed_pair(type))
        return (Lanes){.kind = LANES_PAIR};
    if (type_may_be(type, TY_REAL) && !type_may_be(type, TY_SMALL))
        return (Lanes){.kind = LANES_REAL};
    if (type_may_be(type, TY_REAL) && (prefers_reals || type_is_mixture(type)))
        return (Lanes){.kind = LANES_NUMBER};
    Range range = range_meet(type->range, RANGE_MODEST);
    if (type_may_be(type, TY_SMALL) && !range_is_empty(range))
        return (Lanes){LANES_INTEGER, .range = range};
    return (Lanes){.kind = type_may_be(type, TY_BOOLEAN) ? LANES_TRUTH : LANES_NO_CODE};
}

bool batch_takes_in(const Batch *batch, const Inst *value)
{
    FOR_EACH (steady, batch->steadies)
        if (steady == value)
            return true;
    return loop_is_invariant(batch->views->loop, value);
}

static bool is_among_reals(const Batch *batch, const Inst *user)
{
    const View *view = access_of(batch->views, user).container;
    return user->assumes == ASSUME_REAL || user->assumes == ASSUME_NUMBER ||
           (view && view->layout == LAYOUT_REALS);
}

Lanes operand_lanes(const Batch *batch, const Inst *user, size_t index)
{
    const Inst *value = ir_operand(user, index);
    if (loop_is_invariant(batch->views->loop, value))
        return lanes_for_type(ir_operand_type(user, index), is_among_reals(batch, user));
    Lanes lanes = *lanes_of(batch, value);
    if (lanes.kind == LANES_INTEGER && !range_is_inside(lanes.range, RANGE_SMALL))
        lanes.range = RANGE_ROOMY;
    return lanes;
}

/* Totals */

static bool raises_flag(const Inst *value, BuiltinId step)
{
    return step == BI_OR && ir_is_word(value, SETL_TRUE);
}

static bool is_among(const Inst *value, const bool *is_part, const LoopViews *views)
{
    return !loop_is_invariant(views->loop, value) && is_part[value->id - views->first_id];
}

static bool continues_total(const Inst *user, BuiltinId step, const bool *is_part,
                            const LoopViews *views)
{
    size_t parts = 0, first = 0;
    FOR_EACH (use, user->uses)
        if (is_among(use.value, is_part, views) ||
            (user->op == IR_PHI && raises_flag(use.value, step))) {
            first += use_at == 0;
            parts++;
        }
    if (user->op == IR_PHI)
        return parts == user->uses.count;
    bool adds = ir_is_builtin(user, BI_ACCUMULATE) || (ir_is_builtin(user, BI_SUBTRACT) && first);
    return parts == 1 && (ir_is_builtin(user, step) || (step == BI_ADD && adds));
}

static bool uses_part(const Inst *user, const bool *is_part, const LoopViews *views)
{
    FOR_EACH (use, user->uses)
        if (is_among(use.value, is_part, views))
            return true;
    return false;
}

/* Does the loop only take this step with it, and hand it on to itself? */
static bool is_total(const LoopViews *views, const Inst *phi, BuiltinId step, Arena *arena)
{
    const NaturalLoop *loop = views->loop;
    bool *is_part = NEW_ARRAY(arena, bool, views->id_count);
    is_part[phi->id - views->first_id] = true;
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block) {
            if (loop_carries(loop, inst) || !uses_part(inst, is_part, views))
                continue;
            if (!continues_total(inst, step, is_part, views))
                return false;
            is_part[inst->id - views->first_id] = true;
        }
    FOR_EACH_PHI (other, loop->header)
        FOR_EACH (use, other->uses)
            if (cfg_loop_has(loop, loop->header->predecessors.items[use_at]) &&
                (other == phi) != is_among(use.value, is_part, views) &&
                !raises_flag(use.value, step))
                return false;
    if (step == BI_OR)
        return phi->type->kinds == TY_BOOLEAN;
    return phi->type->kinds == TY_SMALL || (phi->type->kinds == TY_REAL && step != BI_ADD);
}

static bool plan_total(Batch *batch, const Inst *phi, Arena *arena)
{
    static const BuiltinId steps[] = {BI_ADD, BI_MAX, BI_MIN, BI_OR};
    for (const BuiltinId *step = steps; step < steps + COUNT_OF(steps); step++)
        if (is_total(batch->views, phi, *step, arena)) {
            *lanes_of(batch, phi) =
                (Lanes){lanes_of(batch, phi)->kind, *step == BI_ADD ? (Range){0, 0} : RANGE_SMALL,
                        .phi = phi};
            PUSH(arena, batch->totals, (LaneTotal){phi, *step});
            return true;
        }
    return false;
}

static void plan_carried(Batch *batch, const Inst *phi, Arena *arena)
{
    Lanes *lanes = lanes_of(batch, phi);
    bool is_either = type_may_be(phi->type, TY_REAL) && type_may_be(phi->type, TY_SMALL) &&
                     !type_is_mixture(phi->type);
    *lanes = lanes_for_type(phi->type, false);
    if (is_either || type_may_be(phi->type, TY_CONTAINER | TY_CURSOR) ||
        lanes->kind == LANES_NO_CODE)
        *lanes = (Lanes){LANES_NO_CODE, .phi = phi};
    else if (phi != batch->views->counter && !plan_total(batch, phi, arena))
        PUSH(arena, batch->steadies, phi);
}

/* Instructions */

static Lanes plan_merge(const Batch *batch, const Inst *phi)
{
    Lanes all = {.range = RANGE_EMPTY};
    FOR_EACH (from, phi->block->predecessors) {
        if (!batch_follows(batch, from, phi->block))
            continue;
        Lanes one = operand_lanes(batch, phi, from_at);
        if (is_number(one) && !one.phi && type_is_mixture(phi->type))
            one.kind = LANES_NUMBER;
        if (all.kind && (one.kind != all.kind || (one.phi != all.phi && one.kind != LANES_TRUTH)))
            return (Lanes){0};
        all = (Lanes){one.kind, range_join(all.range, one.range), .phi = one.phi};
    }
    return all;
}

static bool is_positive_constant(const Inst *value)
{
    return value->op == IR_WORD && setl_is_small(value->word) && setl_small_value(value->word) > 0;
}

static bool is_unbounded(Range range)
{
    return range.low == INT64_MIN || range.high == INT64_MAX;
}

Range limit_of_operands(const Inst *inst)
{
    enum { GREATEST_FACTOR = 1 << 30 };
    return inst->builtin == BI_MULTIPLY || inst->builtin == BI_POWER
               ? (Range){-GREATEST_FACTOR, GREATEST_FACTOR}
               : RANGE_ROOMY;
}

static Lanes plan_on_integers(const Inst *inst, Lanes a, Lanes b)
{
    Range range = range_of_operation(inst->builtin, a.range, b.range);
    bool limits_operands = is_unbounded(range);
    if (limits_operands)
        range = range_of_operation(inst->builtin, range_meet(a.range, limit_of_operands(inst)),
                                   range_meet(b.range, limit_of_operands(inst)));
    if (is_unbounded(range) || range_is_empty(range) || !type_is(inst->type, TY_INTEGER) ||
        (rules[inst->builtin].operands & BY_CONSTANT &&
         !is_positive_constant(ir_operand(inst, 1))) ||
        (rules[inst->builtin].operands & BY_TWO && ir_low_exponent(inst) != 2))
        return (Lanes){0};
    return (Lanes){LANES_INTEGER, range, .phi = a.phi ? a.phi : b.phi,
                   .limits_operands = limits_operands};
}

static bool can_be_real(Lanes lanes)
{
    return lanes.kind != LANES_INTEGER ||
           (!lanes.phi && range_is_inside(lanes.range, EXACT_AS_REAL));
}

static Lanes plan_operation(const Batch *batch, const Inst *inst)
{
    unsigned takes = rules[inst->builtin].operands;
    if (!takes || inst->is_cold)
        return (Lanes){0};
    Lanes a = operand_lanes(batch, inst, 0), b = operand_lanes(batch, inst, inst->uses.count - 1);
    Lanes truth = {.kind = type_is(inst->type, TY_BOOLEAN) ? LANES_TRUTH : LANES_NONE};
    if (a.kind == b.kind && takes & (a.kind == LANES_TRUTH  ? OF_TRUTHS
                                     : a.kind == LANES_PAIR ? OF_PAIRS
                                                            : 0))
        return truth;
    if (!is_number(a) || !is_number(b))
        return (Lanes){0};
    bool are_integers = a.kind == LANES_INTEGER && b.kind == LANES_INTEGER;
    if (are_integers && takes & OF_INTEGERS)
        return rules[inst->builtin].gives_truth ? truth : plan_on_integers(inst, a, b);
    bool is_mixed = type_is_mixture(inst->type) && takes & OF_INTEGERS;
    unsigned needs = are_integers                                                 ? OF_NUMBERS
                     : is_mixed || (a.kind == LANES_REAL && b.kind == LANES_REAL) ? OF_REALS
                                                                                  : OF_MIXED;
    if ((takes & needs) != needs || !can_be_real(a) || !can_be_real(b))
        return (Lanes){0};
    Lanes real = {.kind = is_mixed                       ? LANES_NUMBER
                          : type_is(inst->type, TY_REAL) ? LANES_REAL
                                                         : LANES_NONE};
    real.phi = a.phi ? a.phi : b.phi;
    real.needs_a_real = real.kind == LANES_REAL && (takes & OF_NUMBERS) != OF_NUMBERS;
    truth.is_on_reals = real.is_on_reals = true;
    return rules[inst->builtin].gives_truth ? truth : real;
}

static Lanes plan_part(const Batch *batch, const Inst *selection, size_t index)
{
    Range range = range_meet(selection->type->range, RANGE_IN_PAIR);
    bool is_in_pair = operand_lanes(batch, selection, 0).kind == LANES_PAIR && index < 2;
    return is_in_pair && !range_is_empty(range) ? (Lanes){LANES_INTEGER, .range = range}
                                                : (Lanes){0};
}

static Lanes plan_literal(const Batch *batch, const Inst *literal)
{
    if (literal->uses.count != 2 || literal->records || !type_is_mostly_packed_pair(literal->type))
        return (Lanes){0};
    for (size_t i = 0; i < 2; i++)
        if (operand_lanes(batch, literal, i).kind != LANES_INTEGER)
            return (Lanes){0};
    return (Lanes){.kind = LANES_PAIR};
}

static bool follows_counter(const LoopViews *views, const Inst *transfer, int *sign)
{
    *sign = 1;
    if (is_walked(transfer))
        return views->is_cursor && ir_operand(transfer, 2) == views->counter;
    if (ir_builtin_has(transfer, APPENDS))
        return true;
    return is_affine(views->loop, views->pacer, ir_operand(transfer, 1), sign);
}

int transfer_sign(const Batch *batch, const Inst *transfer)
{
    int sign;
    follows_counter(batch->views, transfer, &sign);
    return sign;
}

/* Another row might be the same tuple. */
static bool is_only_append(const LoopViews *views, const Inst *append)
{
    const View *view = access_entry(views, append)->container;
    FOR_EACH (block, views->loop->blocks)
        FOR_EACH_INST (inst, block)
            if (inst != append && access_entry(views, inst)->container == view)
                return false;
    return !view->parent;
}

static Lanes plan_transfer(const Batch *batch, const Inst *inst, Access access)
{
    const View *view = access.container;
    int sign;
    bool fetches = is_walked(inst) || ir_builtin_has(inst, SELECTS);
    /* A store would have to release what it replaces. */
    bool is_of_pairs = view->layout == LAYOUT_WORDS && !ir_builtin_has(inst, STORES) &&
                       type_is_mostly_packed_pair(fetches ? inst->type : type_item(inst->type));
    if ((!setl_layout_is_raw(view->layout) && !is_of_pairs) ||
        !follows_counter(batch->views, inst, &sign))
        return (Lanes){0};
    bool is_of_reals = view->layout == LAYOUT_REALS;
    Lanes items = is_of_pairs
                      ? (Lanes){.kind = LANES_PAIR}
                      : lanes_for_type(
                            fetches && is_of_reals ? inst->type : type_held_by(view->layout), true);
    Range held = range_meet(items.range, type_item(ir_operand_type(inst, 0))->range);
    if (fetches && items.kind == LANES_INTEGER && !range_is_empty(held))
        items.range = held;
    if (fetches)
        return is_walked(inst) || access.is_settled || !sign ? items : (Lanes){0};
    bool is_sure = ir_builtin_has(inst, APPENDS) ? is_only_append(batch->views, inst)
                                                 : access.is_settled && sign;
    if (!ir_builtin_has(inst, STORES | APPENDS) || !is_sure)
        return (Lanes){0};
    Lanes given = operand_lanes(batch, inst, inst->uses.count - 1);
    if (is_of_reals ? !is_number(given) : given.kind != items.kind)
        return (Lanes){0};
    return (Lanes){LANES_NO_CODE, .phi = operand_lanes(batch, inst, 0).phi};
}

static bool is_transfer(const LoopViews *views, const Inst *inst)
{
    Access access = *access_entry(views, inst);
    return access.container && !access.row && !ir_is_builtin(inst, BI_UNSHARE);
}

/* The rows of views are there already, and each is put back as it was. */
static Lanes plan_access(const Batch *batch, const Inst *inst, Access access)
{
    if (is_transfer(batch->views, inst))
        return plan_transfer(batch, inst, access);
    bool is_update = inst->op == IR_PUT || ir_is_builtin(inst, BI_UNSHARE);
    if (!is_update && inst->op == IR_BUILTIN && !inst->is_borrowed)
        return (Lanes){0};
    return (Lanes){LANES_NO_CODE, .phi = is_update ? operand_lanes(batch, inst, 0).phi : NULL};
}

static Lanes plan_instruction(const Batch *batch, const Inst *inst)
{
    static const Lanes no_code = {.kind = LANES_NO_CODE};
    const LoopViews *views = batch->views;
    Access access = *access_entry(views, inst);
    size_t index;
    if (access.container)
        return plan_access(batch, inst, access);
    if (ir_record_of(inst, &index))
        return plan_part(batch, inst, index);
    switch (inst->op) {
    case IR_PHI:
        return plan_merge(batch, inst);
    case IR_BUILTIN:
        return access.is_settled ? (Lanes){.kind = LANES_TRUTH} : plan_operation(batch, inst);
    case IR_TUPLE:
        return plan_literal(batch, inst);
    case IR_MORE:
        return (Lanes){.kind = ir_operand(inst, 0) == views->counter ? LANES_TRUTH : LANES_NONE};
    case IR_RESULT: /* the index of an entry */
        return (Lanes){ir_operand(inst, 0)->op == IR_ENTRY ? LANES_INTEGER : LANES_NONE,
                       .range = {1, INT32_MAX}};
    case IR_BRANCH:
        return operand_lanes(batch, inst, 0).kind == LANES_TRUTH ? no_code : (Lanes){0};
    case IR_RETAIN:
    case IR_RELEASE:
        return (is_number(operand_lanes(batch, inst, 0)) ||
                operand_lanes(batch, inst, 0).kind == LANES_PAIR) &&
                       !loop_is_invariant(views->loop, ir_operand(inst, 0))
                   ? no_code
                   : (Lanes){0};
    case IR_ADVANCE:
    case IR_KEEP:
    case IR_JUMP:
    case IR_GUARD:
        return no_code;
    default:
        return (Lanes){0};
    }
}

/* Blocks */

static bool plan_block(Batch *batch, const Block *block, Arena *arena)
{
    const NaturalLoop *loop = batch->views->loop;
    bool is_reached = block == loop->header;
    FOR_EACH (from, block->predecessors)
        is_reached |= batch_follows(batch, from, block);
    if (!is_reached)
        return false;
    FOR_EACH_INST (inst, block)
        if (!loop_carries(loop, inst) &&
            !(*lanes_of(batch, inst) = plan_instruction(batch, inst)).kind)
            return false;
    FOR_EACH_INST (inst, block)
        if (is_transfer(batch->views, inst))
            PUSH(arena, batch->transfers, inst);
    return lanes_of(batch, block->last)->ends_in_batch = true;
}

/* One that every round works out afresh would give up every batch. */
static bool may_stay(const NaturalLoop *loop, const Inst *next)
{
    return loop_is_invariant(loop, next) || next->op == IR_PHI || ir_is_builtin(next, BI_MAX) ||
           ir_is_builtin(next, BI_MIN) || ir_is_builtin(next, BI_OR) ||
           ir_is_builtin(next, BI_AND) || !loop_always_runs(loop, next->block);
}

static bool is_handed_on(const Batch *batch, const Inst *phi)
{
    Lanes own = *lanes_of(batch, phi);
    FOR_EACH (from, phi->block->predecessors) {
        if (!batch_follows(batch, from, phi->block))
            continue;
        Lanes next = operand_lanes(batch, phi, from_at);
        if (next.kind != own.kind || (next.phi != own.phi && own.kind != LANES_TRUTH) ||
            (!own.phi && !may_stay(batch->views->loop, ir_operand(phi, from_at))))
            return false;
    }
    return true;
}

static bool gains(const Batch *batch)
{
    const Block *header = batch->views->loop->header;
    bool goes_round = false, sweeps = false;
    FOR_EACH (from, header->predecessors)
        goes_round |= batch_follows(batch, from, header);
    FOR_EACH (transfer, batch->transfers)
        sweeps |= transfer_sign(batch, transfer);
    return goes_round && sweeps && batch->transfers.count <= MAX_TRANSFERS;
}

const Batch *plan_batch(const LoopViews *views, Arena *arena)
{
    const NaturalLoop *loop = views->loop;
    if ((!views->step && !views->is_cursor) || views->id_count > MAX_INSTRUCTIONS ||
        views->recurrence.fetch)
        return NULL;
    Batch *batch = NEW(arena, Batch);
    *batch = (Batch){views, .lanes = NEW_ARRAY(arena, Lanes, views->id_count)};
    FOR_EACH_PHI (phi, loop->header)
        plan_carried(batch, phi, arena);
    FOR_EACH (block, loop->blocks)
        if (!plan_block(batch, block, arena) && loop_always_runs(loop, block))
            return NULL;
    FOR_EACH_PHI (phi, loop->header)
        if (phi != views->counter && !is_handed_on(batch, phi))
            return NULL;
    return gains(batch) ? batch : NULL;
}
