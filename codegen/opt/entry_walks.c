/* `[k, v] in f` walks the keys and values of a map, as `v = f(k)` does, and so makes no pairs.
 *
 * That is valid where the type shows that every member has two parts, and the loop only takes each
 * apart: a walker gives entries in the order of their pairs, also those of a multimap, and gives
 * any part that is om. It makes the set a map if it can, so it is kept for those that are anyway.
 *
 * A loop that may stop early gets its walker here, once no task can need its cursor. */
#include "codegen/analysis/uses.h"
#include "codegen/builtins/queries.h"
#include "codegen/opt/passes.h"
#include "codegen/opt/set_uses.h"
#include "codegen/opt/unordered.h"

/* The few that an index gives are listed already, and would have to be made a map. A walk to the
 * end only splits them, which costs little beside a trial. */
static bool may_be_candidates(const Inst *set, bool is_walked_whole, int depth)
{
    if (set->op == IR_PHI && depth)
        FOR_EACH (use, set->uses)
            if (may_be_candidates(use.value, is_walked_whole, depth - 1))
                return true;
    if (is_walked_whole && ir_is_builtin(set, BI_QUERY_RESULT))
        return false;
    return ir_consults_index(set) ||
           (ir_builtin_has(set, PREPARES_WALK) &&
            may_be_candidates(ir_operand(set, 0), is_walked_whole, depth));
}

static Inst *walked_set(const Inst *element)
{
    Inst *iterable = ir_operand(element, 0);
    return iterable->op == IR_WALKER ? ir_operand(iterable, 0) : iterable;
}

static bool walks_own_set(const Inst *element)
{
    enum { JOINS_OF_A_QUERY = 3 };
    const Inst *iterable = ir_operand(element, 0);
    bool is_walked_whole = iterable->op == IR_WALKER && iterable->index <= WALK_IN_ORDER;
    return type_is(ir_operand_type(element, 0), TY_SET) && element->type->kinds &&
           !may_be_candidates(walked_set(element), is_walked_whole, JOINS_OF_A_QUERY);
}

static bool walks_pairs(const Inst *inst)
{
    if (inst->op != IR_ITEM || !walks_own_set(inst))
        return false;
    const Type *member = type_member(ir_operand_type(inst, 0));
    return type_is(member, TY_TUPLE) && member->width == 2;
}

/* More than a few pairs that are not packed become a map by themselves. */
static bool grows_into_map(const Type *pair)
{
    return !type_may_be(pair, TY_PACKED) &&
           !type_may_be(type_part(pair, 0), TY_TUPLE | TY_SET | TY_REAL);
}

/* An image has the flow of its relation, but most are a few pairs, best left as they are. */
static bool is_of_image(const Inst *pair)
{
    return ir_is_builtin(walked_set(pair), BI_IMAGE);
}

static bool is_only_taken_apart(const Inst *pair, InstList users)
{
    size_t index;
    FOR_EACH (user, users)
        if (ir_record_of(user, &index) != pair || index > 1)
            return false;
    return true;
}

static void find_candidates(Function *function, InstList *pairs)
{
    const InstList *users = NULL;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (!walks_pairs(inst))
                continue;
            users = users ? users : list_users(function);
            if (is_only_taken_apart(inst, users[inst->id]))
                PUSH(function->module->scratch, *pairs, inst);
        }
}

static void make_entry(Inst *pair)
{
    Function *function = pair->block->function;
    note_rewrite(REWRITE_WALK_ENTRIES, pair);
    Inst *key = ir_insert_after(pair, ir_inst_new(function, IR_RESULT, pair->site, 1, &pair));
    key->index = 1;
    key->type = type_part(pair->type, 0);
    pair->op = IR_ENTRY;
    pair->type = type_part(pair->type, 1);
    pair->has_flat_entries = ir_operand(pair, 0)->has_flat_entries = true;
}

static void replace_parts(Function *function, const InstList *pairs, uint32_t first, uint32_t end)
{
    const InstList *users = list_users(function);
    for (uint32_t i = first; i < end; i++)
        make_entry(pairs->items[i]);
    for (uint32_t i = first; i < end; i++) {
        Inst *entry = pairs->items[i];
        FOR_EACH (user, users[entry->id])
            ir_replace(user, ir_is_word(ir_operand(user, 1), setl_small(1)) ? entry->next : entry);
    }
    ir_resolve(function);
    cfg_analyse(function);
    function->has_stale_types = true;
}

void walk_entries(IrModule *module)
{
    InstList candidates = {0}, pairs = {0};
    FOR_EACH (function, module->functions)
        find_candidates(function, &candidates);
    if (!candidates.count)
        return;
    Flows *flows = find_flows(module);
    const bool *is_map = find_flows_of_maps(module, flows);
    FOR_EACH (pair, candidates) {
        pair->repeats_keys = !is_of_image(pair) && (is_map[flow_of(flows, walked_set(pair))] ||
                                                    grows_into_map(pair->type));
        if (pair->repeats_keys && ir_operand(pair, 0)->op == IR_WALKER)
            PUSH(module->scratch, pairs, pair);
    }
    for (uint32_t first = 0, end = 0; first < pairs.count; first = end) {
        Function *function = pairs.items[first]->block->function;
        while (end < pairs.count && pairs.items[end]->block->function == function)
            end++;
        replace_parts(function, &pairs, first, end);
    }
}

static bool is_bare_walk_of_map(const Walk *walk, const InstList *users)
{
    const Inst *element = walk->element;
    if (!element || ir_is_constant(walk->iterable) || walk->iterable->op == IR_WALKER ||
        users[walk->advance->id].count != 1)
        return false;
    return element->op == IR_ENTRY ? walks_own_set(element)
                                   : element->repeats_keys && walks_pairs(element) &&
                                         is_only_taken_apart(element, users[element->id]);
}

void walk_entries_partly(Function *function)
{
    const LoopFacts *facts = analyse_loops(function);
    const InstList *users = list_users(function);
    LIST(Walk) walks = {0};
    InstList pairs = {0};
    FOR_EACH (loop, function->loops) {
        Walk walk;
        if (find_charged_walk(&facts[loop->header->id], users, &walk) &&
            is_bare_walk_of_map(&walk, users))
            PUSH(function->module->scratch, walks, walk);
    }
    FOR_EACH (walk, walks) {
        note_rewrite(REWRITE_WALK_PARTLY, walk.element);
        use_walker(function, &walk, WALK_PARTLY);
        if (walk.element->op == IR_ITEM)
            PUSH(function->module->scratch, pairs, walk.element);
    }
    if (walks.count)
        replace_parts(function, &pairs, 0, pairs.count);
}
