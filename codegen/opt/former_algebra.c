/* Does the algebra that follows a set former in its loop, so that it makes no set of its own:
 * `{e : ...} - s` and `{e : ...} * s` test each member before adding it, and `s + {e : ...}` adds
 * each to `s`.
 *
 * Valid if the former's set has no other use, keeps every addition, and `s` is a set that is known
 * before the loop. Neither the tests nor the algebra can fault. Images that are added whole get no
 * test, so then the algebra is done afterwards too. */
#include "codegen/analysis/totals.h"
#include "codegen/analysis/uses.h"
#include "codegen/ir/range.h"
#include "codegen/opt/passes.h"

typedef struct {
    Total *total;
    Inst *algebra;
    size_t other; /* which of its operands is `s` */
    size_t entry; /* which operand of the loop's phi is its first value */
} Step;

typedef LIST(Step) Steps;

/* Such sets are combined a word at a time. */
static bool is_likely_bits(const Type *set)
{
    const Type *member = type_member(set);
    return !type_is_counted(set) ||
           (type_is(member, TY_SMALL) && range_is_inside(member->range, (Range){-32, 511}));
}

static bool is_union(const Inst *inst)
{
    return ir_is_builtin(inst, BI_ADD) || ir_is_builtin(inst, BI_ACCUMULATE);
}

/* Otherwise `s` might have another holder during the loop, and so be copied. */
static bool can_be_handed_over(const InstList *users, const Step *step)
{
    const Inst *set = ir_operand(step->algebra, step->other);
    const NaturalLoop *loop = step->total->facts->loop;
    if (set->op != IR_PHI && set->op != IR_TAKE_GLOBAL && !ir_builtin_has(set, UPDATES_FIRST))
        return false;
    FOR_EACH (user, users[set->id]) {
        bool may_hold = user->op != IR_BUILTIN || type_is_counted(user->type);
        bool is_near = cfg_loop_has(loop, user->block) ||
                       (user != step->algebra && user->block == step->algebra->block);
        if (is_near || (may_hold && cfg_dominates(user->block, loop->header)))
            return false;
    }
    return true;
}

/* Then the union would copy it too, as in a search that passes on `seen + {...}`. */
static bool outlives_union(const InstList *users, const Step *step)
{
    const Inst *set = ir_operand(step->algebra, step->other);
    const NaturalLoop *around = step->algebra->block->loop;
    if (ir_is_constant(set))
        return false;
    FOR_EACH (user, users[set->id])
        if (user->op != IR_PHI && cfg_precedes(step->algebra, user))
            return true;
    return around && !cfg_loop_has(around, set->block);
}

static bool can_take(const InstList *users, const Step *step)
{
    const Use *other = &step->algebra->uses.items[step->other];
    if (!type_is(other->type, TY_SET) || !type_is(other->value->type, TY_SET) ||
        (!ir_is_constant(other->value) &&
         !cfg_dominates(other->value->block, step->total->facts->entry)))
        return false;
    if (is_union(step->algebra))
        return can_be_handed_over(users, step) || outlives_union(users, step);
    return ir_is_builtin(step->algebra, BI_MULTIPLY) ||
           (ir_is_builtin(step->algebra, BI_SUBTRACT) && step->other == 1);
}

static Inst *only_user_after(const NaturalLoop *loop, InstList users)
{
    Inst *only = NULL;
    FOR_EACH (user, users) {
        if (cfg_loop_has(loop, user->block))
            continue;
        if (only)
            return NULL;
        only = user;
    }
    return only && only->block == loop->header->successors[1] ? only : NULL;
}

static bool adds_images(const Total *total)
{
    FOR_EACH (add, total->updates)
        if (add->builtin == BI_WITH_PAIRS)
            return true;
    return false;
}

/* Each result may be the operand of a further step, until one has been a union. */
static void find_steps(const InstList *users, Total *total, Steps *steps)
{
    const LoopFacts *facts = total->facts;
    size_t entry = ir_predecessor_index(facts->loop->header, facts->entry);
    for (const Inst *set = total->whole; !is_union(set);) {
        Inst *algebra = only_user_after(facts->loop, users[set->id]);
        if (!algebra || algebra->op != IR_BUILTIN || algebra->uses.count != 2)
            return;
        Step step = {total, algebra, ir_operand(algebra, 0) == set, entry};
        if (!can_take(users, &step))
            return;
        if (set != total->whole && is_union(algebra) && adds_images(total))
            return;
        PUSH(algebra->block->function->module->scratch, *steps, step);
        set = algebra;
    }
}

static bool is_addition(const Inst *inst)
{
    return ir_is_builtin(inst, BI_WITH) || ir_is_builtin(inst, BI_WITH_PAIRS);
}

static bool is_set_former(const TotalFinder *finder, const LoopFacts *facts, Inst *phi,
                          Total *total)
{
    return facts->entry && facts->runs_to_end && type_is(phi->type, TY_SET) &&
           !is_likely_bits(phi->type) && ir_is_word(loop_initial(facts, phi), SETL_EMPTY_SET) &&
           find_total(finder, facts, phi, total) && total_keeps_every_update(finder, total);
}

/* The old addition becomes the phi that joins the new one with the set that skips it. */
static Inst *add_only_if(const Step *step, Inst *add)
{
    Function *function = add->block->function;
    Inst *test = ir_inst_new(function, IR_BUILTIN, step->algebra->site,
                             OPERANDS(ir_operand(add, 1), ir_operand(step->algebra, step->other)));
    test->builtin = step->algebra->builtin == BI_MULTIPLY ? BI_MEMBER : BI_NOT_MEMBER;
    test->type = type_of_kinds(TY_BOOLEAN);
    Inst *guarded = ir_builtin_new(function, BI_WITH, add->site,
                                   OPERANDS(ir_operand(add, 0), ir_operand(add, 1)));
    guarded->type = add->type;
    Block *before = ir_insert_before(add, test)->block, *adding = ir_block_new(function);
    Block *after = ir_split_before(add);
    ir_end_block(before, ir_inst_new(function, IR_BRANCH, test->site, 1, &test), adding, after);
    ir_append(adding, guarded);
    ir_jump(adding, after);
    add->op = IR_PHI;
    add->builtin = BI_NONE;
    ir_set_operand(add, 1, guarded);
    return guarded;
}

static void take_step(const Step *step)
{
    Inst *algebra = step->algebra;
    const Total *total = step->total;
    ir_resolve_operands(algebra);
    note_rewrite(is_union(algebra) ? REWRITE_FORM_INTO : REWRITE_FORM_FILTERED, algebra);
    if (is_union(algebra))
        ir_set_operand(total->whole, step->entry, ir_operand(algebra, step->other));
    else
        FOR_EACH (add, total->updates)
            if (add->builtin == BI_WITH)
                total->updates.items[add_at] = add_only_if(step, add);
    if (is_union(algebra) || !adds_images(total))
        ir_replace(algebra, total->whole);
}

void move_algebra_into_formers(Function *function)
{
    if (!function->loops.count || function->is_irreducible || function->is_watched)
        return;
    const LoopFacts *facts = analyse_loops(function);
    TotalFinder finder = total_finder(function, list_users(function), is_addition);
    Arena *scratch = function->module->scratch;
    Steps steps = {0};
    Total total;
    FOR_EACH (loop, function->loops)
        FOR_EACH_PHI (phi, loop->header)
            if (is_set_former(&finder, &facts[loop->header->id], phi, &total))
                find_steps(finder.users, arena_copy(scratch, &total, sizeof total), &steps);
    FOR_EACH (step, steps)
        take_step(&step);
    if (!steps.count)
        return;
    ir_resolve(function);
    cfg_analyse(function);
    function->has_stale_types = true;
}
