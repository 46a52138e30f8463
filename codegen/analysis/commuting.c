#include "codegen/analysis/commuting.h"

#include "codegen/analysis/uses.h"
#include "codegen/builtins/descriptor.h"
#include "codegen/builtins/effects.h"

/* Updates of one sort commute with each other: a class of built-ins, or one of these. */
typedef unsigned UpdateSort;
enum {
    SORT_STORE = COMMUTING_CLASSES, /* at any key, which does not commute */
    SORT_OWN_KEY,                   /* each round touches only the key that is its own element */
    SORT_CLAIMED_KEY,               /* or only the key that it has claimed */
    SORT_FIXED_VALUE,               /* f(k) := c */
    SORT_TALLY,                     /* f(k) op:= x; this plus the class of op */
};

typedef struct {
    const TotalFinder *finder;
    const Walk *walk;
    const NaturalLoop *loop;
    const Inst *key;      /* of the claim, or NULL */
    const Block *guarded; /* the first block of the code that the claim guards */
} Rounds;

/* Not counting keys. */
static UpdateSort sort_of(const Inst *update)
{
    if (update->op != IR_BUILTIN && update->op != IR_PUT)
        return COMMUTES_NEVER;
    if (update->builtin == BI_STORE)
        return SORT_STORE;
    const Descriptor *descriptor = descriptor_of(update->builtin);
    if (type_is(update->type, TY_INTEGER))
        return descriptor->on_integers;
    return type_is(update->type, TY_SET) ? descriptor->on_sets : COMMUTES_NEVER;
}

static bool is_update(const Inst *inst)
{
    return ir_is_builtin(inst, BI_UNSHARE) || sort_of(inst);
}

static bool is_look(const Inst *inst, const Inst *version)
{
    size_t set = ir_is_membership(inst);
    return (set || ir_is_builtin(inst, BI_APPLY) || ir_is_builtin(inst, BI_IN_DOMAIN)) &&
           ir_operand(inst, set) == version && ir_operand(inst, !set) != version &&
           type_is(ir_operand_type(inst, set), TY_SET);
}

TotalFinder commuting_total_finder(const Function *function)
{
    TotalFinder finder = total_finder(function, list_users(function), is_update);
    finder.is_look = is_look;
    return finder;
}

static const Inst *only_user(const Rounds *r, const Inst *value)
{
    const InstList *users = &r->finder->users[value->id];
    return users->count == 1 ? users->items[0] : NULL;
}

static bool is_version(const Rounds *r, const Inst *value)
{
    const Inst *whole = ir_is_constant(value) ? NULL : r->finder->whole_of[value->id];
    return whole && whole->block == r->loop->header;
}

/* Claims */

/* Which successor of the branch on a look is taken when its key is absent; NULL if the look has any
 * other use. */
static const Block *block_if_absent(const Rounds *r, const Inst *look)
{
    const Inst *test = look;
    bool holds = ir_is_builtin(look, BI_NOT_MEMBER);
    if (ir_is_builtin(look, BI_APPLY)) {
        test = only_user(r, look);
        if (!test || test->op != IR_BUILTIN)
            return NULL;
        bool is_equality = test->builtin == BI_EQUAL || test->builtin == BI_NOT_EQUAL;
        if (is_equality ? !ir_is_word(ir_operand(test, 1), SETL_OM) : test->builtin != BI_IS_OM)
            return NULL;
        holds = test->builtin != BI_NOT_EQUAL;
    }
    const Inst *branch = only_user(r, test);
    if (!branch || branch->op != IR_BRANCH || branch->block != look->block)
        return NULL;
    const Block *block = branch->block->successors[!holds];
    return block->predecessors.count == 1 && block != r->loop->header ? block : NULL;
}

static bool is_guarded(const Rounds *r, const Inst *inst)
{
    return r->key && !ir_is_constant(inst) && cfg_dominates(r->guarded, inst->block);
}

static bool is_claimed_key(const Rounds *r, const Inst *value)
{
    if (value == r->key)
        return true;
    if (value->op != IR_TUPLE || r->key->op != IR_TUPLE || value->uses.count != r->key->uses.count)
        return false;
    FOR_EACH (item, value->uses)
        if (item.value != ir_operand(r->key, item_at))
            return false;
    return true;
}

/* Each update is of the latest version, and adds the key to the one that was looked at. */
static bool find_claim(Rounds *r, const Total *total)
{
    const Inst *look = total->looks.items[0];
    if (r->key || total->looks.count > 1 || !total_keeps_every_update(r->finder, total))
        return false;
    r->guarded = block_if_absent(r, look);
    r->key = ir_operand(look, !ir_is_membership(look));
    if (!r->guarded || total->updates.count != 1)
        return false;
    const Inst *update = total->updates.items[0];
    return ir_is_builtin(update, ir_is_membership(look) ? BI_WITH : BI_STORE) &&
           is_guarded(r, update) && is_claimed_key(r, ir_operand(update, 1)) &&
           ir_operand(update, 0) == ir_operand(look, ir_is_membership(look));
}

static bool follows_from_key(const Rounds *r, const Inst *value)
{
    if (value == r->key || loop_is_invariant(r->loop, value) || is_guarded(r, value) ||
        is_version(r, value))
        return true;
    FOR_EACH (item, r->key->uses)
        if (r->key->op == IR_TUPLE && item.value == value)
            return true;
    return false;
}

static bool joins_only_totals(const Rounds *r, const Block *block)
{
    FOR_EACH_PHI (phi, block)
        if (!is_version(r, phi))
            return false;
    return true;
}

/* The first block from this one that does anything; NULL if it matters how that is reached. */
static const Block *next_work(const Rounds *r, const Block *block)
{
    while (joins_only_totals(r, block)) {
        if (ir_first_after_phis(block)->op != IR_JUMP || cfg_is_cycle_head(block))
            return block;
        block = block->successors[0];
    }
    return NULL;
}

/* The guarded code hears of the round only its key, and tells it nothing. */
static bool is_sealed(const Rounds *r)
{
    const Block *test = r->guarded->predecessors.items[0];
    const Block *after = next_work(r, test->successors[test->successors[0] == r->guarded]);
    FOR_EACH (block, r->loop->blocks) {
        if (!cfg_dominates(r->guarded, block))
            continue;
        FOR_EACH_INST (inst, block)
            FOR_EACH (use, inst->uses)
                if (!follows_from_key(r, use.value))
                    return false;
        for (size_t i = 0; i < 2 && block->successors[i]; i++)
            if (!cfg_dominates(r->guarded, block->successors[i]) &&
                next_work(r, block->successors[i]) != after)
                return false;
    }
    return after != NULL;
}

/* Stores */

/* The TAKE in `take ? default`, where the default is the same in all rounds; or NULL. */
static const Inst *taken_or_default(const Rounds *r, const Inst *phi)
{
    const Block *join = phi->block, *fork = join->dominator;
    if (phi->uses.count != 2 || join->first != phi || phi->next->op == IR_PHI ||
        fork->last->op != IR_BRANCH)
        return NULL;
    for (size_t i = 0; i < 2; i++) {
        const Block *arm = fork->successors[i];
        if (arm != join && (arm->first->op != IR_JUMP || arm->successors[0] != join))
            return NULL;
    }
    const Inst *test = ir_operand(fork->last, 0);
    size_t if_om =
        ir_predecessor_index(join, fork->successors[0] == join ? fork : fork->successors[0]);
    const Inst *take = ir_operand(phi, !if_om);
    bool is_default = ir_is_builtin(test, BI_IS_OM) && ir_operand(test, 0) == take &&
                      only_user(r, test) && loop_is_invariant(r->loop, ir_operand(phi, if_om));
    return is_default && take->op == IR_TAKE && r->finder->users[take->id].count == 2 ? take : NULL;
}

/* What stores must have in common to commute. The values are the same in all rounds, or NULL. */
typedef struct {
    UpdateSort sort;
    const Inst *given; /* what is stored, or the default of a tally */
    const Inst *modulus;
} Manner;

static bool is_reduced_sum(const Rounds *r, const Inst *value)
{
    if (!ir_is_builtin(value, BI_MOD) || !type_is(value->type, TY_INTEGER))
        return false;
    const Inst *sum = ir_operand(value, 0);
    return sum->op == IR_BUILTIN && sort_of(sum) == COMMUTES_AS_SUM && only_user(r, sum) == value &&
           loop_is_invariant(r->loop, ir_operand(value, 1));
}

static Manner manner_of_put(const Rounds *r, const Inst *put)
{
    Manner none = {.sort = SORT_STORE}, tally = {0};
    const Inst *result = ir_operand(put, 2);
    if (result->op != IR_BUILTIN || only_user(r, result) != put)
        return none;
    if (is_reduced_sum(r, result)) {
        tally.modulus = ir_operand(result, 1);
        result = ir_operand(result, 0);
    }
    UpdateSort sort = sort_of(result);
    if (!sort || sort == SORT_STORE)
        return none;
    const Inst *old = ir_operand(result, 0);
    if (ir_is_constant(old) || only_user(r, old) != result)
        return none;
    const Inst *take = old->op == IR_PHI ? taken_or_default(r, old) : old;
    if (!take || take->op != IR_TAKE || ir_operand(take, 2) != ir_operand(put, 3))
        return none;
    tally.sort = SORT_TALLY + sort;
    tally.given = take == old ? NULL : ir_operand(old, ir_operand(old, 0) == take);
    return tally;
}

static Manner manner_of(const Rounds *r, const Inst *update)
{
    if (sort_of(update) != SORT_STORE)
        return (Manner){.sort = sort_of(update)};
    const Inst *element = r->walk->element, *key = ir_operand(update, 1);
    if (key == (element->op == IR_ENTRY ? element->next : element))
        return (Manner){.sort = SORT_OWN_KEY};
    if (is_guarded(r, update) && is_claimed_key(r, key))
        return (Manner){.sort = SORT_CLAIMED_KEY};
    if (update->op == IR_PUT)
        return manner_of_put(r, update);
    /* In a tuple, storing om could shorten it before or after a store further on. */
    bool is_fixed = type_is(ir_operand_type(update, 0), TY_SET) &&
                    loop_is_invariant(r->loop, ir_operand(update, 2));
    return (Manner){.sort = is_fixed ? SORT_FIXED_VALUE : SORT_STORE,
                    .given = ir_operand(update, 2)};
}

static bool same_or_both_missing(const Inst *a, const Inst *b)
{
    return a && b ? ir_same_value(a, b) : a == b;
}

static bool updates_commute(const Rounds *r, const Total *total)
{
    Manner common = {0};
    FOR_EACH (update, total->updates) {
        Manner manner = manner_of(r, update);
        if (!manner.sort)
            continue;
        common = common.sort ? common : manner;
        if (manner.sort == SORT_STORE || manner.sort != common.sort ||
            !same_or_both_missing(manner.given, common.given) ||
            !same_or_both_missing(manner.modulus, common.modulus))
            return false;
    }
    return true;
}

/* Faults */

static bool is_sure_to_end(const InstList *users, const LoopFacts *facts)
{
    return find_any_walk(facts, users, &(Walk){0}) || find_counter(facts, &(Counter){0});
}

static bool fails_alike_in_any_order(const Rounds *r, const LoopFacts *facts)
{
    const Function *function = r->loop->header->function;
    if (function->module->options.recoverable || function->is_trial || function->is_watched)
        return false;
    size_t faults = 0;
    FOR_EACH (block, r->loop->blocks) {
        if (block->loop->header == block && !is_sure_to_end(r->finder->users, &facts[block->id]))
            return false;
        FOR_EACH_INST (inst, block) {
            if (ir_is_silent(inst))
                continue;
            if (!ir_is_builtin(inst, BI_ITERABLE) || ++faults > 1 ||
                !type_is(ir_operand_type(inst, 0), TY_CONTAINER | TY_OM))
                return false;
        }
    }
    return true;
}

bool rounds_commute(const TotalFinder *finder, const LoopFacts *facts, const Walk *walk)
{
    Rounds r = {finder, walk, walk->facts->loop, NULL, NULL};
    if (!walk->facts->runs_to_end ||
        !(walk->facts->is_silent || fails_alike_in_any_order(&r, facts)))
        return false;
    LIST(Total) totals = {0};
    FOR_EACH_PHI (phi, r.loop->header) {
        Total total;
        if (phi == walk->cursor)
            continue;
        if (!find_total(finder, walk->facts, phi, &total) ||
            (total.looks.count && !find_claim(&r, &total)))
            return false;
        PUSH(r.loop->header->function->module->scratch, totals, total);
    }
    FOR_EACH (total, totals)
        if (!updates_commute(&r, &total))
            return false;
    return !r.key || is_sealed(&r);
}

/* Searches */

static bool lead_alike(const Block *to, const Block *a, const Block *b)
{
    FOR_EACH_PHI (phi, to)
        if (!ir_same_value(ir_operand(phi, ir_predecessor_index(to, a)),
                           ir_operand(phi, ir_predecessor_index(to, b))))
            return false;
    return true;
}

static bool has_one_early_exit(const NaturalLoop *loop)
{
    const Block *from = NULL, *to = NULL;
    FOR_EACH (block, loop->blocks)
        for (size_t i = 0; block != loop->header && i < 2 && block->successors[i]; i++) {
            if (cfg_loop_has(loop, block->successors[i]))
                continue;
            if (to && (block->successors[i] != to || !lead_alike(to, from, block)))
                return false;
            from = block;
            to = block->successors[i];
        }
    return to != NULL;
}

bool only_seeks_any(const InstList *users, const LoopFacts *facts, const Walk *walk)
{
    const NaturalLoop *loop = walk->facts->loop;
    uint32_t charges = 0;
    FOR_EACH (user, users[walk->cursor->id])
        charges += ir_is_builtin(user, BI_QUERY_STOPPED) && !cfg_loop_has(loop, user->block);
    if (!walk->facts->is_silent || walk->facts->outside_uses > charges || !has_one_early_exit(loop))
        return false;
    FOR_EACH_PHI (phi, loop->header)
        if (phi != walk->cursor)
            return false;
    FOR_EACH (block, loop->blocks)
        if (block->loop->header == block && block != loop->header &&
            !is_sure_to_end(users, &facts[block->id]))
            return false;
    return true;
}
