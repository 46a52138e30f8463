/* A new tuple that gains an item in every round of a counted loop gets its room before the loop. */
#include "codegen/analysis/shapes.h"
#include "codegen/opt/passes.h"

/* The loop runs once for each integer from `first` to `last`, or for each element of `iterable`. */
typedef struct {
    Inst *first, *last, *iterable;
} Rounds;

static bool count_rounds(NaturalLoop *loop, const InstList *users, size_t entry, Rounds *rounds)
{
    CollectionLoop walk;
    if (as_collection_loop(loop, users, &walk)) {
        rounds->iterable = walk.iterable;
        return true;
    }
    const Inst *test = ir_operand(loop->header->last, 0);
    if (!ir_is_builtin(test, BI_AT_MOST))
        return false;
    Inst *counter = ir_operand(test, 0), *last = ir_operand(test, 1);
    if (counter->op != IR_PHI || counter->block != loop->header ||
        (!ir_is_constant(last) && cfg_loop_has(loop, last->block)))
        return false;
    const Inst *next = ir_operand(counter, !entry);
    *rounds = (Rounds){ir_operand(counter, entry), last, NULL};
    return ir_is_builtin(next, BI_ADD) && ir_operand(next, 0) == counter &&
           ir_is_word(ir_operand(next, 1), setl_small(1));
}

static bool grows_from_literal(const Inst *phi, const InstList *users, size_t entry)
{
    const Inst *start = ir_operand(phi, entry), *next = ir_operand(phi, !entry);
    return start->op == IR_TUPLE && users[start->id].count == 1 && ir_builtin_has(next, APPENDS) &&
           ir_operand(next, 0) == phi;
}

static Inst *add_builtin(Block *block, BuiltinId builtin, uint32_t site, const Type *type,
                         size_t count, Inst *const *operands)
{
    Inst *inst = ir_inst_new(block->function, IR_BUILTIN, site, count, operands);
    inst->builtin = builtin;
    inst->type = type;
    return ir_insert_before(block->last, inst);
}

static void reserve_for(Inst *phi, size_t entry, Rounds rounds)
{
    Block *before = phi->block->predecessors.items[entry];
    Inst *start = ir_operand(phi, entry);
    note_rewrite(REWRITE_RESERVE, ir_operand(phi, !entry));
    if (rounds.iterable) {
        rounds.first = ir_small(before->function->module, 1);
        rounds.last =
            add_builtin(before, BI_SIZE, start->site, type_of_kinds(TY_SMALL), 1, &rounds.iterable);
    }
    ir_set_operand(phi, entry,
                   add_builtin(before, BI_RESERVE, start->site, start->type,
                               OPERANDS(start, rounds.first, rounds.last)));
}

void reserve_room(Function *function)
{
    const InstList *users = function->loops.count ? list_users(function) : NULL;
    FOR_EACH (loop, function->loops) {
        Block *before = loop_entry(loop);
        if (!before || before->successors[1] || loop->header->predecessors.count != 2 ||
            !loop_runs_to_end(loop))
            continue;
        size_t entry = ir_predecessor_index(loop->header, before);
        Rounds rounds = {0};
        FOR_EACH_PHI (phi, loop->header)
            if (grows_from_literal(phi, users, entry) && count_rounds(loop, users, entry, &rounds))
                reserve_for(phi, entry, rounds);
    }
    cfg_analyse(function);
}
