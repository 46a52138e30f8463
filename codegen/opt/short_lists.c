/* A tuple of a few items that is only walked is not built, as in `for next in [left, right]` or a
 * list of the neighbours that exist. It may also be counted, or compared with `[]`.
 *
 * It must come from literals, `with` and unrolled formers, by way of no loop. Each item that may go
 * in has a slot, which is an SSA value, and slots are numbered in the order of the code, which is
 * that of the additions. The tuple becomes the set of the slots that are filled, and so the walk
 * takes them in order. No item may be om, since a tuple does not end in that.
 *
 * A set is treated likewise, even if it is only counted, where its members are known to differ and
 * their order is known: `{[x + 1, y], [x - 1, y]}`. Its slots are numbered in that order. On the
 * way it may meet any other set in `-` or `*`, which then asks that one about each slot. */
#include "codegen/analysis/heat.h"
#include "codegen/analysis/induction.h"
#include "codegen/analysis/offsets.h"
#include "codegen/ir/range.h"
#include "codegen/opt/records.h"

enum { MAX_SLOTS = 8, MAX_STEPS = 32 };

/* A value of the tuple on its way to the walk. */
typedef struct {
    Inst *inst;
    Inst *slots[MAX_SLOTS]; /* NULL if it is sure to be empty */
} Step;

typedef struct {
    bool is_set;
    Walk walk;             /* with no element if there is none */
    Step steps[MAX_STEPS]; /* each after those that it comes from */
    uint32_t step_count, slot_count;
    Inst *items[MAX_SLOTS];    /* in the order of the steps */
    uint32_t slots[MAX_SLOTS]; /* of those */
} ShortList;

static const Type *type_of_slots(void)
{
    return type_of_set(type_of_range((Range){0, MAX_SLOTS - 1}));
}

static Step *step_of(ShortList *list, const Inst *value)
{
    for (uint32_t i = 0; i < list->step_count; i++)
        if (list->steps[i].inst == value)
            return &list->steps[i];
    return NULL;
}

static bool is_addition(const Inst *inst)
{
    return ir_is_builtin(inst, BI_WITH) || ir_is_builtin(inst, BI_PUSH);
}

static bool is_literal(const Inst *inst)
{
    return inst->op == IR_TUPLE || inst->op == IR_NEW_SET;
}

static bool is_filter(const Inst *inst)
{
    return (ir_is_builtin(inst, BI_SUBTRACT) || ir_is_builtin(inst, BI_MULTIPLY)) &&
           type_is(ir_operand(inst, 0)->type, TY_SET) && type_is(ir_operand(inst, 1)->type, TY_SET);
}

/* The operands before this one are earlier values of the tuple, and the rest are items. */
static uint32_t first_item_of(const Inst *inst)
{
    return is_literal(inst) ? 0 : is_addition(inst) ? 1 : inst->uses.count;
}

static bool may_be_step(const ShortList *list, const Inst *value)
{
    if (list->is_set ? value->op == IR_NEW_SET || ir_is_word(value, SETL_EMPTY_SET)
                     : value->op == IR_TUPLE)
        return true;
    return is_addition(value) || ir_is_builtin(value, BI_ITERABLE) ||
           (value->op == IR_PHI && !cfg_is_cycle_head(value->block));
}

static bool find_steps(ShortList *list, Inst *value, int depth);

static bool find_operands(ShortList *list, Inst *value, int depth)
{
    FOR_EACH (use, value->uses)
        if (use_at < first_item_of(value) && !find_steps(list, use.value, depth - 1))
            return false;
    for (size_t at = first_item_of(value); at < value->uses.count; at++) {
        if (type_may_be(ir_operand_type(value, at), TY_OM) || list->slot_count == MAX_SLOTS)
            return false;
        list->items[list->slot_count++] = ir_operand(value, at);
    }
    return true;
}

/* Of an intersection, the one that was made a member at a time is tried. */
static Inst *filtered_by(const Inst *filter)
{
    const Inst *first = ir_operand(filter, 0);
    bool is_made = is_literal(first) || is_addition(first) || is_filter(first) ||
                   (first->op == IR_PHI && !cfg_is_cycle_head(first->block));
    return ir_operand(filter, filter->builtin == BI_MULTIPLY && !is_made);
}

static bool find_steps(ShortList *list, Inst *value, int depth)
{
    if (step_of(list, value))
        return true;
    bool is_found = depth && (list->is_set && is_filter(value)
                                  ? find_steps(list, filtered_by(value), depth - 1)
                                  : may_be_step(list, value) && find_operands(list, value, depth));
    if (!is_found || list->step_count == MAX_STEPS)
        return false;
    list->steps[list->step_count++] = (Step){.inst = value};
    return true;
}

static bool tests_emptiness(const ShortList *list, const Inst *user, const Inst *value)
{
    if (!list->is_set)
        return ir_tests_for_empty_tuple(user, value);
    return (ir_is_builtin(user, BI_EQUAL) || ir_is_builtin(user, BI_NOT_EQUAL)) &&
           ir_is_word(ir_operand(user, ir_operand(user, 0) == value), SETL_EMPTY_SET);
}

/* Does the step take the value as an earlier one of the tuple, and as nothing else? */
static bool goes_on_from(ShortList *list, const Inst *user, const Inst *value)
{
    if (is_filter(user))
        return !step_of(list, ir_operand(user, 0)) || !step_of(list, ir_operand(user, 1));
    for (size_t at = first_item_of(user); at < user->uses.count; at++)
        if (ir_operand(user, at) == value)
            return false;
    return true;
}

static bool is_only_walked(ShortList *list, const InstList *users)
{
    const Walk *walk = &list->walk;
    for (uint32_t i = 0; i < list->step_count; i++) {
        const Inst *value = list->steps[i].inst;
        if (ir_is_constant(value))
            continue;
        FOR_EACH (user, users[value->id])
            if (step_of(list, user)
                    ? !goes_on_from(list, user, value)
                    : user != walk->extent && user != walk->advance && user != walk->element &&
                          !ir_is_builtin(user, BI_SIZE) && !tests_emptiness(list, user, value))
                return false;
    }
    return true;
}

/* A mask in a word is as quick as its slots would be. */
static bool number_slots(ShortList *list, const Inst *last)
{
    if (list->is_set)
        return list->slot_count > 1 && type_is_counted(last->type) &&
               rank_by_offsets(list->items, list->slot_count, list->slots);
    for (uint32_t i = 0; i < list->slot_count; i++)
        list->slots[i] = i;
    return list->slot_count;
}

/* For a slot that is empty on some way to a phi. Any value would do; this one keeps the type. */
static Inst *filler(Inst *next, const Type *type, int depth)
{
    IrModule *module = next->block->function->module;
    uint32_t width = depth ? loose_width(type) : 0;
    Inst *items[MAX_LOOSE_ITEMS];
    for (uint32_t i = 0; i < width; i++)
        items[i] = filler(next, type_part(type, i), depth - 1);
    if (width)
        return literal_before(next, width, items);
    Range small = range_meet(type->range, RANGE_SMALL);
    if (!range_is_empty(small))
        return ir_small(module, small.low > 0 ? small.low : small.high < 0 ? small.high : 0);
    if (type_may_be(type, TY_REAL))
        return ir_real(module, 0);
    if (type_may_be(type, TY_STRING))
        return ir_string(module, "", 0);
    return ir_word(module, type->truths                ? SETL_FALSE
                           : type_may_be(type, TY_SET) ? SETL_EMPTY_SET
                                                       : SETL_OM);
}

static Inst *join_slot(ShortList *list, Inst *phi, size_t slot)
{
    enum { DEEPEST_FILLER = 3 };
    Function *function = phi->block->function;
    const Type *type = type_of_kinds(0);
    FOR_EACH (use, phi->uses)
        if (step_of(list, use.value)->slots[slot])
            type = type_join(type, step_of(list, use.value)->slots[slot]->type);
    if (!type->kinds)
        return NULL;
    Inst *joined = ir_insert_before(phi, ir_inst_new(function, IR_PHI, 0, 0, NULL));
    joined->type = type;
    FOR_EACH (use, phi->uses) {
        Inst *item = step_of(list, use.value)->slots[slot];
        ir_add_operand(function, joined,
                       item ? item : filler(end_of_edge(phi->block, use_at), type, DEEPEST_FILLER));
    }
    return joined;
}

/* The set of just the slot if its item is in `other`, or else the empty one. */
static Inst *slot_if_member(Inst *next, uint32_t slot, Inst *item, Use other)
{
    Function *function = next->block->function;
    Inst *test = test_before(next, BI_MEMBER, 2, (Use[]){{item, item->type, false}, other});
    Block *before = next->block, *after = ir_split_before(next), *found = ir_block_new(function);
    ir_end_block(before, ir_inst_new(function, IR_BRANCH, 0, 1, &test), found, after);
    ir_jump(found, after);
    Inst *number = ir_small(function->module, slot);
    Inst *phi = ir_inst_new(function, IR_PHI, 0,
                            OPERANDS(ir_word(function->module, SETL_EMPTY_SET),
                                     ir_constant_collection(function->module, true, 1, &number)));
    phi->type = type_of_slots();
    return ir_insert_before(next, phi);
}

/* The other set gives way to the set of the slots whose items it has. */
static void filter_slots(ShortList *list, Step *step)
{
    Inst *filter = step->inst;
    Function *function = filter->block->function;
    size_t side = step_of(list, ir_operand(filter, 0)) != NULL;
    memcpy(step->slots, step_of(list, ir_operand(filter, !side))->slots, sizeof step->slots);
    Inst *found = ir_word(function->module, SETL_EMPTY_SET);
    for (uint32_t slot = 0; slot < list->slot_count; slot++) {
        if (!step->slots[slot])
            continue;
        Inst *one = slot_if_member(filter, slot, step->slots[slot], filter->uses.items[side]);
        found = ir_insert_before(
            filter, ir_builtin_new(function, BI_ADD, filter->site, OPERANDS(found, one)));
        found->type = one->type;
    }
    ir_set_operand(filter, side, found);
}

static void fill_slots(ShortList *list, Step *step, uint32_t *next_item)
{
    Inst *inst = step->inst;
    IrModule *module = inst->block->function->module;
    bool filters = list->is_set && (inst->builtin == BI_SUBTRACT || inst->builtin == BI_MULTIPLY);
    if (filters)
        filter_slots(list, step);
    for (size_t i = 0; i < *next_item && !is_literal(inst) && !filters; i++) {
        size_t slot = list->slots[i];
        step->slots[slot] = inst->op == IR_PHI ? join_slot(list, inst, slot)
                                               : step_of(list, ir_operand(inst, 0))->slots[slot];
    }
    for (size_t at = first_item_of(inst); at < inst->uses.count; at++) {
        uint32_t slot = list->slots[(*next_item)++];
        step->slots[slot] = ir_operand(inst, at);
        ir_set_operand(inst, at, ir_small(module, slot));
    }
    inst->op = inst->op == IR_TUPLE ? IR_NEW_SET : inst->op;
    inst->builtin = inst->builtin == BI_PUSH ? BI_WITH : inst->builtin;
    inst->type = type_of_slots();
    inst->named = NULL;
}

/* The walk's element is now the number of a slot. */
static void choose_slot(ShortList *list)
{
    Inst *element = list->walk.element;
    Function *function = element->block->function;
    Inst *const *slots = step_of(list, list->walk.iterable)->slots;
    Inst *number = ir_inst_new(function, IR_ITEM, element->site, 0, NULL);
    FOR_EACH (use, element->uses)
        ir_add_operand(function, number, use.value);
    number->type = type_member(type_of_slots());
    Block *block = ir_insert_before(element, number)->block, *after = ir_split_before(element);
    Inst *chosen = ir_insert_before(element, ir_inst_new(function, IR_PHI, 0, 0, NULL));
    chosen->type = element->type;
    for (uint32_t slot = 0; slot + 1 < list->slot_count; slot++) {
        Block *taken = ir_block_new(function), *next = ir_block_new(function);
        Inst *wanted = ir_small(function->module, slot);
        Inst *branch =
            ir_end_block(block, ir_inst_new(function, IR_BRANCH, 0, 0, NULL), taken, next);
        Use operands[] = {{number, number->type, false}, {wanted, wanted->type, false}};
        ir_add_operand(function, branch, test_before(branch, BI_EQUAL, 2, operands));
        ir_jump(taken, after);
        ir_add_operand(function, chosen, slots[slot]);
        block = next;
    }
    ir_jump(block, after);
    ir_add_operand(function, chosen, slots[list->slot_count - 1]);
    ir_replace(element, chosen);
}

/* Its users are to see a set of slots. */
static void tell_users(const ShortList *list, const Inst *value, InstList users)
{
    FOR_EACH (user, users) {
        if (tests_emptiness(list, user, value))
            ir_set_operand(user, ir_operand(user, 0) == value,
                           ir_word(value->block->function->module, SETL_EMPTY_SET));
        FOR_EACH (use, user->uses)
            if (use.value == value)
                user->uses.items[use_at].type = type_of_slots();
    }
}

static void unroll(ShortList *list, const InstList *users)
{
    uint32_t next_item = 0;
    const Inst *last = list->steps[list->step_count - 1].inst;
    note_rewrite(REWRITE_SHORT_LIST, list->walk.element ? list->walk.extent : last);
    for (uint32_t i = 0; i < list->step_count; i++) {
        const Inst *value = list->steps[i].inst;
        if (ir_is_constant(value))
            continue;
        tell_users(list, value, users[value->id]);
        fill_slots(list, &list->steps[i], &next_item);
    }
    if (list->walk.element)
        choose_slot(list);
}

typedef struct {
    Function *function;
    const InstList *users;
    bool *is_taken; /* by id: it is a step of one of the lists */
    LIST(ShortList *) lists;
} Search;

static void consider(Search *search, ShortList list, Inst *last)
{
    if (ir_is_constant(last) || !find_steps(&list, last, MAX_STEPS) || !number_slots(&list, last) ||
        !is_only_walked(&list, search->users))
        return;
    for (uint32_t i = 0; i < list.step_count; i++)
        if (!ir_is_constant(list.steps[i].inst) && search->is_taken[list.steps[i].inst->id])
            return;
    for (uint32_t i = 0; i < list.step_count; i++)
        if (!ir_is_constant(list.steps[i].inst))
            search->is_taken[list.steps[i].inst->id] = true;
    Arena *scratch = search->function->module->scratch;
    PUSH(scratch, search->lists, arena_copy(scratch, &list, sizeof list));
}

static Search search_walks(Function *function, bool for_sets)
{
    Search search = {function,
                     list_users(function),
                     NEW_ARRAY(function->module->scratch, bool, function->inst_count),
                     {0}};
    const LoopFacts *facts = analyse_loops(function);
    FOR_EACH (loop, function->loops) {
        ShortList list = {.is_set = for_sets};
        if ((loop->parent || function->id) &&
            find_walk(&facts[loop->header->id], search.users, &list.walk) && list.walk.element &&
            list.walk.element->op == IR_ITEM)
            consider(&search, list, list.walk.iterable);
    }
    return search;
}

static bool unroll_all(const Search *search)
{
    FOR_EACH (list, search->lists)
        unroll(list, search->users);
    ir_resolve(search->function);
    return search->lists.count;
}

bool unroll_short_lists(Function *function)
{
    if (!function->loops.count || function->is_irreducible)
        return false;
    Search search = search_walks(function, false);
    return unroll_all(&search);
}

void unroll_short_sets(Function *function)
{
    if (function->is_irreducible || function->is_watched)
        return;
    Search search = search_walks(function, true);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (block->heat >= LEAST_GUESSED_HEAT && is_filter(inst))
                consider(&search, (ShortList){.is_set = true}, inst);
    if (!unroll_all(&search))
        return;
    tidy_flow(function);
    function->has_stale_types = true;
}
