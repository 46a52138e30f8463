/* A collection that is built only to be walked once is not built.
 *
 * A slice is walked where it lies. That is always valid: the bounds are checked at the same point,
 * and the walk holds the source, which so cannot change.
 *
 * A former is threaded through the walk: each addition runs a round of it. The former then runs
 * piecemeal, after the code that stood between the two, and not to its end if the walk leaves
 * early. That is valid if
 * - the walk follows every run of the former, once, with no branch between;
 * - the additions that run are the elements, in order: none is undone, repeated or reordered;
 * - nothing can tell when the former runs: it has no effect, reads no state that the walk might
 *   change, and gives no value but the collection;
 * - either it cannot fault, or nothing can tell how far the walk had got by then: that and the code
 *   between have no effect, cannot fault, and are sure to end. */
#include "codegen/analysis/formers.h"
#include "codegen/analysis/induction.h"
#include "codegen/analysis/uses.h"
#include "codegen/opt/fuse.h"
#include "codegen/opt/passes.h"

/* Each round fuses every pair of loops that lies apart from the others, so more are needed only for
 * nests and pipelines. */
enum { MAX_ROUNDS = 8, MAX_CHAIN = 16 };

typedef struct {
    Former former;
    Walk walk;
    Block *before; /* a block of its own on the way into the former */
} Pair;

typedef struct {
    Function *function;
    const LoopFacts *facts;
    TotalFinder finder;
    bool *is_taken; /* by block: it lies in a loop of one of the pairs */
    LIST(Pair) pairs;
    LIST(Walk) of_slices;
} Fuser;

static bool starts_empty(const Inst *value, const LoopFacts *facts)
{
    for (int steps = 0; steps < MAX_CHAIN && !ir_is_constant(value) && value->uses.count; steps++) {
        if (loop_carries(facts->loop, value))
            return is_empty_collection(loop_initial(facts, value));
        if (value->op != IR_PHI && !ir_consumes(value, 0))
            break;
        value = ir_operand(value, 0);
    }
    return is_empty_collection(value);
}

static bool updates_a_container(const Inst *inst, const LoopFacts *facts, uint32_t kinds)
{
    if (inst->op == IR_CALL || inst->op == IR_CALL_VALUE || inst->op == IR_TRIAL)
        return true;
    if (inst->op != IR_BUILTIN || builtin_has(inst->builtin, PREPARES_WALK))
        return false;
    FOR_EACH (use, inst->uses)
        if (ir_consumes(inst, use_at) && !(use_at && ir_builtin_has(inst, STORES | APPENDS)) &&
            type_is_counted(type_only(use.type, kinds)))
            return !starts_empty(use.value, facts);
    return false;
}

static bool may_update(const Walk *walk, uint32_t kinds)
{
    FOR_EACH (block, walk->facts->loop->blocks)
        FOR_EACH_INST (inst, block)
            if (updates_a_container(inst, walk->facts, kinds))
                return true;
    return false;
}

bool may_update_inputs(const Walk *walk)
{
    return may_update(walk, TY_CONTAINER);
}

/* Of the containers that a value of this type is, or holds at any depth. */
static uint32_t containers_in(const Type *type, int depth)
{
    if (!type_is_counted(type) || !type_may_be(type, TY_CONTAINER))
        return 0;
    if (!depth)
        return TY_CONTAINER;
    return (type->kinds & TY_CONTAINER) | containers_in(type_item(type), depth - 1) |
           containers_in(type_member(type), depth - 1);
}

/* The former would keep its inputs alive during the walk, whose updates would then copy them. */
static bool may_force_copies(const Former *former, const Walk *walk)
{
    enum { DEPTH = 4 };
    const NaturalLoop *loop = former->total.facts->loop;
    uint32_t kinds = 0;
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block)
            FOR_EACH (use, inst->uses)
                if (inst != former->total.whole && use.value->block &&
                    loop_is_invariant(loop, use.value))
                    kinds |= containers_in(use.type, DEPTH);
    return kinds && may_update(walk, kinds);
}

/* The collection, as it was before it was prepared for the walk. */
static Inst *source_of(const Walk *walk)
{
    Inst *iterable = walk->iterable;
    return ir_is_builtin(iterable, BI_ITERABLE) ? ir_operand(iterable, 0) : iterable;
}

/* Is the walk all that uses the source, which has this many users that count? */
static bool is_only_walked(const Fuser *fuser, const Walk *walk, size_t users)
{
    if (walk->iterable != source_of(walk)) {
        if (users != 1)
            return false;
        users = fuser->finder.users[walk->iterable->id].count;
    }
    return walk->element ? walk->element->op == IR_ITEM && users == 3 : users == 2;
}

/* Then a copy of the source costs little more than the slice would have. */
static bool is_most_of_source(const Inst *slice)
{
    enum { FEW = 8 };
    Range from = ir_operand_type(slice, 1)->range;
    return ir_operand_type(slice, 0)->width ||
           (ir_is_word(ir_operand(slice, 2), SETL_ABSENT) && from.low > 0 && from.high <= FEW);
}

static bool is_of_slice(const Fuser *fuser, const Walk *walk)
{
    const Inst *slice = source_of(walk);
    return ir_is_builtin(slice, BI_SLICE) && type_is(slice->type, TY_TUPLE | TY_STRING) &&
           slice->block == walk->facts->entry &&
           is_only_walked(fuser, walk, fuser->finder.users[slice->id].count) &&
           (is_most_of_source(slice) || !may_update_inputs(walk));
}

/* The slice becomes a window on its source: the iterable, the extent and the first cursor. */
static void walk_window(Function *function, const Walk *walk)
{
    Inst *slice = source_of(walk), *results[2];
    note_rewrite(REWRITE_WALK_SLICE, slice);
    slice->op = IR_WINDOW;
    for (uint32_t i = COUNT_OF(results); i--;) {
        results[i] =
            ir_insert_after(slice, ir_inst_new(function, IR_RESULT, slice->site, 1, &slice));
        results[i]->index = i + 1;
        results[i]->type = walk->extent->type;
    }
    loop_set_initial(walk->facts, walk->cursor, results[1]);
    ir_replace(walk->extent, results[0]);
    if (walk->iterable != slice)
        ir_replace(walk->iterable, slice);
    ir_remark(function->module, ir_site_span(function->module, slice->site),
              "this slice is walked where it lies, and never built");
}

/* The loop that ends just before the walk, in the sense of the first condition; or NULL. */
static const LoopFacts *loop_before(const Fuser *fuser, const Walk *walk)
{
    const Block *between = walk->facts->entry;
    if (between->predecessors.count != 1 || between->successors[1])
        return NULL;
    const LoopFacts *facts = &fuser->facts[between->predecessors.items[0]->id];
    return facts->loop && !cfg_loop_has(facts->loop, between) ? facts : NULL;
}

static bool has_no_effect(const NaturalLoop *loop)
{
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block)
            if (!ir_is_silent(inst) && (inst->op != IR_BUILTIN || !ir_is_repeatable(inst)))
                return false;
    return true;
}

static bool goes_unseen(const Walk *walk)
{
    const LoopFacts *facts = walk->facts;
    FOR_EACH_INST (inst, facts->entry)
        if (!ir_is_silent(inst))
            return false;
    return facts->is_silent && facts->runs_to_end && !facts->loop->has_inner;
}

static bool can_interleave(const LoopFacts *former, const Walk *walk)
{
    return !former->reads_state &&
           (former->is_silent || (goes_unseen(walk) && has_no_effect(former->loop)));
}

static bool can_thread(const Fuser *fuser, Pair *pair)
{
    const Walk *walk = &pair->walk;
    const Former *former = &pair->former;
    const LoopFacts *facts = loop_before(fuser, walk);
    if (!facts || !can_interleave(facts, walk) || !loop_carries(facts->loop, source_of(walk)) ||
        !find_former(&fuser->finder, facts, source_of(walk), &pair->former))
        return false;
    const Block *header = walk->facts->loop->header;
    return facts->outside_uses == former->consumers.count &&
           is_only_walked(fuser, walk, former->consumers.count) &&
           ir_first_after_phis(header)->next == header->last &&
           former_keeps_sequence(&fuser->finder, former) &&
           total_keeps_every_update(&fuser->finder, &former->total) &&
           !may_force_copies(former, walk);
}

/* Fails if one of the pair's loops overlaps another pair's. */
static bool take_loops(const Fuser *fuser, const Pair *pair)
{
    const NaturalLoop *loops[] = {pair->former.total.facts->loop, pair->walk.facts->loop};
    for (size_t i = 0; i < COUNT_OF(loops); i++)
        FOR_EACH (block, loops[i]->blocks)
            if (fuser->is_taken[block->id])
                return false;
    for (size_t i = 0; i < COUNT_OF(loops); i++)
        FOR_EACH (block, loops[i]->blocks)
            fuser->is_taken[block->id] = true;
    return true;
}

/* The walk takes its elements from the addition, and no longer needs the collection. */
static void feed_walk(Function *function, Pair *pair)
{
    const Walk *walk = &pair->walk;
    const LoopFacts *source = pair->former.total.facts;
    note_rewrite(REWRITE_FUSE_WALK, walk->extent);
    remark_fused(pair->former.add);
    Inst *nothing = ir_word(function->module, SETL_EMPTY_SET);
    ir_set_operand(walk->iterable == source_of(walk) ? walk->extent : walk->iterable, 0, nothing);
    ir_set_operand(walk->advance, 0, nothing);
    if (walk->element)
        ir_replace(walk->element, ir_operand(pair->former.add, 1));
    pair->before =
        ir_split_edge(source->entry, source->entry->successors[1] == source->loop->header);
}

/* The walk's header, which only passes on what is carried, is needed on both ways out. */
static void thread_through(const Pair *pair)
{
    Block *header = pair->walk.facts->loop->header, *between = pair->walk.facts->entry;
    Block *body = header->successors[0], *exit = header->successors[1];
    Block *last = ir_clone_block(header);
    ir_end_with_jump(last, exit);
    ir_end_with_jump(header, body);
    while (between->first != between->last) {
        Inst *moved = between->first;
        ir_remove(moved);
        ir_insert_before(pair->before->last, moved);
    }
    ir_end_with_jump(between, last);

    Inst *add = pair->former.add;
    Block *yielding = add->block, *resumed = ir_split_before(add);
    resumed->predecessors = header->predecessors;
    header->predecessors = (BlockList){0};
    FOR_EACH (latch, resumed->predecessors)
        latch->successors[latch->successors[1] == header] = resumed;
    ir_jump(yielding, header);
    ir_replace(add, ir_operand(add, 0));
}

static void thread_pairs(const Fuser *fuser)
{
    Function *function = fuser->function;
    for (size_t i = 0; i < fuser->pairs.count; i++)
        feed_walk(function, &fuser->pairs.items[i]);
    ir_resolve(function);
    bool *is_marked = NEW_ARRAY(function->module->scratch, bool, function->blocks.count);
    FOR_EACH (pair, fuser->pairs)
        FOR_EACH (block, pair.walk.facts->loop->blocks)
            is_marked[block->id] = true;
    demote_to_variables(function, is_marked);
    FOR_EACH (pair, fuser->pairs)
        thread_through(&pair);
    ir_resolve(function);
    build_ssa(function);
}

static Fuser find_fusions(Function *function)
{
    Arena *scratch = function->module->scratch;
    Fuser fuser = {function, analyse_loops(function), former_finder(function, list_users(function)),
                   .is_taken = NEW_ARRAY(scratch, bool, function->blocks.count)};
    Pair pair;
    FOR_EACH (loop, function->loops) {
        if (!find_walk(&fuser.facts[loop->header->id], fuser.finder.users, &pair.walk))
            continue;
        if (is_of_slice(&fuser, &pair.walk))
            PUSH(scratch, fuser.of_slices, pair.walk);
        else if (can_thread(&fuser, &pair) && take_loops(&fuser, &pair))
            PUSH(scratch, fuser.pairs, pair);
    }
    return fuser;
}

void fuse_walks(Function *function)
{
    Fuser fuser = find_fusions(function);
    for (int round = 0; round < MAX_ROUNDS && fuser.pairs.count; round++) {
        thread_pairs(&fuser);
        function->has_stale_types = true;
        fuser = find_fusions(function);
    }
    if (!fuser.of_slices.count)
        return;
    FOR_EACH (walk, fuser.of_slices)
        walk_window(function, &walk);
    ir_resolve(function);
    cfg_analyse(function);
    function->has_stale_types = true;
}
