/* Gives a loop that runs to the end of a set a walker to go through (runtime/set/walker.c), so that
 * the set need not list its members. Where the rounds commute, it need not sort them either;
 * analysis/commuting.h says when that is valid. A domain that is only walked becomes a tuple. */
#include "codegen/opt/unordered.h"

#include "codegen/analysis/commuting.h"
#include "codegen/analysis/heat.h"
#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"

static bool needs_sorting(const Walk *walk)
{
    const Type *type = ir_operand_type(walk->extent, 0);
    return walk->element && type_is(type, TY_SET) && type_is_counted(type);
}

/* Only tuples are ever made in order to be listed. */
static bool may_list_tuples(const Walk *walk)
{
    return walk->facts->runs_to_end &&
           type_may_be(type_member(ir_operand_type(walk->extent, 0)), TY_TUPLE);
}

static void note_unordered(IrModule *module, const Inst *walked)
{
    note_rewrite(REWRITE_UNORDERED, walked);
    ir_remark(module, ir_site_span(module, walked->site),
              "the order of this loop makes no difference, so its set is not sorted");
}

/* A set of strings is first made ready, in case it is a mask. One of characters mostly is. */
static Inst *walked_domain(const Walk *walk)
{
    Inst *set = walk->iterable;
    if (ir_is_builtin(set, BI_ITERABLE) && !type_has_only_characters(type_member(set->type)))
        set = ir_operand(set, 0);
    return ir_is_builtin(set, BI_DOMAIN) ? set : NULL;
}

static bool walks_own_domain(const Walk *walk, const InstList *users)
{
    enum { STEPS_OF_WALK = 3 };
    const Inst *domain = walked_domain(walk);
    return domain && users[walk->iterable->id].count == STEPS_OF_WALK &&
           (domain == walk->iterable || users[domain->id].count == 1);
}

static void list_keys(Function *function, const Walk *walk, WalkOrder order)
{
    Inst *keys = walked_domain(walk);
    note_rewrite(REWRITE_KEY_LIST, keys);
    keys->builtin = BI_KEY_LIST;
    ir_add_operand(function, keys, ir_word(function->module, setl_boolean(order == WALK_IN_ORDER)));
    keys->type = type_of_list(type_member(keys->type));
    Inst *steps[] = {walk->extent, walk->advance, walk->element};
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        steps[i]->uses.items[0] = (Use){.value = keys, .type = keys->type};
    if (keys != walk->iterable)
        ir_remove(walk->iterable);
    if (order == WALK_IN_ANY_ORDER)
        note_unordered(function->module, walk->extent);
}

void use_walker(Function *function, const Walk *walk, WalkOrder order)
{
    bool has_entries = walk->element->op == IR_ENTRY;
    Inst *walker = ir_inst_new(function, IR_WALKER, walk->extent->site, 1, &walk->iterable);
    walker->index = order;
    walker->has_flat_entries = walk->element->has_flat_entries = has_entries;
    walker->type = walker->uses.items[0].type = ir_operand_type(walk->extent, 0);
    ir_insert_before(walk->extent, walker);
    Inst *steps[] = {walk->extent, walk->advance, walk->element};
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        steps[i]->uses.items[0].value = walker;
    if (order == WALK_IN_ANY_ORDER || order == WALK_TO_SEARCH)
        note_unordered(function->module, walker);
}

/* An index fetches ahead for keys that rise, which saves more than one sort costs. */
static bool is_looked_up_once(const Walk *walk, const NaturalLoop *loop, const InstList *users)
{
    if (loop->parent || loop->header->function->blocks.items[0]->heat >= LEAST_GUESSED_HEAT)
        return false;
    FOR_EACH (user, users[walk->element->id])
        if (ir_is_builtin(user, BI_QUERY_ASK) && type_is(ir_operand_type(user, 1), TY_TUPLE) &&
            ir_operand(user, user->uses.count - 1) == walk->element)
            return true;
    return false;
}

void skip_sorting(Function *function)
{
    if (!function->loops.count || function->is_irreducible)
        return;
    const LoopFacts *facts = analyse_loops(function);
    TotalFinder finder = commuting_total_finder(function);
    LIST(Walk) blind = {0}, ordered = {0};
    Walk walk;
    FOR_EACH (loop, function->loops) {
        if (!find_walk(&facts[loop->header->id], finder.users, &walk) || !needs_sorting(&walk))
            continue;
        if (rounds_commute(&finder, facts, &walk) && !is_looked_up_once(&walk, loop, finder.users))
            PUSH(function->module->scratch, blind, walk);
        else if (may_list_tuples(&walk) || walks_own_domain(&walk, finder.users))
            PUSH(function->module->scratch, ordered, walk);
    }
    FOR_EACH (chosen, blind)
        (walks_own_domain(&chosen, finder.users) ? list_keys : use_walker)(function, &chosen,
                                                                           WALK_IN_ANY_ORDER);
    FOR_EACH (chosen, ordered)
        (walks_own_domain(&chosen, finder.users) ? list_keys : use_walker)(function, &chosen,
                                                                           WALK_IN_ORDER);
    if (blind.count || ordered.count)
        cfg_analyse(function);
}

/* Words sort quickly, and a map has a walker of its own. */
static bool may_sort_objects(const Walk *walk)
{
    return needs_sorting(walk) && !ir_is_constant(walk->iterable) &&
           walk->iterable->op != IR_WALKER && walk->element->op == IR_ITEM &&
           !walk->element->repeats_keys && type_is_counted(walk->element->type);
}

void search_unsorted(Function *function)
{
    if (!function->loops.count || function->is_irreducible)
        return;
    const LoopFacts *facts = analyse_loops(function);
    const InstList *users = list_users(function);
    LIST(Walk) searches = {0};
    Walk walk;
    FOR_EACH (loop, function->loops)
        if (find_charged_walk(&facts[loop->header->id], users, &walk) && may_sort_objects(&walk) &&
            only_seeks_any(users, facts, &walk))
            PUSH(function->module->scratch, searches, walk);
    FOR_EACH (search, searches)
        use_walker(function, &search, WALK_TO_SEARCH);
    if (searches.count)
        cfg_analyse(function);
}
