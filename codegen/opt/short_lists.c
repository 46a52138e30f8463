/* A tuple of a few items that is only walked is not built, as in `for next in [left, right]` or a
 * list of the neighbours that exist. It may also be counted, or compared with `[]`.
 *
 * It must come from literals, `with` and unrolled formers, by way of no loop. Each item that may go
 * in has a slot, which is an SSA value, and slots are numbered in the order of the code, which is
 * that of the additions. The tuple becomes the set of the slots that are filled, and so the walk
 * takes them in order. No item may be om, since a tuple does not end in that. */
#include "codegen/analysis/induction.h"
#include "codegen/ir/range.h"
#include "codegen/opt/records.h"

enum { MAX_SLOTS = 8, MAX_STEPS = 32 };

/* A value of the tuple on its way to the walk. */
typedef struct {
    Inst *inst;
    Inst *slots[MAX_SLOTS]; /* NULL if it is sure to be empty */
} Step;

typedef struct {
    Walk walk;
    Step steps[MAX_STEPS]; /* each after those that it comes from */
    uint32_t step_count, slot_count;
} ShortList;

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

/* The operands before this one are earlier values of the tuple, and the rest are items. */
static uint32_t first_item_of(const Inst *inst)
{
    return inst->op == IR_TUPLE ? 0 : is_addition(inst) ? 1 : inst->uses.count;
}

static bool find_steps(ShortList *list, Inst *value, int depth)
{
    if (step_of(list, value))
        return true;
    if (!depth ||
        !(value->op == IR_TUPLE || is_addition(value) || ir_is_builtin(value, BI_ITERABLE) ||
          (value->op == IR_PHI && !cfg_is_cycle_head(value->block))))
        return false;
    FOR_EACH (use, value->uses)
        if (use_at < first_item_of(value) ? !find_steps(list, use.value, depth - 1)
                                          : type_may_be(use.type, TY_OM))
            return false;
    list->slot_count += value->uses.count - first_item_of(value);
    if (list->step_count == MAX_STEPS || list->slot_count > MAX_SLOTS)
        return false;
    list->steps[list->step_count++] = (Step){.inst = value};
    return true;
}

static bool tests_emptiness(const Inst *user, const Inst *list)
{
    if (!ir_is_builtin(user, BI_EQUAL) && !ir_is_builtin(user, BI_NOT_EQUAL))
        return false;
    const Inst *other = ir_operand(user, ir_operand(user, 0) == list);
    return ir_is_constant(other) && type_is(other->type, TY_TUPLE) &&
           !type_item(other->type)->kinds;
}

static bool is_only_walked(ShortList *list, const InstList *users)
{
    const Walk *walk = &list->walk;
    for (uint32_t i = 0; i < list->step_count; i++) {
        const Inst *value = list->steps[i].inst;
        FOR_EACH (user, users[value->id]) {
            if (user != walk->extent && user != walk->advance && user != walk->element &&
                !step_of(list, user) && !ir_is_builtin(user, BI_SIZE) &&
                !tests_emptiness(user, value))
                return false;
            for (size_t at = first_item_of(user); at < user->uses.count; at++)
                if (ir_operand(user, at) == value)
                    return false;
        }
    }
    return true;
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

static void fill_slots(ShortList *list, Step *step, uint32_t *next_slot)
{
    Inst *inst = step->inst;
    IrModule *module = inst->block->function->module;
    for (size_t slot = 0; slot < *next_slot && inst->op != IR_TUPLE; slot++)
        step->slots[slot] = inst->op == IR_PHI ? join_slot(list, inst, slot)
                                               : step_of(list, ir_operand(inst, 0))->slots[slot];
    for (size_t at = first_item_of(inst); at < inst->uses.count; at++) {
        step->slots[*next_slot] = ir_operand(inst, at);
        ir_set_operand(inst, at, ir_small(module, (*next_slot)++));
    }
    inst->op = inst->op == IR_TUPLE ? IR_NEW_SET : inst->op;
    inst->builtin = inst->builtin == BI_PUSH ? BI_WITH : inst->builtin;
    inst->type = type_of_set(type_of_range((Range){0, MAX_SLOTS - 1}));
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

static void compare_with_empty_set(const Inst *value, InstList users)
{
    FOR_EACH (user, users)
        if (tests_emptiness(user, value))
            ir_set_operand(user, ir_operand(user, 0) == value,
                           ir_word(value->block->function->module, SETL_EMPTY_SET));
}

static void unroll(ShortList *list, const InstList *users)
{
    uint32_t next_slot = 0;
    note_rewrite(REWRITE_SHORT_LIST, list->walk.extent);
    for (uint32_t i = 0; i < list->step_count; i++) {
        const Inst *value = list->steps[i].inst;
        compare_with_empty_set(value, users[value->id]);
        fill_slots(list, &list->steps[i], &next_slot);
    }
    choose_slot(list);
}

bool unroll_short_lists(Function *function)
{
    if (!function->loops.count || function->is_irreducible)
        return false;
    Arena *scratch = function->module->scratch;
    const LoopFacts *facts = analyse_loops(function);
    const InstList *users = list_users(function);
    LIST(ShortList *) lists = {0};
    FOR_EACH (loop, function->loops) {
        ShortList list = {0};
        if ((loop->parent || function->id) &&
            find_walk(&facts[loop->header->id], users, &list.walk) && list.walk.element &&
            list.walk.element->op == IR_ITEM && find_steps(&list, list.walk.iterable, MAX_STEPS) &&
            list.slot_count && is_only_walked(&list, users))
            PUSH(scratch, lists, arena_copy(scratch, &list, sizeof list));
    }
    FOR_EACH (list, lists)
        unroll(list, users);
    ir_resolve(function);
    return lists.count;
}
