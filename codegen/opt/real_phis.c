/* A sum or extreme of reals often starts from om or from an integer, and would then go round its
 * loop as a word. Here it becomes two values: a raw real, and whether that has been set.
 *
 * Until then the real stands in for the start: -0.0 for om, which `+:=` treats alike, or the
 * integer as a real, which is what arithmetic with a real makes of it. Any other use gets the true
 * value back, or is sure to fault without it. That is valid for phis that join only reals, their
 * one start, and each other.
 *
 * An extreme that starts from om is split likewise, if it is of small integers or of records of
 * numbers and strings. That shortens its step, and lets the record stay in registers. So is a sum
 * or extreme of any integers, where its stand-in can be one that the first step does not mind
 * (neutral_starts.h). */
#include "codegen/opt/real_phis.h"

#include "codegen/analysis/heat.h"
#include "codegen/analysis/uses.h"
#include "codegen/builtins/rules.h"
#include "codegen/ir/range.h"
#include "codegen/opt/neutral_starts.h"
#include "codegen/opt/passes.h"
#include "codegen/opt/records.h"

typedef struct {
    Inst *start; /* NULL unless the phi is split */
    Inst *real, *is_set;
    uint32_t kind; /* of `real`: TY_REAL, or TY_SMALL or TY_TUPLE for such an extreme */
    Inst *neutral; /* the stand-in, if the kind is TY_INTEGER */
} Split;

typedef struct {
    Function *function;
    uint32_t count; /* of the ids before the pass */
    Split *splits;
    InstList phis;
    const InstList *users;
    LIST(FirstTest) first_tests;
} Splitter;

/* The one value of the type that is not of this kind, or NULL. */
static Inst *start_of(IrModule *module, const Type *type, uint32_t kind)
{
    int64_t n;
    const Type *rest = type_only(type, ~kind);
    if (rest->kinds == TY_OM)
        return ir_word(module, SETL_OM);
    return type_is_constant(rest, &n) && n == (int32_t)n ? ir_small(module, n) : NULL;
}

static Split *split_of(const Splitter *s, const Inst *value)
{
    return !ir_is_constant(value) && value->id < s->count && s->splits[value->id].start
               ? &s->splits[value->id]
               : NULL;
}

static bool is_start(const Splitter *s, const Inst *phi, Use use)
{
    uint32_t kind = s->splits[phi->id].kind;
    const Inst *start = start_of(s->function->module, use.type, kind);
    return !type_may_be(use.type, kind) && start &&
           ir_same_constant(start, s->splits[phi->id].start);
}

static bool can_split(const Splitter *s, const Inst *phi)
{
    const Split *own = &s->splits[phi->id];
    FOR_EACH (use, phi->uses) {
        const Split *other = split_of(s, use.value);
        if (!type_is(use.type, own->kind) && !is_start(s, phi, use) &&
            !(other && other->kind == own->kind && other->neutral == own->neutral &&
              ir_same_constant(other->start, own->start)))
            return false;
    }
    return true;
}

/* What makes up an update in place must stay together. */
static bool has_plain_users(const Splitter *s, const Inst *phi)
{
    FOR_EACH (user, s->users[phi->id])
        if (ir_op_has(user, OP_IN_PLACE))
            return false;
    return true;
}

static void consider(Splitter *s, Inst *phi, uint32_t kind, Inst *neutral)
{
    const NaturalLoop *loop = phi->op == IR_PHI ? phi->block->loop : NULL;
    if (!loop || loop->header->heat < LEAST_GUESSED_HEAT || !type_may_be(phi->type, kind) ||
        s->splits[phi->id].start || (kind != TY_REAL && (phi->type->kinds & ~kind) != TY_OM))
        return;
    s->splits[phi->id] =
        (Split){start_of(s->function->module, phi->type, kind), .kind = kind, .neutral = neutral};
    if (s->splits[phi->id].start)
        PUSH(s->function->module->scratch, s->phis, phi);
}

static bool is_plain_record(const Type *type)
{
    type = type_only(type, TY_TUPLE);
    for (uint32_t i = 0; i < loose_width(type); i++)
        if (!type_is(type_part(type, i), TY_NUMBER) && !type_is(type_part(type, i), TY_STRING))
            return false;
    return loose_width(type);
}

static void consider_extreme(Splitter *s, Inst *total)
{
    if (total->op == IR_PHI && !ir_first_after_phis(total->block)->is_cold)
        consider(s, total, is_plain_record(total->type) ? TY_TUPLE : TY_SMALL, NULL);
}

/* An extreme takes with it the phis that it goes round by. */
static void consider_all(Splitter *s)
{
    FOR_EACH (block, s->function->blocks)
        FOR_EACH_INST (inst, block) {
            Inst *neutral = neutral_start_for(inst);
            if (neutral)
                consider(s, ir_operand(inst, 0), TY_INTEGER, neutral);
            else if (ir_is_builtin(inst, BI_MIN) || ir_is_builtin(inst, BI_MAX))
                consider_extreme(s, ir_operand(inst, 0));
            else
                consider(s, inst, TY_REAL, NULL);
        }
    FOR_EACH (phi, s->phis)
        if (s->splits[phi->id].kind != TY_REAL)
            FOR_EACH (use, phi->uses)
                if (s->splits[phi->id].kind != TY_TUPLE || is_plain_record(use.value->type))
                    consider(s, use.value, s->splits[phi->id].kind, s->splits[phi->id].neutral);
}

static void choose_phis(Splitter *s)
{
    consider_all(s);
    s->users = s->phis.count ? list_users(s->function) : NULL;
    for (uint32_t before = 0; before != s->phis.count;) {
        before = s->phis.count;
        s->phis.count = 0;
        for (uint32_t i = 0; i < before; i++) {
            Inst *phi = s->phis.items[i];
            if (can_split(s, phi) && has_plain_users(s, phi))
                s->phis.items[s->phis.count++] = phi;
            else
                s->splits[phi->id].start = NULL;
        }
    }
}

static Inst *phi_before(Inst *next, const Type *type)
{
    Inst *phi = ir_inst_new(next->block->function, IR_PHI, 0, 0, NULL);
    phi->type = type;
    return ir_insert_before(next, phi);
}

/* It adds as little as can be to the type. */
static Inst *any_value_of(IrModule *module, const Type *type)
{
    if (type_may_be(type, TY_SMALL))
        return ir_small(module, range_has(type->range, 0) ? 0
                                : type->range.low > 0     ? type->range.low
                                                          : type->range.high);
    return type_may_be(type, TY_STRING) ? ir_string(module, "", 0) : ir_real(module, 0);
}

static Inst *stand_in(const Split *split, const Inst *phi, size_t edge)
{
    IrModule *module = phi->block->function->module;
    const Type *type = split->real->type;
    Value start = split->start->word;
    if (split->kind == TY_REAL)
        return ir_real(module, start == SETL_OM ? -0.0 : (double)setl_small_value(start));
    if (split->neutral)
        return split->neutral;
    if (split->kind == TY_SMALL)
        return any_value_of(module, type);
    Inst *items[MAX_LOOSE_ITEMS];
    for (uint32_t i = 0; i < type->width; i++)
        items[i] = any_value_of(module, type_part(type, i));
    return literal_before(end_of_edge(phi->block, edge), type->width, items);
}

static void join_operands(const Splitter *s, const Inst *phi)
{
    const Split *own = &s->splits[phi->id];
    FOR_EACH (use, phi->uses) {
        const Split *other = split_of(s, use.value);
        bool is_set = type_is(use.type, own->kind);
        ir_add_operand(s->function, own->real,
                       other    ? other->real
                       : is_set ? use.value
                                : stand_in(own, phi, use_at));
        ir_add_operand(s->function, own->is_set,
                       other ? other->is_set : ir_word(s->function->module, setl_boolean(is_set)));
        if (is_set && !other)
            own->real->uses.items[use_at].type = use.type;
    }
}

bool takes_stand_in(const Inst *user, size_t index, bool starts_from_om)
{
    if (user->op != IR_BUILTIN || user->uses.count != 2 ||
        !type_is(ir_operand_type(user, !index), TY_REAL))
        return false;
    if (starts_from_om)
        return !index && user->builtin == BI_ACCUMULATE;
    return descriptor_of(user->builtin)->holds_if || user->builtin == BI_ADD ||
           user->builtin == BI_ACCUMULATE || user->builtin == BI_SUBTRACT ||
           user->builtin == BI_MULTIPLY;
}

static Inst *whole_before(Inst *next, const Inst *phi, Split split)
{
    Function *function = next->block->function;
    Block *before = next->block, *after = ir_split_before(next);
    Block *set = ir_block_new(function), *unset = ir_block_new(function);
    ir_end_block(before, ir_inst_new(function, IR_BRANCH, 0, 1, &split.is_set), set, unset);
    ir_jump(set, after);
    ir_jump(unset, after);
    Inst *whole = ir_inst_new(function, IR_PHI, 0, OPERANDS(split.real, split.start));
    whole->type = phi->type;
    return ir_insert_before(next, whole);
}

/* The user is repeated for om, only to raise its fault. */
static void fault_unless_set(const Splitter *s, Inst *user, const Split *split)
{
    Inst *fault = ir_fault_unless(user, split->is_set, true);
    FOR_EACH (use, fault->uses)
        if (split_of(s, use.value))
            ir_set_operand(fault, use_at, whole_before(fault, use.value, *split_of(s, use.value)));
}

static void serve(Splitter *s, Inst *user, size_t index)
{
    Use use = user->uses.items[index];
    const Split *split = split_of(s, use.value);
    bool starts_from_om = ir_is_word(split->start, SETL_OM);
    if (ir_is_builtin(user, BI_IS_OM) && starts_from_om) {
        if (split->neutral)
            PUSH(s->function->module->scratch, s->first_tests,
                 (FirstTest){user, split->real, split->neutral});
        user->builtin = BI_NOT;
        ir_set_operand(user, 0, split->is_set);
    } else if (type_is(use.type, split->kind) ||
               (split->neutral && adds_to_neutral(user, index, split->neutral)) ||
               (split->kind == TY_REAL && takes_stand_in(user, index, starts_from_om))) {
        ir_set_operand(user, index, split->real);
    } else if (starts_from_om && rule_refuses_om(user, index)) {
        fault_unless_set(s, user, split);
        ir_set_operand(user, index, split->real);
    } else {
        Inst *next = user->op == IR_PHI ? end_of_edge(user->block, index) : user;
        ir_set_operand(user, index, whole_before(next, use.value, *split));
    }
}

void split_real_phis(Function *function)
{
    if (!function->loops.count || function->is_watched)
        return;
    Arena *scratch = function->module->scratch;
    Splitter s = {function, function->inst_count,
                  .splits = NEW_ARRAY(scratch, Split, function->inst_count)};
    choose_phis(&s);
    if (!s.phis.count)
        return;
    FOR_EACH (phi, s.phis) {
        note_rewrite(REWRITE_SPLIT_REAL, phi->block->last);
        s.splits[phi->id].real = phi_before(phi, type_only(phi->type, s.splits[phi->id].kind));
        s.splits[phi->id].real->named = phi->named;
        s.splits[phi->id].is_set = phi_before(phi, type_of_kinds(TY_BOOLEAN));
    }
    FOR_EACH (phi, s.phis)
        join_operands(&s, phi);
    FOR_EACH (phi, s.phis)
        FOR_EACH (user, s.users[phi->id])
            for (size_t i = 0; i < user->uses.count && !split_of(&s, user); i++)
                if (ir_operand(user, i) == phi)
                    serve(&s, user, i);
    FOR_EACH (phi, s.phis)
        ir_remove(phi);
    FOR_EACH (test, s.first_tests)
        skip_first_test(test, s.users);
    tidy_flow(function);
    function->has_stale_types = true;
    FOR_EACH (phi, s.phis)
        if (s.splits[phi->id].kind == TY_TUPLE) {
            loosen_records_within(function);
            break;
        }
}
