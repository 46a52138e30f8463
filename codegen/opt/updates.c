/* Fetch, update, store: `s := f(k); s with:= x; f(k) := s`.
 *
 * While the container still holds the element, updating the element would copy it. So from each
 * store we go back for as long as nothing else uses the container and every path leads to the
 * store. If that reaches the fetch, the two share a place, which also saves a probe. Otherwise the
 * container lets go of the element at the point reached.
 *
 * Both are valid if the fetch and the store surely have the same key. The store is then the only
 * one to see the container without its element, and fills that gap. A holder of the old container
 * makes it copy first. Only a fault handler could look in between, so where there is one, nothing
 * that may fault is let in.
 *
 * A tuple of numbers gains nothing from a place, and has its places taken away instead. */
#include "codegen/opt/catching.h"
#include "codegen/opt/passes.h"

enum { MAX_STEPS = 400, MAX_KEY_DEPTH = 3 };

typedef struct {
    const Inst *container;
    int steps; /* left before giving up */
} Search;

static bool uses_container(const Search *search, const Inst *inst)
{
    FOR_EACH (use, inst->uses)
        if (use.value == search->container)
            return true;
    return inst == search->container;
}

/* Does every path from the start of `block` come to `goal`, without a use of the container? */
static bool leads_to(Search *search, const Block *block, const Block *goal, BlockList *seen)
{
    if (block == goal)
        return true;
    FOR_EACH (other, *seen)
        if (other == block)
            return other != seen->items[0];
    PUSH(block->function->module->scratch, *seen, (Block *)block);
    FOR_EACH_INST (inst, block)
        if (--search->steps < 0 || inst->op == IR_RETURN || uses_container(search, inst))
            return false;
    for (size_t i = 0; i < 2 && block->successors[i]; i++)
        if (!leads_to(search, block->successors[i], goal, seen))
            return false;
    return true;
}

/* The nearest dominator that runs exactly as often as `block`, with no use between; or NULL. */
static Block *twin_before(Search *search, const Block *block)
{
    Block *twin = block->dominator;
    while (twin && twin->loop != block->loop && (!block->loop || cfg_loop_has(block->loop, twin)))
        twin = twin->dominator;
    if (!twin || twin->loop != block->loop || cfg_is_cycle_head(block))
        return NULL;
    BlockList seen = {0};
    PUSH(block->function->module->scratch, seen, twin);
    for (size_t i = 0; i < 2 && twin->successors[i]; i++)
        if (!leads_to(search, twin->successors[i], block, &seen))
            return NULL;
    return twin;
}

/* The earliest instruction from which the store is the container's only use. */
static Inst *last_use_onward(Inst *store)
{
    Search search = {ir_operand(store, 0), MAX_STEPS};
    Inst *point = store;
    while (--search.steps > 0) {
        Inst *previous = point->previous;
        if (!previous) {
            Block *twin = twin_before(&search, point->block);
            previous = twin ? twin->last : NULL;
        }
        if (!previous || uses_container(&search, previous))
            break;
        point = previous;
    }
    while (point->op == IR_PHI || point->op == IR_RESULT)
        point = point->next;
    return point;
}

static bool may_change_state(const Inst *inst)
{
    return inst->op == IR_CALL || inst->op == IR_CALL_VALUE || inst->op == IR_TRIAL ||
           (inst->op == IR_BUILTIN && builtins[inst->builtin].effects & FX_WRITES);
}

/* Either may be a match in a string, which depends on `magic`. */
static bool select_alike(const Inst *first, const Inst *second)
{
    if (!first->block->function->module->may_set_magic)
        return true;
    for (int steps = MAX_STEPS; steps && first && !may_change_state(first); steps--) {
        if (first == second)
            return true;
        first = first->next;
    }
    return false;
}

static bool same_key(const Inst *a, const Inst *b, int depth)
{
    if (a == b || ir_same_constant(a, b))
        return true;
    if (!depth || a->op != b->op || a->builtin != b->builtin || a->uses.count != b->uses.count ||
        (a->op != IR_TUPLE && (a->op != IR_BUILTIN || builtins[a->builtin].effects & FX_WRITES)))
        return false;
    FOR_EACH (use, a->uses)
        if (!same_key(use.value, ir_operand(b, use_at), depth - 1))
            return false;
    return a->op == IR_TUPLE || ir_is_repeatable(a) ||
           (a->builtin == BI_APPLY && select_alike(a, b));
}

static bool fetches_for(const Inst *inst, const Inst *store)
{
    /* A classic image of what is known to be a map has become a standard one. */
    bool is_its_selection = builtin_store_of(inst->builtin) == store->builtin ||
                            (inst->builtin == BI_IMAGE && store->builtin == BI_CLASSIC_STORE_IMAGE);
    return inst->op == IR_BUILTIN && is_its_selection &&
           ir_operand(inst, 0) == ir_operand(store, 0) &&
           same_key(ir_operand(inst, 1), ir_operand(store, 1), MAX_KEY_DEPTH);
}

/* A fetch of the store's element before `point`, on every path to it; or NULL. */
static Inst *fetch_before(Inst *point, const Inst *store)
{
    for (int steps = MAX_STEPS; steps-- && point != ir_operand(store, 0);) {
        if (!point->previous && !point->block->dominator)
            break;
        point = point->previous ? point->previous : point->block->dominator->last;
        if (fetches_for(point, store))
            return point;
    }
    return NULL;
}

static bool holds_only_scalars(const Type *container)
{
    return type_is(container, TY_TUPLE | TY_OM) &&
           !(type_item(container)->kinds & ~(TY_NUMBER | TY_BOOLEAN | TY_OM | TY_ATOM));
}

static Inst *insert_like(Inst *next, const Inst *model, Op op, size_t count, Inst *const *operands)
{
    Inst *inst = ir_inst_new(model->block->function, op, model->site, count, operands);
    return ir_insert_before(next, inst);
}

static void share_place(Inst *fetch, Inst *store)
{
    Function *function = store->block->function;
    Inst *unique = insert_like(fetch, fetch, IR_BUILTIN, OPERANDS(ir_operand(fetch, 0)));
    unique->builtin = BI_UNSHARE;
    unique->type = unique->uses.items[0].type = ir_operand_type(fetch, 0);
    if (ir_is_watch(store->next))
        insert_like(fetch, fetch, IR_LEND_GLOBAL, 1, &unique)->index = store->next->index;
    Inst *place = insert_like(fetch, fetch, IR_PLACE, OPERANDS(unique, ir_operand(fetch, 1)));
    fetch->op = IR_TAKE;
    store->op = IR_PUT;
    fetch->uses.items[0].value = store->uses.items[0].value = unique;
    ir_add_operand(function, fetch, place);
    ir_add_operand(function, store, place);
}

/* After a fault a handler may see a map that was being updated, so nothing may be missing then. */
static bool may_detach(const Inst *point, const Inst *store)
{
    const Inst *update = ir_operand(store, 2);
    return !store->block->function->module->options.recoverable ||
           (update == point && (ir_is_builtin(update, BI_WITH) || ir_is_builtin(update, BI_LESS)));
}

/* Is `value` made by updating the element that was fetched? */
static bool is_made_from(const Inst *value, const Inst *fetch, int *steps)
{
    if (value == fetch || --*steps < 0)
        return true;
    const Inst *maker = value->op == IR_RESULT ? ir_operand(value, 0) : value;
    if (ir_is_constant(maker) || !cfg_dominates(fetch->block, maker->block))
        return false;
    FOR_EACH (use, maker->uses) {
        bool goes_back =
            maker->op == IR_PHI && maker->block->predecessors.items[use_at]->id >= maker->block->id;
        if ((maker->op == IR_CALL || ir_consumes(maker, use_at)) && !goes_back &&
            is_made_from(use.value, fetch, steps))
            return true;
    }
    return false;
}

/* May a `catch` read the variable that this updates? */
static bool is_watched(const Inst *store)
{
    const Inst *next = store->next;
    return store->block->function->is_watched &&
           (ir_is_watch(next) || next->op == IR_PUT_GLOBAL || ir_operand(store, 0)->op == IR_TAKE);
}

static void improve_store(Inst *store)
{
    bool is_image = builtin_has(store->builtin, STORES_IMAGE);
    if (!builtin_has(store->builtin, STORES | STORES_IMAGE) ||
        ir_is_constant(ir_operand(store, 0)) || holds_only_scalars(ir_operand_type(store, 0)))
        return;
    Inst *point = last_use_onward(store), *fetch = fetch_before(point, store);
    if (!fetch)
        return;
    /* An element with no count stays whole in its place, whatever is done with it. */
    bool stays_whole = ir_is_watch(store->next) && ir_operand(store, 0)->op != IR_TAKE &&
                       !type_is_counted(fetch->type) && !type_may_be(fetch->type, TY_CONTAINER);
    if (is_watched(store) && !stays_whole)
        return;
    if (!is_image && fetch == point->previous &&
        !store->block->function->module->options.recoverable) {
        note_rewrite(REWRITE_SHARE_PLACE, store);
        share_place(fetch, store);
    } else if (type_may_be(fetch->type, TY_CONTAINER) && point != store &&
               may_detach(point, store) &&
               is_made_from(ir_operand(store, 2), fetch, &(int){MAX_STEPS})) {
        note_rewrite(REWRITE_DETACH, store);
        Inst *detach = insert_like(point, store, IR_DETACH,
                                   OPERANDS(ir_operand(store, 0), ir_operand(fetch, 1)));
        detach->builtin = store->builtin;
        detach->type = ir_operand_type(store, 0);
        store->uses.items[0].value = detach;
    }
}

static bool is_needless_place(const Inst *place)
{
    return place->op == IR_PLACE && ir_is_builtin(ir_operand(place, 0), BI_UNSHARE) &&
           holds_only_scalars(ir_operand_type(place, 0));
}

/* A handler need not be shown what is no longer made. */
static void drop_unsharing(Inst *unique)
{
    if (ir_is_watch(unique->next) || unique->next->op == IR_REFRESH)
        ir_remove(unique->next);
    ir_replace(unique, ir_operand(unique, 0));
}

static void drop_needless_places(Function *function)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            bool has_place = inst->op == IR_TAKE || inst->op == IR_PUT;
            if (has_place && is_needless_place(ir_operand(inst, inst->uses.count - 1))) {
                note_rewrite(REWRITE_DROP_PLACE, inst);
                inst->op = IR_BUILTIN;
                inst->uses.count--;
            } else if (inst->op == IR_REFRESH && is_needless_place(ir_operand(inst, 0))) {
                ir_remove(inst);
            }
        }
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (is_needless_place(inst))
                drop_unsharing(ir_operand(inst, 0));
    ir_resolve(function);
}

void update_in_place(Function *function)
{
    drop_needless_places(function);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_BUILTIN && !function->is_irreducible)
                improve_store(inst);
    remove_dead_code(function);
}
