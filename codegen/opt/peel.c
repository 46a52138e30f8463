/* Does the first round of a loop apart, if that settles the kind of something that it carries: an
 * extreme that starts from om, or a real that starts from an integer. The other rounds then test
 * for neither, and a record that is never om stays in registers.
 *
 * Every path runs the same instructions as before, so this is always valid. */
#include "codegen/analysis/heat.h"
#include "codegen/analysis/loops.h"
#include "codegen/builtins/speculation.h"
#include "codegen/opt/neutral_starts.h"
#include "codegen/opt/real_phis.h"
#include "codegen/opt/records.h"

enum { MAX_LOOP_SIZE = 80, MAX_GROWTH = 600 };

/* The kinds that it has in the first round only. An integer that may be big is left to the typed
 * version, whose first round also settles that it is small. */
static uint32_t starting_kinds(const NaturalLoop *loop, const Inst *phi)
{
    uint32_t later = 0;
    FOR_EACH (use, phi->uses)
        if (cfg_loop_has(loop, phi->block->predecessors.items[use_at]))
            later |= use.type->kinds;
    if (later == TY_INTEGER)
        return 0;
    return phi->type->kinds & ~later & (later == TY_REAL ? TY_OM | TY_SMALL : TY_OM);
}

static bool starts_from_constant(const NaturalLoop *loop, const Inst *phi)
{
    int64_t n;
    const Inst *first = ir_operand(phi, ir_predecessor_index(phi->block, loop_entry(loop)));
    return (ir_is_constant(first) || first->op == IR_PHI) &&
           type_is_constant(type_only(phi->type, TY_INTEGER), &n);
}

/* A fold of integers asks only so as to choose the first operand of an extreme. */
static bool leads_to_neutral_start(const Inst *test)
{
    if (!ir_is_builtin(test, BI_IS_OM) || test->next->op != IR_BRANCH)
        return false;
    const Inst *step = test->block->successors[1]->first;
    return neutral_start_for(step) && ir_operand(step, 0) == ir_operand(test, 0);
}

/* A plain sum is served as well without a copy. */
static bool minds_start(const NaturalLoop *loop, const Inst *user, size_t index)
{
    const Inst *phi = ir_operand(user, index);
    uint32_t kinds = starting_kinds(loop, phi);
    if (user->op != IR_BUILTIN || user->is_cold ||
        !type_may_be(ir_operand_type(user, index), kinds))
        return false;
    if (kinds == TY_OM)
        return !builtin_has(user->builtin, STARTS_FROM_OM) && !leads_to_neutral_start(user);
    return !takes_stand_in(user, index, false) || !starts_from_constant(loop, phi);
}

/* Is it a record that some rounds build afresh, as a sum of vectors is? */
static bool is_made_anew(const NaturalLoop *loop, const Inst *total)
{
    FOR_EACH (next, total->uses)
        if (next.value->op == IR_PHI && !loop_is_invariant(loop, next.value))
            FOR_EACH (arm, next.value->uses)
                if (is_record_literal(arm.value))
                    return true;
    return false;
}

/* A fold asks in each round whether it has started. Choosing by that would delay a sum of reals,
 * and have a sum of vectors built. */
static bool tells_first_round(const NaturalLoop *loop, const Inst *user, const Inst *phi)
{
    if (user->op != IR_BRANCH)
        return false;
    FOR_EACH (use, phi->uses)
        if (!ir_is_word(use.value,
                        setl_boolean(cfg_loop_has(loop, phi->block->predecessors.items[use_at]))))
            return false;
    FOR_EACH_PHI (total, loop->header)
        if ((type_may_be(total->type, TY_REAL) && starting_kinds(loop, total)) ||
            is_made_anew(loop, total))
            return true;
    return false;
}

/* Gives 0 unless it gains. */
static uint32_t size_if_peeled(const NaturalLoop *loop)
{
    uint32_t size = 0;
    bool gains = false;
    FOR_EACH (block, loop->blocks)
        FOR_EACH_INST (inst, block) {
            if (++size > MAX_LOOP_SIZE || (is_heavy(inst) && loop_always_runs(loop, block)))
                return 0;
            FOR_EACH (use, inst->uses)
                gains |=
                    loop_carries(loop, use.value) &&
                    (minds_start(loop, inst, use_at) || tells_first_round(loop, inst, use.value));
        }
    return gains ? size : 0;
}

typedef struct {
    const NaturalLoop *loop;
    Block *entry;
} Peeling;

static void peel(Peeling peeling)
{
    Block *header = peeling.loop->header;
    Block *first = ir_clone_blocks(header->function, &peeling.loop->blocks).blocks[header->id];
    ir_send_back_edges_to(first, header);
    ir_end_with_jump(peeling.entry, first);
}

void peel_first_rounds(Function *function)
{
    Arena *scratch = function->module->scratch;
    LIST(Peeling) chosen = {0};
    uint32_t growth = 0;
    FOR_EACH (loop, function->loops) {
        if (loop->has_inner || loop->header->heat < LEAST_GUESSED_HEAT ||
            function->is_irreducible || !loop_entry(loop))
            continue;
        uint32_t size = size_if_peeled(loop);
        growth += size;
        if (size && growth - size > MAX_GROWTH) {
            remark_on_budget(ir_sited_from(loop->header), "first rounds done apart");
            break;
        }
        if (size)
            PUSH(scratch, chosen, (Peeling){loop, loop_entry(loop)});
    }
    if (!chosen.count)
        return;
    for (Peeling *each = chosen.items; each < chosen.items + chosen.count; each++) {
        note_rewrite(REWRITE_SETTLE_KIND, loop_place(each->loop));
        each->entry = ir_split_edge(each->entry, each->entry->successors[1] == each->loop->header);
    }
    bool *is_marked = NEW_ARRAY(scratch, bool, function->blocks.count);
    FOR_EACH (each, chosen)
        FOR_EACH (block, each.loop->blocks)
            is_marked[block->id] = true;
    demote_to_variables(function, is_marked);
    FOR_EACH (each, chosen)
        peel(each);
    build_ssa(function);
    function->has_stale_types = function->is_peeled = true;
}

/* What is added to a total may have been an integer in the first round, so that takes a second. */
void follow_up_peeling(Function *function)
{
    if (!function->is_peeled)
        return;
    function->is_peeled = false;
    loosen_records_within(function);
    peel_first_rounds(function);
}
