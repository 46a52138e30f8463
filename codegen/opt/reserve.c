/* A new tuple that gains an item in every round of a counted loop gets its room before the loop.
 *
 * Room changes no value, and asking for it cannot fault, so this is always valid. The conditions
 * only keep it from wasting memory. */
#include "codegen/analysis/induction.h"
#include "codegen/analysis/uses.h"
#include "codegen/opt/passes.h"

static bool grows_from_literal(const LoopFacts *facts, const InstList *users, const Inst *phi)
{
    const Inst *start = loop_initial(facts, phi), *next = loop_next(facts, phi);
    return start->op == IR_TUPLE && is_only_user(users, start, phi) && next &&
           ir_builtin_has(next, APPENDS) && ir_operand(next, 0) == phi;
}

static Inst *add_builtin(Block *block, BuiltinId builtin, uint32_t site, const Type *type,
                         size_t count, Inst *const *operands)
{
    Inst *inst = ir_inst_new(block->function, IR_BUILTIN, site, count, operands);
    inst->builtin = builtin;
    inst->type = type;
    return ir_insert_before(block->last, inst);
}

/* The loop runs once for each integer from `first` to `last`, or for each element of `iterable`. */
typedef struct {
    Inst *first, *last, *iterable;
} Rounds;

static bool count_rounds(const LoopFacts *facts, const InstList *users, Rounds *rounds)
{
    Walk walk;
    Counter counter;
    if (find_walk(facts, users, &walk))
        *rounds = (Rounds){.iterable = walk.iterable};
    else if (find_counter(facts, &counter) && counter.step > 0)
        *rounds = (Rounds){.first = counter.first, .last = counter.last};
    else
        return false;
    return true;
}

static void reserve_for(const LoopFacts *facts, Inst *phi, Rounds rounds)
{
    Block *before = facts->entry;
    Inst *start = loop_initial(facts, phi);
    note_rewrite(REWRITE_RESERVE, loop_next(facts, phi));
    if (rounds.iterable) {
        rounds.first = ir_small(before->function->module, 1);
        rounds.last =
            add_builtin(before, BI_SIZE, start->site, type_of_kinds(TY_SMALL), 1, &rounds.iterable);
    }
    loop_set_initial(facts, phi,
                     add_builtin(before, BI_RESERVE, start->site, start->type,
                                 OPERANDS(start, rounds.first, rounds.last)));
}

void reserve_room(Function *function)
{
    if (!function->loops.count)
        return;
    const InstList *users = list_users(function);
    const LoopFacts *all = analyse_loops(function);
    FOR_EACH (loop, function->loops) {
        const LoopFacts *facts = &all[loop->header->id];
        Rounds rounds;
        if (!facts->runs_to_end || !count_rounds(facts, users, &rounds) ||
            facts->entry->successors[1])
            continue;
        FOR_EACH_PHI (phi, loop->header)
            if (grows_from_literal(facts, users, phi))
                reserve_for(facts, phi, rounds);
    }
    cfg_analyse(function);
}
