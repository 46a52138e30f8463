/* Makes one union of a loop that only adds each member of one set to another, as the last iterator
 * of `{y : x in s, y in f{x}}` does.
 *
 * That is valid since the loop does nothing else, and carries nothing else. A union takes no branch
 * on how many members there are: masks combine at once, and gather.c piles up the words of others.
 *
 * The loop may first ask whether the member is in a set `t`, if an outer loop makes a set from
 * nothing by these additions alone, and `t` is the same throughout. The test cannot fault, so it is
 * made on the whole result instead.
 *
 * Two other members are made for all at once, as neither can fault: `y + k` on integers, perhaps if
 * `y` or the sum keeps within a bound; and `[k, y]` where `y` is from an image, as in a
 * composition. Both `k` and the bound are the same in every round. */
#include "codegen/analysis/filters.h"
#include "codegen/analysis/induction.h"
#include "codegen/analysis/totals.h"
#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"
#include "codegen/opt/sift_tests.h"
#include "runtime/set/sift.h"
#include "runtime/set/uses.h"

typedef struct {
    Walk walk;
    Inst *total, *with;
    Inst *member;       /* the element, or a sum or pair with it */
    RoundFilter filter; /* with no condition if there is none */
    Inst *whole, *kept; /* then what the outer loop makes, and what is kept of that */
} Copying;

/* Tuples that are Objects find their layout, or become a map, only as a set grows. */
static bool suits_union(const Type *set)
{
    return type_is(set, TY_SET) && type_is(type_member(set), TY_INTEGER | TY_STRING | TY_ATOM);
}

static bool is_addition(const Inst *inst)
{
    return ir_is_builtin(inst, BI_WITH);
}

static bool is_expected(const Copying *copying, const Inst *inst)
{
    const Walk *walk = &copying->walk;
    if (inst->op == IR_PHI && !loop_carries(walk->facts->loop, inst))
        return inst == loop_next(walk->facts, copying->total);
    return inst == walk->cursor || inst == walk->advance || inst == walk->element ||
           inst == copying->total || inst == copying->with || inst == copying->member ||
           inst == copying->filter.condition || inst->op == IR_MORE || inst->op == IR_JUMP ||
           inst == walk->facts->loop->header->last ||
           (copying->filter.condition && inst == copying->filter.block->last);
}

/* The operand that is not this one, if that is the same in every round; or NULL. */
static Inst *fixed_beside(const Copying *copying, const Inst *inst, const Inst *operand)
{
    if (inst->uses.count != 2 || (ir_operand(inst, 0) != operand && ir_operand(inst, 1) != operand))
        return NULL;
    Inst *other = ir_operand(inst, ir_operand(inst, 0) == operand);
    return loop_is_invariant(copying->walk.facts->loop, other) ? other : NULL;
}

static bool is_fixed_integer(const Copying *copying, const Inst *inst, const Inst *operand)
{
    const Inst *other = fixed_beside(copying, inst, operand);
    return other && type_is(other->type, TY_INTEGER);
}

static bool is_shift(const Copying *copying)
{
    const Inst *sum = copying->member, *element = copying->walk.element,
               *test = copying->filter.condition;
    return (ir_is_builtin(sum, BI_ADD) ||
            (ir_is_builtin(sum, BI_SUBTRACT) && ir_operand(sum, 0) == element)) &&
           type_is(element->type, TY_INTEGER) && is_fixed_integer(copying, sum, element) &&
           (!test || (relation_of(test) && (is_fixed_integer(copying, test, sum) ||
                                            is_fixed_integer(copying, test, element))));
}

static Inst *source_of(const Copying *copying)
{
    Inst *source = ir_operand(copying->walk.extent, 0);
    return ir_is_builtin(source, BI_ITERABLE) ? ir_operand(source, 0) : source;
}

/* It gains where an outer loop brings a key many images. */
static bool is_composition(const Copying *copying)
{
    const Inst *pair = copying->member, *element = copying->walk.element;
    return pair->op == IR_TUPLE && fixed_beside(copying, pair, element) &&
           ir_operand(pair, 1) == element && !copying->filter.condition &&
           ir_is_builtin(source_of(copying), BI_IMAGE) &&
           loop_initial(copying->walk.facts, copying->total)->op == IR_PHI;
}

/* The addition that a round makes once it has passed, if that is what the next round begins with.
 */
static Inst *addition_after(const LoopFacts *facts, const RoundFilter *filter)
{
    FOR_EACH_INST (inst, filter->passed) {
        if (!is_addition(inst) || !loop_carries(facts->loop, ir_operand(inst, 0)))
            continue;
        const Inst *next = loop_next(facts, ir_operand(inst, 0));
        if (next && next->op == IR_PHI && next->uses.count == 2 &&
            (ir_operand(next, 0) == inst || ir_operand(next, 1) == inst))
            return inst;
    }
    return NULL;
}

static bool find_addition(Copying *copying)
{
    const Walk *walk = &copying->walk;
    Stepping stepping = {walk->facts, walk->cursor, walk->advance};
    RoundFilter filter;
    if (find_filter(stepping, first_block_of_round(walk->facts), &filter)) {
        copying->filter = filter;
        copying->with = addition_after(walk->facts, &filter);
    } else {
        FOR_EACH_PHI (phi, walk->facts->loop->header)
            if (phi != walk->cursor) {
                Inst *next = loop_next(walk->facts, phi);
                copying->with =
                    next && is_addition(next) && ir_operand(next, 0) == phi ? next : NULL;
            }
    }
    if (!copying->with || !is_addition(copying->with))
        return false;
    copying->total = ir_operand(copying->with, 0);
    copying->member = ir_operand(copying->with, 1);
    if (copying->member == walk->element)
        return suits_union(copying->total->type);
    return type_is(copying->total->type, TY_SET) && (is_shift(copying) || is_composition(copying));
}

static bool only_copies(Copying *copying)
{
    if (!find_addition(copying))
        return false;
    FOR_EACH (block, copying->walk.facts->loop->blocks)
        FOR_EACH_INST (inst, block)
            if (!is_expected(copying, inst))
                return false;
    return true;
}

/* Finds the outer loop's total, if the filter can wait for it. */
static bool can_filter_later(const TotalFinder *finder, const LoopFacts *all, Copying *copying)
{
    const Inst *test = copying->filter.condition;
    if ((!ir_is_builtin(test, BI_MEMBER) && !ir_is_builtin(test, BI_NOT_MEMBER)) ||
        ir_operand(test, 0) != copying->walk.element)
        return false;
    const NaturalLoop *loop = copying->walk.facts->loop;
    Inst *phi = loop_initial(copying->walk.facts, copying->total);
    while ((loop = loop->parent) && loop_carries(loop, phi) && all[loop->header->id].entry) {
        const LoopFacts *facts = &all[loop->header->id];
        const Inst *other = ir_operand(test, 1);
        Total total;
        if (ir_is_word(loop_initial(facts, phi), SETL_EMPTY_SET)) {
            copying->whole = phi;
            return facts->runs_to_end && loop_is_invariant(loop, other) &&
                   type_is(other->type, TY_SET) && find_total(finder, facts, phi, &total) &&
                   total.updates.count == 1;
        }
        phi = loop_initial(facts, phi);
    }
    return false;
}

static void filter_later(const InstList *users, Copying *copying)
{
    const Inst *test = copying->filter.condition;
    Inst *whole = copying->whole;
    bool keeps_members = copying->filter.passes_if == (test->builtin == BI_MEMBER);
    Inst *kept = copying->kept =
        ir_builtin_new(whole->block->function, keeps_members ? BI_MULTIPLY : BI_SUBTRACT,
                       test->site, OPERANDS(whole, ir_operand(test, 1)));
    kept->type = whole->type;
    note_rewrite(REWRITE_FILTERED_UNION, test);
    FOR_EACH (user, users[whole->id])
        FOR_EACH (use, user->uses)
            if (use.value == whole && !cfg_loop_has(whole->block->loop, user->block))
                user->uses.items[use_at].value = kept;
    ir_insert_before(ir_split_edge(whole->block, 1)->last, kept);
}

static Inst *before_loop(const Copying *copying, BuiltinId builtin, const Type *type, size_t count,
                         Inst *const *operands)
{
    Block *entry = copying->walk.facts->entry;
    Inst *inst = ir_builtin_new(entry->function, builtin, copying->with->site, count, operands);
    inst->type = type;
    return ir_insert_before(entry->last, inst);
}

static Inst *put_shift(const Copying *copying)
{
    IrModule *module = copying->with->block->function->module;
    const Inst *sum = copying->member, *test = copying->filter.condition;
    Inst *by = fixed_beside(copying, sum, copying->walk.element), *bound = ir_small(module, 0);
    if (sum->builtin == BI_SUBTRACT)
        by = before_loop(copying, BI_NEGATE, type_of_kinds(TY_INTEGER), 1, &by);
    unsigned how = ANY_RELATION;
    if (test) {
        const Inst *tested = fixed_beside(copying, test, sum) ? sum : copying->walk.element;
        bound = fixed_beside(copying, test, tested);
        if (tested != sum)
            bound = before_loop(copying, BI_ADD, type_of_kinds(TY_INTEGER), OPERANDS(bound, by));
        how = ir_operand(test, 0) == tested ? relation_of(test) : sift_mirrored(relation_of(test));
        how ^= copying->filter.passes_if ? 0 : ANY_RELATION;
    }
    return before_loop(copying, BI_SHIFTED, copying->total->type,
                       OPERANDS(source_of(copying), by, bound, ir_small(module, how)));
}

static Inst *put_sum(const Copying *copying, Inst *first)
{
    const Inst *member = copying->member;
    const Type *type = copying->total->type;
    Inst *more = member->op == IR_BUILTIN ? put_shift(copying) : source_of(copying);
    if (member->op != IR_TUPLE)
        return before_loop(copying, BI_ADD, type, OPERANDS(first, more));
    Inst *uses = ir_small(member->block->function->module, USED_AS_SET);
    return before_loop(copying, BI_WITH_PAIRS, type,
                       OPERANDS(first, ir_operand(member, 0), more, uses));
}

/* What ITERABLE makes of a set may be fit only for a walk. Operands are read anew, since they may
 * have been filtered. */
static void unite(const Copying *copying)
{
    const LoopFacts *facts = copying->walk.facts;
    Inst *total = copying->total, *first = loop_initial(facts, total);
    if (copying->kept)
        ir_set_operand(copying->kept, 1, ir_operand(copying->filter.condition, 1));
    Inst *sum = put_sum(copying, first);
    note_rewrite(REWRITE_UNION, copying->with);
    loop_set_initial(facts, total, sum);
    ir_end_with_jump(facts->loop->header, facts->loop->header->successors[1]);
}

static bool walks_a_set(const LoopFacts *facts, const InstList *users, Walk *walk)
{
    return !facts->loop->has_inner && facts->runs_to_end && facts->entry &&
           facts->entry->last->op == IR_JUMP && find_walk(facts, users, walk) && walk->element &&
           walk->element->op == IR_ITEM && type_is(ir_operand_type(walk->extent, 0), TY_SET);
}

void unite_walks(Function *function)
{
    if (!function->loops.count || function->is_irreducible || function->is_watched)
        return;
    const LoopFacts *facts = analyse_loops(function);
    TotalFinder finder = total_finder(function, list_users(function), is_addition);
    LIST(Copying) found = {0};
    FOR_EACH (loop, function->loops) {
        Copying copying = {0};
        if (walks_a_set(&facts[loop->header->id], finder.users, &copying.walk) &&
            only_copies(&copying) &&
            (!copying.filter.condition || copying.member != copying.walk.element ||
             can_filter_later(&finder, facts, &copying)))
            PUSH(function->module->scratch, found, copying);
    }
    if (!found.count)
        return;
    FOR_EACH (copying, found)
        if (copying.whole)
            filter_later(finder.users, &found.items[copying_at]);
    FOR_EACH (copying, found)
        unite(&copying);
    tidy_flow(function);
    remove_dead_code(function);
    function->has_stale_types = true;
}
