/* `at` in `if d < best then best := d; at := j; end if` keeps its old value if the inner loop never
 * assigns it. So the outer loop carries it, and each assignment would be an event. This has the
 * inner loop start from a *blank*, and take the old value afterwards if that is still there. The
 * inner loop then needs nothing from the round before.
 *
 * That is valid if the inner loop only passes the value on, through phis, and cannot assign the
 * blank. */
#include "codegen/analysis/uses.h"
#include "codegen/parallel/assembler.h"
#include "codegen/parallel/parallel.h"
#include "codegen/parallel/rounds.h"

enum { MOST_VERSIONS = 32 };

typedef struct {
    Inst *phi, *blank;
    LoopFacts facts;
} Choice;

/* Empty unless it is only passed on, and then used where the loop has run to its end. */
static InstList versions_of(const NaturalLoop *loop, Inst *phi, const InstList *users)
{
    Arena *scratch = phi->block->function->module->scratch;
    InstList versions = {0};
    PUSH(scratch, versions, phi);
    FOR_EACH (version, versions)
        FOR_EACH (user, users[version->id]) {
            bool is_inside = cfg_loop_has(loop, user->block);
            if (ir_is_among(versions, user) ||
                (!is_inside && version == phi &&
                 uses_only_under(user, phi, loop->header->successors[1])))
                continue;
            if (!is_inside || user->op != IR_PHI || user->block == loop->header ||
                versions.count == MOST_VERSIONS)
                return (InstList){0};
            PUSH(scratch, versions, user);
        }
    return versions;
}

/* One that leaves the loop's code as good as it was; NULL if there is none. */
static Inst *blank_for(const NaturalLoop *loop, InstList versions)
{
    const Inst *phi = versions.items[0];
    IrModule *module = phi->block->function->module;
    const Type *assigned = type_of_kinds(0);
    FOR_EACH (version, versions)
        FOR_EACH (use, version->uses)
            if (!ir_is_among(versions, use.value) &&
                cfg_loop_has(loop, version->block->predecessors.items[use_at]))
                assigned = type_join(assigned, use.value->type);
    if (!assigned->kinds || type_may_be(assigned, TY_OM | TY_CURSOR | TY_PLACE | TY_ABSENT))
        return NULL;
    if (type_is(assigned, TY_SMALL) && assigned->range.low > SMALL_MIN)
        return ir_small(module, assigned->range.low - 1);
    bool is_raw = type_is(phi->type, TY_NUMBER) || type_is(phi->type, TY_BOOLEAN);
    return is_raw ? NULL : ir_word(module, SETL_OM);
}

static bool suits(NaturalLoop *loop, const InstList *users)
{
    Rounds rounds;
    const Block *exit = loop->header->successors[1];
    return loop->parent && loop_entry(loop) && exit && !cfg_loop_has(loop, exit) &&
           exit->predecessors.count == 1 && exit->first->op != IR_PHI &&
           find_rounds(loop->parent, users, &rounds);
}

static void assign_afterwards(Choice choice, const InstList *users)
{
    Inst *phi = choice.phi, *old = loop_initial(&choice.facts, phi);
    Function *function = phi->block->function;
    Assembler a = {function, phi->block->successors[1]};
    Block *after = ir_split_before(a.block->first), *unassigned = ir_block_new(function);
    put_require(&a, put_builtin(&a, BI_NOT_EQUAL, OPERANDS(phi, choice.blank)), unassigned);
    put_jump(&a, after);
    ir_jump(unassigned, after);
    Inst *last = ir_inst_new(function, IR_PHI, phi->site, OPERANDS(phi, old));
    last->type = phi->type;
    ir_insert_before(after->first, last);
    FOR_EACH (user, users[phi->id])
        FOR_EACH (use, user->uses)
            if (use.value == phi &&
                (user->block == after || !cfg_loop_has(choice.facts.loop, user->block)))
                ir_set_operand(user, use_at, last);
    loop_set_initial(&choice.facts, phi, choice.blank);
    note_rewrite(REWRITE_LAST_VALUE, loop_place(choice.facts.loop));
}

/* One change leaves the analyses stale. */
static bool find_choice(const Function *function, const InstList *users, Choice *choice)
{
    FOR_EACH (loop, function->loops) {
        if (!suits(loop, users))
            continue;
        choice->facts = (LoopFacts){.loop = loop, .entry = loop_entry(loop)};
        FOR_EACH_PHI (phi, loop->header) {
            if (!loop_carries(loop->parent, loop_initial(&choice->facts, phi)))
                continue;
            InstList versions = versions_of(loop, phi, users);
            choice->phi = phi;
            if (versions.count && (choice->blank = blank_for(loop, versions)))
                return true;
        }
    }
    return false;
}

void assign_after_loops(Function *function)
{
    enum { MOST_CHANGES = 8 };
    if (function->loops.count < 2 || function->is_irreducible)
        return;
    for (int changes = 0; changes < MOST_CHANGES; changes++) {
        const InstList *users = list_users(function);
        Choice choice;
        if (!find_choice(function, users, &choice))
            return;
        assign_afterwards(choice, users);
        cfg_analyse(function);
        function->has_stale_types = true;
    }
}
