/* Collections that are built only to be counted, searched or walked once are not built.
 *
 * A former that is counted or searched keeps a count or a verdict instead. One that is walked is
 * threaded through the walk, if it is silent, so that running it piecemeal cannot be noticed. A
 * slice that is walked is walked where it lies. The builder has fused folds already. */
#include "codegen/analysis/shapes.h"
#include "codegen/opt/passes.h"

enum { MAX_FUSIONS = 24 };

typedef struct {
    Function *function;
    const InstList *users;
} Fuser;

typedef struct {
    NaturalLoop *loop;
    Inst *whole; /* the header's phi, which is the collection once the loop has ended */
    Inst *add;
    size_t entry; /* the index of the phi's first value, the empty collection */
} Former;

static bool is_empty_collection(const Inst *value)
{
    return ir_is_word(value, SETL_EMPTY_SET) || (value->op == IR_TUPLE && !value->uses.count);
}

static bool adds_to(const Inst *inst, const Inst *collection)
{
    return (ir_is_builtin(inst, BI_PUSH) ||
            (ir_is_builtin(inst, BI_WITH) && type_is(inst->type, TY_SET))) &&
           ir_operand(inst, 0) == collection && ir_operand(inst, 1) != collection &&
           !type_may_be(ir_operand_type(inst, 1), TY_OM);
}

static bool is_listed(InstList list, const Inst *inst)
{
    FOR_EACH (other, list)
        if (other == inst)
            return true;
    return false;
}

/* Inside the loop the collection must pass only through phis and one addition. */
static bool find_addition(const Fuser *fuser, Former *former)
{
    InstList chain = {0};
    PUSH(fuser->function->module->scratch, chain, former->whole);
    FOR_EACH (value, chain)
        FOR_EACH (user, fuser->users[value->id]) {
            if (!cfg_loop_has(former->loop, user->block))
                continue;
            if (user->op != IR_PHI && (former->add || !adds_to(user, value)))
                return false;
            former->add = user->op == IR_PHI ? former->add : user;
            if (!is_listed(chain, user))
                PUSH(fuser->function->module->scratch, chain, user);
        }
    FOR_EACH (value, chain)
        FOR_EACH (use, value->uses)
            if (value->op == IR_PHI && !is_listed(chain, use.value) &&
                (value != former->whole || use_at != former->entry))
                return false;
    return former->add;
}

static bool as_former(const Fuser *fuser, Inst *whole, Former *former)
{
    NaturalLoop *loop = whole->op == IR_PHI ? whole->block->loop : NULL;
    if (!loop || loop->header != whole->block || !loop_entry(loop) || !loop_runs_to_end(loop))
        return false;
    *former = (Former){loop, whole, NULL, ir_predecessor_index(loop->header, loop_entry(loop))};
    return is_empty_collection(ir_operand(whole, former->entry)) && find_addition(fuser, former);
}

static size_t uses_outside(const Fuser *fuser, const NaturalLoop *loop, const Inst *value)
{
    size_t count = 0;
    FOR_EACH (user, fuser->users[value->id])
        count += !cfg_loop_has(loop, user->block);
    return count;
}

/* Does it come out in the order of its additions, with none dropped? A set does if it picks from
 * another. */
static bool keeps_its_sequence(const Former *former)
{
    const Inst *element = ir_operand(former->add, 1);
    return former->add->builtin == BI_PUSH ||
           (element->op == IR_ITEM && element->block->loop == former->loop &&
            former->add->block->loop == former->loop &&
            type_is(ir_operand_type(element, 0), TY_SET));
}

static void remark_fused(const Former *former)
{
    IrModule *module = former->add->block->function->module;
    ir_remark(module, ir_site_span(module, former->add->site),
              "this former is fused with its consumer, and never built");
}

static bool fuse_count(const Former *former, Inst *size)
{
    IrModule *module = size->block->function->module;
    if (!keeps_its_sequence(former))
        return false;
    note_rewrite(REWRITE_FUSE_COUNT, size);
    ir_set_operand(former->whole, former->entry, ir_small(module, 0));
    former->add->builtin = BI_ADD;
    ir_set_operand(former->add, 1, ir_small(module, 1));
    ir_replace(size, former->whole);
    return true;
}

/* A set tells 1 from 1.0, which `=` does not. */
static bool fuse_search(const Former *former, Inst *search)
{
    Function *function = search->block->function;
    Inst *sought = ir_operand(search, 0), *add = former->add;
    bool equality_serves =
        add->builtin == BI_PUSH || (!type_may_be(ir_operand_type(search, 0), TY_REAL | TY_TUPLE) &&
                                    !type_may_be(ir_operand_type(add, 1), TY_REAL));
    bool is_known_before =
        ir_is_constant(sought) || cfg_precedes(sought, loop_entry(former->loop)->last);
    if (!equality_serves || !is_known_before)
        return false;
    note_rewrite(REWRITE_FUSE_SEARCH, search);
    Inst *equal = ir_insert_before(
        add, ir_inst_new(function, IR_BUILTIN, add->site, OPERANDS(sought, ir_operand(add, 1))));
    equal->builtin = BI_EQUAL;
    ir_set_operand(former->whole, former->entry, ir_word(function->module, SETL_FALSE));
    add->builtin = BI_OR;
    ir_set_operand(add, 1, equal);
    search->builtin = search->builtin == BI_MEMBER ? BI_CONDITION : BI_NOT;
    search->uses.count = 1;
    ir_set_operand(search, 0, former->whole);
    return true;
}

static bool starts_empty(const Inst *value, const NaturalLoop *loop)
{
    for (int steps = 0; steps < 16 && !ir_is_constant(value) && value->uses.count; steps++) {
        if (value->op == IR_PHI && value->block == loop->header)
            return is_empty_collection(
                ir_operand(value, ir_predecessor_index(loop->header, loop_entry(loop))));
        if (value->op != IR_PHI && !ir_consumes(value, 0))
            break;
        value = ir_operand(value, 0);
    }
    return is_empty_collection(value);
}

static bool updates_a_container(const Inst *inst, const NaturalLoop *loop)
{
    if (inst->op == IR_CALL || inst->op == IR_CALL_VALUE)
        return true;
    if (inst->op != IR_BUILTIN || builtin_has(inst->builtin, PREPARES_WALK))
        return false;
    FOR_EACH (use, inst->uses)
        if (ir_consumes(inst, use_at) && type_is_counted(type_only(use.type, TY_CONTAINER)))
            return !starts_empty(use.value, loop);
    return false;
}

/* Fusion holds the source's inputs all through the walk, so an update of one of them would copy it.
 */
static bool may_update_inputs(const NaturalLoop *walk)
{
    FOR_EACH (block, walk->blocks)
        FOR_EACH_INST (inst, block)
            if (updates_a_container(inst, walk))
                return true;
    return false;
}

static bool can_run_piecemeal(const Fuser *fuser, const Former *former, const NaturalLoop *walk)
{
    bool has_inputs = false;
    FOR_EACH (block, former->loop->blocks)
        FOR_EACH_INST (inst, block) {
            if (inst != former->whole && uses_outside(fuser, former->loop, inst))
                return false;
            FOR_EACH (use, inst->uses)
                has_inputs |= inst != former->whole && use.value->block &&
                              !cfg_loop_has(former->loop, use.value->block) &&
                              type_is_counted(use.type);
        }
    const Block *after = former->loop->header->successors[1];
    return after == loop_entry(walk) && after->predecessors.count == 1 && !after->successors[1] &&
           loop_is_silent(former->loop) && !(has_inputs && may_update_inputs(walk));
}

static void redirect(Block *from, const Block *old, Block *new)
{
    from->successors[from->successors[1] == old] = new;
}

/* The former runs after the code that stood between the two, and each addition is a round of the
 * walk. The walk's header, which only passes on what is carried, is needed on both ways out. */
static void thread_through(const Former *former, const CollectionLoop *walk)
{
    Function *function = walk->extent->block->function;
    Block *source = former->loop->header, *entry = loop_entry(former->loop),
          *between = source->successors[1];
    Block *header = walk->loop->header, *body = header->successors[0],
          *exit = header->successors[1];
    bool *is_marked = NEW_ARRAY(function->module->scratch, bool, function->blocks.count);
    FOR_EACH (block, walk->loop->blocks)
        is_marked[block->id] = true;
    if (walk->element)
        ir_replace(walk->element, ir_operand(former->add, 1));
    ir_resolve(function);
    demote_to_variables(function, is_marked);

    Block *last = ir_clone_blocks(function, &(BlockList){&header, 1, 1}).blocks[header->id];
    ir_end_with_jump(last, exit);
    ir_end_with_jump(header, body);
    ir_reopen_block(between);
    ir_append(between, ir_inst_new(function, IR_JUMP, 0, 0, NULL));
    between->successors[0] = source;
    source->predecessors.items[former->entry] = between;
    redirect(entry, source, between);
    between->predecessors.items[0] = entry;
    source->successors[1] = last;
    PUSH(function->module->arena, last->predecessors, source);

    Block *yielding = former->add->block, *resumed = ir_split_before(former->add);
    resumed->predecessors = header->predecessors;
    header->predecessors = (BlockList){0};
    FOR_EACH (latch, resumed->predecessors)
        redirect(latch, header, resumed);
    ir_jump(yielding, header);
    ir_replace(former->add, ir_operand(former->add, 0));
}

static bool is_only_walked(const Fuser *fuser, const CollectionLoop *walk, size_t uses)
{
    return (!walk->element || walk->element->op == IR_ITEM) && uses == (walk->element ? 3 : 2) &&
           fuser->users[walk->extent->id].count == (walk->element ? 2 : 1) &&
           ir_first_after_phis(walk->loop->header)->next == walk->loop->header->last;
}

static bool fuse_former_into(const Fuser *fuser, const CollectionLoop *walk)
{
    Inst *iterable = walk->iterable;
    bool is_prepared = ir_is_builtin(iterable, BI_ITERABLE);
    Former former;
    if (!as_former(fuser, is_prepared ? ir_operand(iterable, 0) : iterable, &former))
        return false;
    size_t outside = uses_outside(fuser, former.loop, former.whole);
    if ((is_prepared && outside != 1) ||
        !is_only_walked(fuser, walk, is_prepared ? fuser->users[iterable->id].count : outside) ||
        !keeps_its_sequence(&former) || !can_run_piecemeal(fuser, &former, walk->loop))
        return false;
    remark_fused(&former);
    note_rewrite(REWRITE_FUSE_WALK, walk->extent);
    Inst *nothing = ir_word(fuser->function->module, SETL_EMPTY_SET);
    ir_set_operand(is_prepared ? iterable : walk->extent, 0, nothing);
    ir_set_operand(walk->advance, 0, nothing);
    thread_through(&former, walk);
    ir_resolve(fuser->function);
    build_ssa(fuser->function);
    return true;
}

/* The slice becomes a window on its source: the iterable, the extent and the first cursor. */
static bool fuse_slice_into(const Fuser *fuser, const CollectionLoop *walk)
{
    Function *function = fuser->function;
    Inst *iterable = walk->iterable;
    bool is_prepared = ir_is_builtin(iterable, BI_ITERABLE);
    Inst *slice = is_prepared ? ir_operand(iterable, 0) : iterable;
    if (!ir_is_builtin(slice, BI_SLICE) || !type_is(slice->type, TY_TUPLE | TY_STRING) ||
        (is_prepared && fuser->users[slice->id].count != 1) ||
        slice->block != loop_entry(walk->loop) ||
        !is_only_walked(fuser, walk, fuser->users[iterable->id].count) ||
        may_update_inputs(walk->loop))
        return false;
    note_rewrite(REWRITE_WALK_SLICE, slice);
    slice->op = IR_WINDOW;
    Inst *results[2];
    for (uint32_t i = COUNT_OF(results); i--;) {
        results[i] =
            ir_insert_after(slice, ir_inst_new(function, IR_RESULT, slice->site, 1, &slice));
        results[i]->index = i + 1;
        results[i]->type = walk->extent->type;
    }
    ir_set_operand(walk->cursor, ir_predecessor_index(walk->loop->header, slice->block),
                   results[1]);
    ir_replace(walk->extent, results[0]);
    if (is_prepared)
        ir_replace(iterable, slice);
    ir_remark(function->module, ir_site_span(function->module, slice->site),
              "this slice is walked where it lies, and never built");
    ir_resolve(function);
    cfg_analyse(function);
    return true;
}

static bool fuse_into(const Fuser *fuser, Inst *inst)
{
    bool searches = ir_is_builtin(inst, BI_MEMBER) || ir_is_builtin(inst, BI_NOT_MEMBER);
    Former former;
    if ((!searches && !ir_is_builtin(inst, BI_SIZE)) ||
        !as_former(fuser, ir_operand(inst, searches), &former) ||
        uses_outside(fuser, former.loop, former.whole) != 1 ||
        cfg_loop_has(former.loop, inst->block) ||
        !(searches ? fuse_search : fuse_count)(&former, inst))
        return false;
    remark_fused(&former);
    ir_resolve(fuser->function);
    cfg_analyse(fuser->function);
    return true;
}

static bool fuse_one(Function *function)
{
    Fuser fuser = {function, list_users(function)};
    CollectionLoop walk;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (fuse_into(&fuser, inst))
                return true;
    FOR_EACH (loop, function->loops)
        if (as_collection_loop(loop, fuser.users, &walk) &&
            (fuse_former_into(&fuser, &walk) || fuse_slice_into(&fuser, &walk)))
            return true;
    return false;
}

void fuse_collections(Function *function)
{
    if (!function->loops.count || function->is_irreducible)
        return;
    for (int count = 0; count < MAX_FUSIONS && fuse_one(function); count++)
        function->has_stale_types = true;
}
