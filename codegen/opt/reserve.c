/* A new tuple that gains an item in every round of a counted loop gets its room before the loop. So
 * does one into which a loop merges other tuples, and a filter gets room for its first few.
 *
 * Room changes no value, and asking for it cannot fault, so this is always valid. The conditions
 * only keep it from wasting memory. */
#include "codegen/analysis/induction.h"
#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"

static bool grows_from_literal(const LoopFacts *facts, const InstList *users, const Inst *phi)
{
    const Inst *start = loop_initial(facts, phi), *next = loop_next(facts, phi);
    if (next && next->op == IR_PHI && next->uses.count == 2 && ir_operand(next, 1)->is_cold)
        next = ir_operand(next, 0);
    return start->op == IR_TUPLE && is_only_user(users, start, phi) && next &&
           ir_builtin_has(next, APPENDS) && ir_operand(next, 0) == phi;
}

static Inst *add_builtin(Block *block, BuiltinId builtin, uint32_t site, const Type *type,
                         size_t count, Inst *const *operands)
{
    Inst *inst = ir_builtin_new(block->function, builtin, site, count, operands);
    inst->type = type;
    return ir_insert_before(block->last, inst);
}

/* The loop runs once for each `step` from `first` to `last`, or for each element of `iterable`. */
typedef struct {
    Inst *first, *last, *iterable;
    int64_t step;
    bool may_skip; /* only some of them add an item */
} Rounds;

static bool has_integer_bounds(const Counter *counter)
{
    return type_is(counter->first->type, TY_INTEGER) && type_is(counter->last->type, TY_INTEGER);
}

static bool count_rounds(const LoopFacts *facts, const InstList *users, Rounds *rounds)
{
    Walk walk;
    Counter counter;
    if (find_any_walk(facts, users, &walk))
        *rounds = (Rounds){.iterable = walk.iterable, .step = 1};
    else if (find_any_counter(facts, &counter) &&
             (counter.step == 1 || has_integer_bounds(&counter)))
        *rounds = (Rounds){.first = counter.first, .last = counter.last, .step = counter.step};
    else
        return false;
    return true;
}

static Inst *size_before(const LoopFacts *facts, uint32_t site, Inst *iterable)
{
    return add_builtin(facts->entry, BI_SIZE, site, type_of_kinds(TY_SMALL), 1, &iterable);
}

/* A filter may keep next to nothing, and its result may be kept long. */
static Inst *last_of_first_few(Block *before, uint32_t site, Rounds rounds)
{
    enum { FEW = 32 };
    const Type *integer = type_of_kinds(TY_INTEGER);
    Inst *most = add_builtin(before, BI_ADD, site, integer,
                             OPERANDS(rounds.first, ir_small(before->function->module, FEW - 1)));
    before->function->has_stale_types = true;
    return add_builtin(before, BI_MIN, site, integer, OPERANDS(rounds.last, most));
}

static void reserve_for(const LoopFacts *facts, Inst *phi, Rounds rounds)
{
    Block *before = facts->entry;
    Inst *start = loop_initial(facts, phi);
    const Inst *next = loop_next(facts, phi);
    note_rewrite(rounds.may_skip ? REWRITE_RESERVE_FEW : REWRITE_RESERVE,
                 next->op == IR_PHI ? start : next);
    if (rounds.iterable) {
        rounds.first = ir_small(before->function->module, 1);
        rounds.last = size_before(facts, start->site, rounds.iterable);
    }
    if (rounds.step != 1) {
        IrModule *module = before->function->module;
        const Type *integer = type_of_kinds(TY_INTEGER);
        Inst *span = add_builtin(before, BI_SUBTRACT, start->site, integer,
                                 OPERANDS(rounds.last, rounds.first));
        rounds.first = ir_small(module, 0);
        rounds.last = add_builtin(before, BI_DIV, start->site, integer,
                                  OPERANDS(span, ir_small(module, rounds.step)));
        before->function->has_stale_types = true;
    }
    if (rounds.may_skip)
        rounds.last = last_of_first_few(before, start->site, rounds);
    /* Lowering can then make it with its room. */
    if (!start->uses.count && start->block->loop == before->loop) {
        ir_remove(start);
        ir_insert_before(before->last, start);
    }
    loop_set_initial(facts, phi,
                     add_builtin(before, BI_RESERVE, start->site, start->type,
                                 OPERANDS(start, rounds.first, rounds.last)));
}

/* Merges */

enum { MAX_SOURCES = 4, MAX_JOINS = 3 };

typedef struct {
    const LoopFacts *facts;
    const Inst *result; /* the phi */
    Inst *sources[MAX_SOURCES];
    size_t source_count, appends;
} Merge;

/* The tuple, as it is before the loop, that the item is taken from; or NULL. */
static Inst *source_of(const LoopFacts *facts, const Inst *item)
{
    if (!ir_builtin_has(item, SELECTS) && !ir_is_builtin(item, BI_FROMB))
        return NULL;
    Inst *tuple = ir_operand(item, 0);
    if (loop_carries(facts->loop, tuple))
        tuple = loop_initial(facts, tuple);
    return loop_is_invariant(facts->loop, tuple) && type_is(tuple->type, TY_TUPLE) ? tuple : NULL;
}

static bool add_source(Merge *merge, Inst *source)
{
    for (size_t i = 0; i < merge->source_count; i++)
        if (merge->sources[i] == source)
            return true;
    if (!source || merge->source_count == MAX_SOURCES)
        return false;
    merge->sources[merge->source_count++] = source;
    return true;
}

/* Is the value the result with one more item of a source, whichever way the round went? */
static bool takes_an_item(Merge *merge, const Inst *value, int joins)
{
    if (ir_builtin_has(value, APPENDS)) {
        merge->appends++;
        return ir_operand(value, 0) == merge->result &&
               add_source(merge, source_of(merge->facts, ir_operand(value, 1)));
    }
    if (value->op != IR_PHI || value == merge->result || !joins)
        return false;
    FOR_EACH (use, value->uses)
        if (!takes_an_item(merge, use.value, joins - 1))
            return false;
    return true;
}

/* A loop that looks at its result may stop at a few items. */
static bool is_only_appended_to(const Merge *merge, const InstList *users)
{
    size_t uses = 0;
    FOR_EACH (user, users[merge->result->id])
        uses += cfg_loop_has(merge->facts->loop, user->block);
    return uses == merge->appends;
}

static void reserve_for_merge(const LoopFacts *facts, const InstList *users, Inst *phi)
{
    const Inst *start = loop_initial(facts, phi), *next = loop_next(facts, phi);
    Merge merge = {.facts = facts, .result = phi};
    if (start->op != IR_TUPLE || !is_only_user(users, start, phi) || !next ||
        !takes_an_item(&merge, next, MAX_JOINS) || merge.source_count < 2 ||
        !is_only_appended_to(&merge, users))
        return;
    Inst *total = size_before(facts, start->site, merge.sources[0]);
    for (size_t i = 1; i < merge.source_count; i++)
        total = add_builtin(facts->entry, BI_ADD, start->site, total->type,
                            OPERANDS(total, size_before(facts, start->site, merge.sources[i])));
    reserve_for(
        facts, phi,
        (Rounds){.first = ir_small(phi->block->function->module, 1), .last = total, .step = 1});
}

/* Filters */

static bool is_filter(const LoopFacts *facts, const InstList *users, const Inst *phi)
{
    const Inst *start = loop_initial(facts, phi), *next = loop_next(facts, phi);
    if (start->op != IR_TUPLE || start->uses.count || !is_only_user(users, start, phi) || !next ||
        next->op != IR_PHI)
        return false;
    FOR_EACH (user, users[phi->id])
        if (ir_builtin_has(user, APPENDS) && ir_operand(user, 0) == phi &&
            user->block->loop == facts->loop)
            return true;
    return false;
}

static void reserve_for_filter(const LoopFacts *facts, Inst *phi, Rounds rounds)
{
    rounds.may_skip = true;
    if (rounds.iterable ||
        has_integer_bounds(&(Counter){.first = rounds.first, .last = rounds.last}))
        reserve_for(facts, phi, rounds);
}

void reserve_room(Function *function)
{
    if (!function->loops.count)
        return;
    const InstList *users = list_users(function);
    const LoopFacts *all = analyse_loops(function);
    FOR_EACH (loop, function->loops) {
        const LoopFacts *facts = &all[loop->header->id];
        Rounds rounds;
        if (!facts->entry || facts->entry->successors[1])
            continue;
        bool is_counted = facts->runs_to_end && count_rounds(facts, users, &rounds);
        FOR_EACH_PHI (phi, loop->header)
            if (!is_counted)
                reserve_for_merge(facts, users, phi);
            else if (grows_from_literal(facts, users, phi))
                reserve_for(facts, phi, rounds);
            else if (is_filter(facts, users, phi))
                reserve_for_filter(facts, phi, rounds);
    }
    cfg_analyse(function);
}
