/* Gives the walk of a map a second loop, which goes over the slots of its table and so needs no
 * list (runtime/set/slot_walk.h). A test before the two chooses.
 *
 * That is valid since both loops get the same entries, and one that is in order is right for any
 * walk. The extent, the cursor and the walker must serve just the steps of this one, which they do
 * not in a loop that can be split. */
#include "codegen/analysis/heat.h"
#include "codegen/analysis/induction.h"
#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"
#include "runtime/set/slot_walk.h"

enum { MAX_LOOP_SIZE = 150, MAX_GROWTH = 1000 };

typedef struct {
    Walk walk;
    Block *entry;
    bool is_of_shape;
} SlotWalk;

/* Sets do not order as their words do, and tuples mostly have a layout. */
static bool may_have_direct_keys(const Type *map)
{
    const Type *key = type_part(type_member(map), 0);
    return !type_may_be(key, TY_SET | TY_TUPLE) &&
           (type_may_be(key, TY_SMALL | TY_BOOLEAN | TY_ATOM) ||
            (type_may_be(key, TY_STRING) && type_has_only_characters(key)));
}

static bool may_be_shaped(const Type *map)
{
    const Type *key = type_part(type_member(map), 0);
    return type_is(key, TY_STRING) && !type_has_only_characters(key);
}

/* A list of a few entries then spares the copy. */
static bool updates_own_map(const LoopFacts *facts, const Inst *map)
{
    const Inst *source = ir_builtin_has(map, PREPARES_WALK) ? ir_operand(map, 0) : map;
    FOR_EACH_PHI (phi, facts->loop->header)
        if (loop_initial(facts, phi) == source)
            return true;
    return false;
}

static bool find_slot_walk(const LoopFacts *facts, const InstList *users, SlotWalk *found)
{
    enum { STEPS_OF_WALK = 3 };
    Walk walk;
    if (!find_charged_walk(facts, users, &walk) || !walk.element || walk.element->op != IR_ENTRY ||
        !walk.element->has_flat_entries || walk.iterable->op != IR_WALKER)
        return false;
    *found = (SlotWalk){walk, facts->entry, may_be_shaped(ir_operand_type(walk.extent, 0))};
    return users[walk.advance->id].count == 1 && users[walk.iterable->id].count == STEPS_OF_WALK &&
           (found->is_of_shape || may_have_direct_keys(ir_operand_type(walk.extent, 0))) &&
           !updates_own_map(facts, ir_operand(walk.iterable, 0));
}

static uint32_t size_of(const NaturalLoop *loop)
{
    uint32_t size = 0;
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block)
            if (++size > MAX_LOOP_SIZE)
                return size;
    return size;
}

typedef LIST(SlotWalk) SlotWalks;

static bool has_marked_block(const NaturalLoop *loop, const bool *is_marked)
{
    FOR_EACH (block, loop->blocks)
        if (is_marked[block->id])
            return true;
    return false;
}

/* Of two that are nested, the inner one. Marks their blocks. */
static SlotWalks choose_walks(Function *function, bool *is_marked)
{
    const LoopFacts *facts = analyse_loops(function);
    const InstList *users = list_users(function);
    SlotWalks chosen = {0};
    uint32_t growth = 0;
    for (uint32_t i = function->blocks.count; i--;) {
        const NaturalLoop *loop = function->blocks.items[i]->loop;
        SlotWalk walk;
        if (!loop || loop->header->id != i || loop->header->heat < LEAST_GUESSED_HEAT ||
            !find_slot_walk(&facts[i], users, &walk) || size_of(loop) > MAX_LOOP_SIZE ||
            has_marked_block(loop, is_marked))
            continue;
        growth += size_of(loop);
        if (growth > MAX_GROWTH) {
            remark_on_budget(walk.walk.element, "walks of maps in place");
            break;
        }
        FOR_EACH (block, loop->blocks)
            is_marked[block->id] = true;
        PUSH(function->module->scratch, chosen, walk);
    }
    return chosen;
}

/* Gives the NEXT_SLOT its further result, which goes to the variable. */
static void keep_stretch(Inst *next, uint32_t variable)
{
    Function *function = next->block->function;
    Inst *stretch = ir_insert_after(next, ir_inst_new(function, IR_RESULT, 0, 1, &next));
    stretch->index = 1;
    stretch->type = next->type;
    ir_insert_after(stretch, ir_new_set(function, variable, stretch));
}

static Inst *stretch_before(Inst *step, uint32_t variable)
{
    return ir_insert_before(step,
                            ir_new_get(step->block->function, variable, type_of_kinds(TY_CURSOR)));
}

static void step_by_slots(Inst *entry, Inst *advance, Inst *map, uint32_t stretch)
{
    entry->has_flat_entries = false;
    entry->index = ENTRY_IN_SLOT;
    ir_set_operand(entry, 0, map);
    ir_set_operand(entry, 1, stretch_before(entry, stretch));
    advance->op = IR_NEXT_SLOT;
    ir_add_operand(advance->block->function, advance, ir_operand(advance, 1));
    ir_set_operand(advance, 0, map);
    ir_set_operand(advance, 1, stretch_before(advance, stretch));
    keep_stretch(advance, stretch);
}

/* The walk's cursor has become the read of a variable. */
static Block *start_loop(const SlotWalk *own, Inst *first, Block *header)
{
    Block *start = ir_block_new(header->function);
    ir_append(start, first);
    ir_append(start, ir_new_set(header->function, own->walk.cursor->index, first));
    ir_jump(start, header);
    return start;
}

static Block *start_by_list(const SlotWalk *own)
{
    ir_remove(own->walk.extent);
    Block *start = start_loop(own, own->walk.extent, own->walk.facts->loop->header);
    ir_remove(own->walk.iterable);
    ir_insert_before(own->walk.extent, own->walk.iterable);
    return start;
}

static void add_slot_loop(const SlotWalk *own)
{
    const NaturalLoop *loop = own->walk.facts->loop;
    Function *function = loop->header->function;
    uint32_t stretch = function->variable_count++;
    Inst *map = ir_operand(own->walk.iterable, 0);
    Copies copies = ir_clone_blocks(function, &loop->blocks);
    FOR_EACH (block, loop->blocks)
        copies.blocks[block->id]->heat = block->heat;
    step_by_slots(copies.insts[own->walk.element->id], copies.insts[own->walk.advance->id], map,
                  stretch);
    Inst *first = ir_inst_new(function, IR_NEXT_SLOT, 0, 1, &map);
    Block *by_slots = start_loop(own, first, copies.blocks[loop->header->id]);
    keep_stretch(first, stretch);

    ir_reopen_block(own->entry);
    Inst *test = ir_append(own->entry, ir_inst_new(function, IR_HAS_SLOTS, 0, 1, &map));
    test->index = own->walk.is_charged                       ? SLOTS_IF_FEW
                  : own->walk.iterable->index == WALK_PARTLY ? SLOTS_TO_SEARCH
                                                             : SLOTS_TO_WALK;
    if (own->is_of_shape) {
        test->index = first->index = copies.insts[own->walk.advance->id]->index = SLOTS_OF_SHAPE;
        copies.insts[own->walk.element->id]->index = ENTRY_IN_SHAPE;
    }
    ir_end_block(own->entry, ir_inst_new(function, IR_BRANCH, 0, 1, &test), by_slots,
                 start_by_list(own));
}

static bool may_walk_map(const Function *function)
{
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_ENTRY || inst->repeats_keys)
                return true;
    return false;
}

void walk_slots(Function *function)
{
    if (!function->loops.count || function->is_irreducible || !may_walk_map(function))
        return;
    walk_entries_partly(function);
    /* Each loop that is chosen adds one block before they are demoted. */
    bool *is_marked =
        NEW_ARRAY(function->module->scratch, bool, function->blocks.count + function->loops.count);
    SlotWalks chosen = choose_walks(function, is_marked);
    if (!chosen.count)
        return;
    for (SlotWalk *each = chosen.items; each < chosen.items + chosen.count; each++) {
        const LoopFacts *facts = each->walk.facts;
        note_rewrite(REWRITE_WALK_SLOTS, each->walk.element);
        loop_set_initial(facts, each->walk.cursor, ir_word(function->module, SETL_OM));
        each->entry = ir_split_edge(each->entry, each->entry->successors[1] == facts->loop->header);
    }
    demote_to_variables(function, is_marked);
    FOR_EACH (each, chosen)
        add_slot_loop(&each);
    build_ssa(function);
    function->has_stale_types = true;
}
