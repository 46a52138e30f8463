#include "codegen/llvm/paths/map_view_plan.h"

#include "codegen/analysis/loops.h"
#include "codegen/builtins/queries.h"
#include "codegen/llvm/paths/constant_tables.h"
#include "runtime/set/map_view.h"

/* About how many instructions each saves or takes, for each leaf of the key. */
enum { GAIN_OF_READ = 6, GAIN_OF_WRITE = 12, COST_OF_OPENING = 20 };

/* A round that may pass a block by is taken to come to it once in so many times. */
enum { ODDS_OF_BRANCH = 4 };

/* A nest of loops has views of no more constants. */
enum { CONSTANTS_MAX = 16 };

typedef struct {
    const Inst *map;
    PlannedView *view;
} ViewedConstant;

typedef struct {
    Lowering *lw;
    MapViews *result;
    Arena *arena;
    PlannedView **carried, **invariant; /* by the value's id; the second for the latest loop */
    LIST(ViewedConstant) constants;
} Planner;

/* What an instruction does with the map that is its first operand. */
typedef struct {
    unsigned forms; /* none if it has no use for a view */
    bool writes;
    const Use *key;
} MapUse;

static bool may_be_map(const Type *type)
{
    return type_is(type, TY_SET | TY_OM) && type_may_be(type_member(type), TY_TUPLE);
}

static MapUse use_of_map(const Inst *inst)
{
    if (inst->uses.count < 2)
        return (MapUse){0};
    const Use *key = &inst->uses.items[1];
    if (inst->op == IR_PLACE || inst->op == IR_PUT || ir_builtin_has(inst, STORES) ||
        ir_is_builtin(inst, BI_LESSF))
        return (MapUse){VIEWS_VALUES, true, key};
    if (ir_builtin_has(inst, SELECTS))
        return (MapUse){VIEWS_VALUES, false, key};
    if (ir_is_builtin(inst, BI_IN_DOMAIN))
        return (MapUse){VIEWS_VALUES | VIEWS_IMAGES, false, key};
    if (ir_is_builtin(inst, BI_IMAGE) || ir_is_builtin(inst, BI_CLASSIC_IMAGE) ||
        ir_is_builtin(inst, BI_IN_IMAGE))
        return (MapUse){VIEWS_IMAGES, false, key};
    if (ir_is_builtin(inst, BI_WITH) && inst->index == USED_FOR_VALUES && ir_is_unbuilt(key->value))
        return (MapUse){VIEWS_VALUES, true, key->value->uses.items};
    return (MapUse){0};
}

static bool updates_map(const Inst *inst)
{
    return inst->op == IR_PUT || ir_builtin_has(inst, UPDATES_FIRST);
}

static bool is_empty_or_om(const Inst *value)
{
    return ir_is_word(value, SETL_EMPTY_SET) || ir_is_word(value, SETL_OM);
}

static bool leaves_map_ready(const Inst *inst, size_t index)
{
    if (inst->op != IR_BUILTIN)
        return index == 0 &&
               (inst->op == IR_PLACE || inst->op == IR_TAKE || inst->op == IR_HAS_SLOTS ||
                inst->op == IR_NEXT_SLOT || (inst->op == IR_ENTRY && inst->index == ENTRY_IN_SLOT));
    if (ir_may_index(inst, index))
        return false;
    if (inst->builtin == BI_EQUAL || inst->builtin == BI_NOT_EQUAL)
        return is_empty_or_om(ir_operand(inst, !index));
    return index == 0 &&
           (use_of_map(inst).forms ? !updates_map(inst)
                                   : inst->builtin == BI_SIZE || inst->builtin == BI_DOMAIN_SIZE);
}

/* A general body does what its typed version does, and seldom. */
static float heat_of(const Block *block)
{
    if (block->loop && block->loop->has_inner && block->loop->header->last->op == IR_SPECULATE)
        return 0;
    bool is_sure = !block->loop || loop_always_runs(block->loop, block);
    return is_sure ? block->heat : block->heat / ODDS_OF_BRANCH;
}

static PlannedView *new_view(Planner *planner, const NaturalLoop *loop)
{
    PlannedView *view = NEW(planner->arena, PlannedView);
    view->loop = loop;
    PUSH(planner->arena, planner->result->all, view);
    return view;
}

static PlannedView *if_kept_in(PlannedView *view, const Block *block)
{
    return view && cfg_loop_has(view->loop, block) ? view : NULL;
}

static PlannedView *carried_view(const Planner *planner, const Inst *value, const Block *block)
{
    return ir_is_constant(value) ? NULL : if_kept_in(planner->carried[value->id], block);
}

static void add_step(const Planner *planner, const Inst *next, ViewStep step)
{
    PUSH(planner->arena, planner->result->insts[next->id].before, step);
}

static void open_on_edge(const Planner *planner, PlannedView *view, const Inst *map,
                         const Block *from)
{
    add_step(planner, from->last,
             (ViewStep){view, map, .enters_loop = !cfg_loop_has(view->loop, from)});
    view->gain -= COST_OF_OPENING * heat_of(from);
}

/* Where the view of a map that a loop only reads is remembered; NULL if there is no room. */
static PlannedView **slot_for_invariant(Planner *planner, const Inst *map)
{
    if (!ir_is_constant(map))
        return &planner->invariant[map->id];
    FOR_EACH (constant, planner->constants)
        if (ir_same_constant(constant.map, map))
            return &planner->constants.items[constant_at].view;
    if (map->op != IR_CONSTANT || planner->constants.count == CONSTANTS_MAX)
        return NULL;
    PUSH(planner->arena, planner->constants, (ViewedConstant){map, NULL});
    return &planner->constants.items[planner->constants.count - 1].view;
}

/* A view that an earlier loop has surely opened serves again. */
static PlannedView *invariant_view(Planner *planner, const Inst *map, const Block *block,
                                   unsigned forms)
{
    const NaturalLoop *loop = block->loop;
    PlannedView **slot = loop_is_invariant(loop, map) ? slot_for_invariant(planner, map) : NULL;
    if (!slot)
        return NULL;
    if (if_kept_in(*slot, block))
        return *slot;
    while (loop->parent && loop_is_invariant(loop->parent, map))
        loop = loop->parent;
    if (*slot && (*slot)->loop->parent == loop->parent && (*slot)->forms == forms &&
        cfg_dominates((*slot)->loop->header, loop->header)) {
        (*slot)->loop = loop;
        return *slot;
    }
    *slot = new_view(planner, loop);
    FOR_EACH (from, loop->header->predecessors)
        if (!cfg_loop_has(loop, from))
            open_on_edge(planner, *slot, map, from);
    return *slot;
}

/* The first access says what the view expects. */
static bool suits(const Lowering *lw, PlannedView *view, MapUse use, const Key *key)
{
    unsigned with_ordinals = takes_symbols(lw, key) ? key->listed_leaves : 0;
    if (!view->forms) {
        view->symbol_leaves = with_ordinals & key->name_leaves;
        view->forms = use.forms;
        view->signature = key->signature;
        view->leaf_count = key->signature ? key->leaf_count : 1;
        view->integer_leaves = key->integer_leaves;
    }
    if (!(view->forms & use.forms) || view->signature != key->signature ||
        view->integer_leaves & ~key->integer_leaves || view->symbol_leaves & ~with_ordinals)
        return false;
    view->forms &= use.forms;
    view->has_mask_leaves |= key->signature && key->may_have_masks;
    return true;
}

static bool hands_on_map(const Inst *inst)
{
    FOR_EACH (use, inst->uses)
        if (use_at ? use.value == ir_operand(inst, 0) : !use.moves)
            return false;
    return true;
}

static void weigh(PlannedView *view, const Inst *inst, bool goes_through)
{
    float heat = heat_of(inst->block) * (float)(view->leaf_count ? view->leaf_count : 1);
    if (inst->is_cold || inst->op == IR_PUT || ir_is_builtin(inst, BI_UNSHARE))
        return;
    if (goes_through)
        view->gain += heat * (use_of_map(inst).writes ? GAIN_OF_WRITE : GAIN_OF_READ);
    else
        view->gain -= heat * COST_OF_OPENING;
}

/* constant_tables.c then does the search. */
static bool is_listed(Lowering *lw, const Inst *inst)
{
    return (ir_is_builtin(inst, BI_APPLY) || ir_is_builtin(inst, BI_IN_DOMAIN)) &&
           listed_pairs(lw, ir_operand(inst, 0));
}

static void visit_access(Planner *planner, const Inst *inst)
{
    const Inst *map = ir_operand(inst, 0);
    MapUse use = use_of_map(inst);
    Key key;
    bool has_key =
        use.forms && plan_key(use.key, &key) &&
        (key.is_likely_dense || (key.is_dense_as_symbols && takes_symbols(planner->lw, &key)));
    /* A table of rules may happen to have one value for each key. */
    if (has_key && ir_is_builtin(inst, BI_IMAGE) && takes_symbols(planner->lw, &key))
        use.forms |= VIEWS_VALUES;
    bool updates = updates_map(inst);
    if (updates ? !hands_on_map(inst) || !may_be_map(inst->type)
                : !has_key || is_listed(planner->lw, inst))
        return;
    PlannedView *view = carried_view(planner, map, inst->block);
    if (!view && !updates && !use.writes)
        view = invariant_view(planner, map, inst->block, use.forms);
    bool goes_through = view && has_key && suits(planner->lw, view, use, &key);
    if (!view || (!goes_through && !updates))
        return;
    ViewedInst *own = &planner->result->insts[inst->id];
    own->view = view;
    own->is_update = updates;
    own->goes_through = goes_through;
    view->is_written |= goes_through && use.writes;
    weigh(view, inst, goes_through);
    if (updates)
        planner->carried[inst->id] = view;
}

static void note_other_uses(const Planner *planner, const Inst *inst)
{
    FOR_EACH (use, inst->uses) {
        const PlannedView *view = carried_view(planner, use.value, inst->block);
        if (view && !use.moves && !leaves_map_ready(inst, use_at))
            add_step(planner, inst, (ViewStep){.view = view});
    }
}

static void note_expected_keys(const Planner *planner, const Inst *user)
{
    if (user->assumes != ASSUME_SMALL && user->assumes != ASSUME_REAL)
        return;
    FOR_EACH (use, user->uses)
        if (use.value->assumes && type_may_be(use.type, TY_OM) &&
            (use_at || !ir_builtin_has(user, STARTS_FROM_OM)))
            planner->result->insts[use.value->id].expects_key = true;
}

static bool is_taken_by_earlier_phi(const Planner *planner, const Inst *phi,
                                    const PlannedView *view)
{
    for (const Inst *other = phi->previous; other; other = other->previous)
        if (planner->carried[other->id] == view)
            return true;
    return false;
}

/* That of the latest operand, which is most likely the one that a round has updated. */
static void choose_view_of_phi(Planner *planner, const Inst *phi)
{
    const Block *block = phi->block;
    const Inst *latest = NULL;
    FOR_EACH (use, phi->uses) {
        const PlannedView *view = carried_view(planner, use.value, block);
        if (view && use.moves && !is_taken_by_earlier_phi(planner, phi, view) &&
            (!latest || use.value->id > latest->id))
            latest = use.value;
    }
    if (latest)
        planner->carried[phi->id] = planner->carried[latest->id];
    else if (loop_carries(block->loop, phi))
        (planner->carried[phi->id] = new_view(planner, block->loop))->is_carried = true;
}

static void visit_edges(const Planner *planner, const Inst *phi)
{
    PlannedView *own = planner->carried[phi->id];
    FOR_EACH (use, phi->uses) {
        const Block *from = phi->block->predecessors.items[use_at];
        const PlannedView *view = carried_view(planner, use.value, from);
        if (view && !use.moves)
            add_step(planner, from->last, (ViewStep){.view = view});
        if (own && view != own)
            open_on_edge(planner, own, use.value, from);
    }
}

static void visit_block(Planner *planner, const Block *block)
{
    if (block == block->loop->header && !block->loop->parent)
        planner->constants.count = 0;
    FOR_EACH_INST (inst, block) {
        if (inst->op == IR_PHI) {
            if (may_be_map(inst->type))
                choose_view_of_phi(planner, inst);
            continue;
        }
        note_other_uses(planner, inst);
        note_expected_keys(planner, inst);
        if (inst->uses.count && may_be_map(ir_operand_type(inst, 0)))
            visit_access(planner, inst);
    }
}

/* Rows */

/* An instruction that cannot get to the runtime leaves the table where it is. */
static bool may_open(const Planner *planner, const Inst *inst, const PlannedView *view)
{
    const ViewedInst *own = &planner->result->insts[inst->id];
    FOR_EACH (step, own->before)
        if (step.view == view && step.map)
            return true;
    bool is_sure_put = inst->op == IR_PUT && ir_operand(inst, 3)->assumes &&
                       !type_may_be(ir_operand_type(inst, 2), TY_OM);
    return own->view == view && !is_sure_put &&
           !(inst->assumes && (own->goes_through || inst->uses.count == 1));
}

static bool stays_put(const Planner *planner, const PlannedView *view, const NaturalLoop *loop)
{
    if (!view->is_carried)
        return true;
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block)
            if (may_open(planner, inst, view))
                return false;
    return !view->has_mask_leaves;
}

/* The last is taken to change if none does. */
static bool find_changing_leaf(const NaturalLoop *loop, PlannedRow *row)
{
    const PlannedView *view = row->view;
    const Inst *key = row->key->value;
    row->leaf = view->leaf_count - 1;
    if (!view->signature)
        return true;
    if (!ir_is_unbuilt(key) || key->uses.count != view->leaf_count)
        return false;
    size_t changing = 0;
    FOR_EACH (item, key->uses) {
        if (type_may_be(item.type, TY_TUPLE))
            return false;
        if (!loop_is_invariant(loop, item.value)) {
            row->leaf = item_at;
            changing++;
        }
    }
    return changing <= 1;
}

static bool is_same_row(const PlannedRow *a, const PlannedRow *b)
{
    for (size_t i = 0; a->leaf == b->leaf && a->view == b->view && i < a->view->leaf_count; i++)
        if (i != a->leaf &&
            !ir_same_value(ir_operand(a->key->value, i), ir_operand(b->key->value, i)))
            return false;
    return a->leaf == b->leaf && a->view == b->view;
}

static PlannedRow *find_row_in(const Planner *planner, const Block *block, const PlannedRow *row)
{
    FOR_EACH (step, planner->result->insts[block->last->id].before)
        if (step.row && is_same_row(step.row, row))
            return step.row;
    PlannedRow *own = arena_copy(planner->arena, row, sizeof *row);
    PUSH(planner->arena, planner->result->rows, own);
    add_step(planner, block->last, (ViewStep){.view = row->view, .row = own});
    return own;
}

/* A row that is the same in the general loop also serves a first round that is done apart. */
static void plan_row(const Planner *planner, const Inst *access)
{
    ViewedInst *own = &planner->result->insts[access->id];
    PlannedRow row = {own->view, .key = use_of_map(access).key};
    if (!row.key || !access->assumes || !own->goes_through || own->view->gain <= 0 ||
        own->view->symbol_leaves)
        return;
    const NaturalLoop *loop = access->block->loop;
    const NaturalLoop *general = loop->header->last->op == IR_SPECULATE ? loop : loop->parent;
    if (general && general->header->last->op == IR_SPECULATE &&
        cfg_loop_has(own->view->loop, general->header) &&
        loop_is_invariant(general, ir_operand(access, 0)) && find_changing_leaf(general, &row))
        own->row = find_row_in(planner, general->header, &row);
    else if (loop != general && loop_entry(loop) && find_changing_leaf(loop, &row) &&
             stays_put(planner, own->view, loop))
        own->row = find_row_in(planner, loop_entry(loop), &row);
}

MapViews *plan_map_views(Lowering *lw)
{
    const Function *function = lw->function;
    Arena *arena = lw->arena;
    if (!function->loops.count || function->is_irreducible)
        return NULL;
    size_t count = function->inst_count;
    Planner planner = {lw, NEW(arena, MapViews), arena, NEW_ARRAY(arena, PlannedView *, count),
                       .invariant = NEW_ARRAY(arena, PlannedView *, count)};
    planner.result->insts = NEW_ARRAY(arena, ViewedInst, count);
    FOR_EACH (block, function->blocks)
        if (block->loop)
            visit_block(&planner, block);
    FOR_EACH (block, function->blocks)
        FOR_EACH_PHI (phi, block)
            visit_edges(&planner, phi);
    FOR_EACH (block, function->blocks)
        plan_row(&planner, block->first);
    return planner.result;
}
