/* Places the counting of holders, from liveness.
 *
 * An owned value has one count, which its last use takes along (Use.moves) or which is released
 * where the value dies. Whoever consumes an operand that does not move retains it first. So a
 * container has one holder, and is updated in place, whenever nothing else can still be read.
 *
 * An element is borrowed, and never counted, if its container is live for as long as it is: that
 * container is then never consumed, so neither it nor the element can change or die. A phi is
 * borrowed likewise, if one such keeper serves for all its operands, as in a walk down a tree. */
#include "codegen/opt/catching.h"
#include "codegen/opt/passes.h"

/* Phis that are still in doubt after so many rounds are owned. */
enum { MAX_ROUNDS_FOR_PHIS = 8 };

typedef struct {
    Function *function;
    Arena *scratch;
    InstList *live_in;
    uint32_t *live_at; /* by id: equals `now` if the value is live at the point being visited */
    uint32_t now;
    const Inst **keepers; /* by id, of borrowed values; see keeper_of */
} Ownership;

static bool is_counted(const Inst *value)
{
    return type_is_counted(value->type);
}

static bool is_owned(const Inst *value)
{
    return !value->is_borrowed && is_counted(value);
}

static bool is_live(const Ownership *o, const Inst *value)
{
    return o->live_at[value->id] == o->now;
}

static void make_live(Ownership *o, const Inst *value)
{
    if (!ir_is_constant(value))
        o->live_at[value->id] = o->now;
}

/* Calls `visit` with each value that the edge needs: those live beyond it, and the phis' operands.
 */
static void for_each_needed(Ownership *o, const Block *from, const Block *to,
                            void (*visit)(Ownership *o, const Inst *value))
{
    FOR_EACH (value, o->live_in[to->id])
        visit(o, value);
    size_t position = to->first->op == IR_PHI ? ir_predecessor_index(to, from) : 0;
    FOR_EACH_PHI (phi, to)
        visit(o, ir_operand(phi, position));
}

static void start_at_end(Ownership *o, const Block *block)
{
    o->now++;
    for (size_t i = 0; i < 2 && block->successors[i]; i++)
        for_each_needed(o, block, block->successors[i], make_live);
}

/* The owned value that keeps a borrowed one alive; NULL if it outlives the call. */
static const Inst *keeper_of(const Ownership *o, const Inst *value)
{
    if (!value || ir_is_constant(value))
        return NULL;
    return value->is_borrowed ? o->keepers[value->id] : is_counted(value) ? value : NULL;
}

/* A keeper must be there before the phi, and so be the same in all rounds of a loop that it heads.
 * Operands that come round that loop have the keepers of the last sweep. */
static const Inst *common_keeper(const Ownership *o, Inst *phi)
{
    const Inst *common = NULL;
    FOR_EACH (use, phi->uses) {
        const Inst *keeper = type_is_counted(use.type) ? keeper_of(o, use.value) : NULL;
        if (!keeper)
            continue;
        if ((common && keeper != common) || keeper->block == phi->block ||
            !cfg_dominates(keeper->block, phi->block))
            phi->is_borrowed = false;
        common = keeper;
    }
    return common;
}

/* Gives whether a phi has changed, so that another sweep is needed. */
static bool sweep_for_keepers(const Ownership *o, bool gives_up)
{
    bool has_changed = false;
    FOR_EACH (block, o->function->blocks)
        FOR_EACH_INST (inst, block) {
            if (!inst->is_borrowed)
                continue;
            const Inst *old = o->keepers[inst->id];
            bool is_phi = inst->op == IR_PHI;
            o->keepers[inst->id] =
                is_phi ? common_keeper(o, inst) : keeper_of(o, ir_container_of(inst));
            inst->is_borrowed &= !(is_phi && gives_up);
            has_changed |= is_phi && (!inst->is_borrowed || o->keepers[inst->id] != old);
        }
    return has_changed;
}

static void find_keepers(const Ownership *o, int *rounds)
{
    memset((void *)o->keepers, 0, o->function->inst_count * sizeof *o->keepers);
    sweep_for_keepers(o, ++*rounds > MAX_ROUNDS_FOR_PHIS);
    while (sweep_for_keepers(o, *rounds > MAX_ROUNDS_FOR_PHIS))
        ++*rounds;
}

static void check_borrow(const Ownership *o, const Inst *value, bool *outlives)
{
    const Inst *keeper = value->is_borrowed && is_counted(value) ? keeper_of(o, value) : NULL;
    if (keeper && !is_live(o, keeper))
        outlives[value->id] = true;
}

static void find_outliving(Ownership *o, const Block *block, bool *outlives)
{
    start_at_end(o, block);
    for (size_t i = 0; i < 2 && block->successors[i]; i++) {
        const Block *to = block->successors[i];
        FOR_EACH_PHI (phi, to)
            check_borrow(o, ir_operand(phi, ir_predecessor_index(to, block)), outlives);
    }
    for (const Inst *inst = block->last; inst && inst->op != IR_PHI; inst = inst->previous) {
        FOR_EACH (use, inst->uses)
            check_borrow(o, use.value, outlives);
        FOR_EACH (use, inst->uses)
            make_live(o, use.value);
    }
}

static bool can_be_borrowed(const Inst *inst)
{
    if (inst->op == IR_PARAMETER)
        return !inst->block->function->parameters.items[inst->index].is_owned;
    if (inst->op == IR_PHI)
        return inst->block->function->module->options.optimise && is_counted(inst) &&
               type_may_be(inst->type, TY_CONTAINER);
    return inst->op == IR_PEEK_GLOBAL || inst->op == IR_PROBE || ir_container_of(inst);
}

/* An element whose container has just become owned gets another chance, with that as its keeper. */
static bool own_outliving(const Function *function, const bool *outlives)
{
    bool changed = false;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (outlives[inst->id] &&
                (inst->op == IR_PHI || !outlives[ir_container_of(inst)->id])) {
                inst->is_borrowed = false;
                changed = true;
            }
    return changed;
}

static void choose_borrowed(Ownership *o)
{
    bool *outlives = NEW_ARRAY(o->scratch, bool, o->function->inst_count);
    FOR_EACH (block, o->function->blocks)
        FOR_EACH_INST (inst, block)
            inst->is_borrowed = can_be_borrowed(inst);
    int rounds = 0;
    do {
        find_keepers(o, &rounds);
        memset(outlives, 0, o->function->inst_count);
        FOR_EACH (block, o->function->blocks)
            find_outliving(o, block, outlives);
    } while (own_outliving(o->function, outlives));
}

static void count_before(Inst *next, Op op, Use use)
{
    if (!type_is_counted(use.type))
        return;
    Inst *inst = ir_insert_before(next, ir_inst_new(next->block->function, op, 0, 1, &use.value));
    inst->uses.items[0].type = use.type;
    inst->uses.items[0].moves = op == IR_RELEASE;
}

static void release_before(Inst *next, Inst *value)
{
    count_before(next, IR_RELEASE, (Use){value, value->type, true});
}

/* Then it has a second holder during the operation, which must not update it in place. */
static bool is_passed_twice(const Inst *inst, size_t index)
{
    FOR_EACH (other, inst->uses)
        if (other.value == ir_operand(inst, index) && other_at != index)
            return true;
    return false;
}

/* A built-in's fast paths know best when an operand needs releasing, so its operands always move.
 * So does a walker's, which is mostly its own result. */
static void move_last_uses(Ownership *o, Inst *inst)
{
    FOR_EACH (use, inst->uses) {
        if (!is_owned(use.value) || is_live(o, use.value))
            continue;
        make_live(o, use.value);
        bool consumes = ir_consumes(inst, use_at);
        if (consumes ? !is_passed_twice(inst, use_at)
                     : inst->op == IR_BUILTIN || inst->op == IR_WALKER)
            inst->uses.items[use_at].moves = true;
        else if (inst->next)
            count_before(ir_after_results(inst), IR_RELEASE, use);
    }
}

static void count_in_block(Ownership *o, Block *block)
{
    start_at_end(o, block);
    for (Inst *inst = block->last, *previous; inst; inst = previous) {
        previous = inst->previous;
        if (ir_has_result(inst) && is_owned(inst) && !is_live(o, inst))
            release_before(inst->op == IR_PHI ? ir_first_after_phis(block) : ir_after_results(inst),
                           inst);
        if (inst->op != IR_PHI)
            move_last_uses(o, inst);
    }
}

static void count_phi_operands(Ownership *o, const Block *from, Block *to, Inst *next)
{
    size_t position = to->first->op == IR_PHI ? ir_predecessor_index(to, from) : 0;
    FOR_EACH_PHI (phi, to) {
        if (phi->is_borrowed)
            continue;
        Use *use = &phi->uses.items[position];
        use->moves = is_owned(use->value) && !is_live(o, use->value);
        if (!use->moves && use->value->op != IR_WORD)
            count_before(next, IR_RETAIN, *use);
        make_live(o, use->value);
    }
}

/* Where an edge's own code goes. An edge from a branch never leads to a join by now. */
static Inst *code_of_edge(const Block *from, const Block *to)
{
    if (!from->successors[1])
        return from->last;
    return to->first->assumes ? ir_after_results(to->first) : to->first;
}

static void count_on_edge(Ownership *o, const Block *from, size_t index)
{
    Block *to = from->successors[index];
    const Block *other = from->successors[!index];
    if (!other && to->first->op != IR_PHI)
        return;
    Inst *next = code_of_edge(from, to);
    o->now++;
    FOR_EACH (value, o->live_in[to->id])
        make_live(o, value);
    count_phi_operands(o, from, to, next);
    if (other)
        FOR_EACH (value, o->live_in[other->id])
            if (is_owned(value) && !is_live(o, value))
                release_before(next, value);
}

static void split_critical_edges(Function *function)
{
    FOR_EACH (block, function->blocks)
        for (size_t i = 0; i < 2 && block->successors[1]; i++)
            if (block->successors[i]->predecessors.count > 1)
                ir_split_edge(block, i);
    cfg_analyse(function);
}

/* By id: the containers that an element is taken out of, and the phis that pass them on. */
static bool *find_opened(const Function *function, Arena *scratch)
{
    bool *is_opened = NEW_ARRAY(scratch, bool, function->inst_count), changed = true;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_TAKE && !ir_is_constant(ir_operand(inst, 0)))
                is_opened[ir_operand(inst, 0)->id] = true;
    while (changed) {
        changed = false;
        FOR_EACH (block, function->blocks)
            FOR_EACH_PHI (phi, block)
                FOR_EACH (use, phi->uses)
                    if (!is_opened[phi->id] && use.value->block && is_opened[use.value->id])
                        is_opened[phi->id] = changed = true;
    }
    return is_opened;
}

/* By block id. */
static bool *find_returning(const Function *function, Arena *scratch)
{
    bool *may_return = NEW_ARRAY(scratch, bool, function->blocks.count);
    BlockList found = {0};
    FOR_EACH (block, function->blocks)
        if (block->last->op == IR_RETURN)
            PUSH(scratch, found, block);
    FOR_EACH (block, found) {
        if (may_return[block->id])
            continue;
        may_return[block->id] = true;
        FOR_EACH (earlier, block->predecessors)
            PUSH(scratch, found, earlier);
    }
    return may_return;
}

/* From a TAKE to its PUT a container still points to the element, whose count it has given up, so
 * releasing it would free the element twice. It dies there only on the way to a sure fault or a
 * stop, behind which the PUT was cut off. Counts are upper bounds, so it is simply kept. */
static void keep_opened_containers(const Function *function, Arena *scratch)
{
    const bool *is_opened = find_opened(function, scratch);
    const bool *may_return = find_returning(function, scratch);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (!may_return[block->id] && inst->op == IR_RELEASE && ir_operand(inst, 0)->block &&
                is_opened[ir_operand(inst, 0)->id])
                ir_remove(inst);
}

/* A global that is lent stays ours up to a KEEP, which is cut off if the callee never returns. */
static void keep_lent_globals(const Function *function, Arena *scratch)
{
    bool *is_lent = NEW_ARRAY(scratch, bool, function->inst_count);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (inst->op == IR_LEND_GLOBAL && !ir_is_watch(inst) && ir_operand(inst, 0)->block)
                is_lent[ir_operand(inst, 0)->id] = true;
            if (block->last->op != IR_UNREACHABLE || inst->op == IR_PHI)
                continue;
            FOR_EACH (use, inst->uses)
                if (use.moves && is_lent[use.value->id] && inst->op == IR_RELEASE)
                    ir_remove(inst);
                else if (use.moves && is_lent[use.value->id] && inst->op == IR_CALL)
                    inst->uses.items[use_at].moves = false;
        }
}

void place_ownership(Function *function)
{
    split_critical_edges(function);
    Arena *scratch = function->module->scratch;
    Ownership o = {function, scratch, cfg_live_in(function, scratch, is_counted),
                   NEW_ARRAY(scratch, uint32_t, function->inst_count),
                   .keepers = NEW_ARRAY(scratch, const Inst *, function->inst_count)};
    choose_borrowed(&o);
    FOR_EACH (block, function->blocks)
        count_in_block(&o, block);
    FOR_EACH (block, function->blocks)
        for (size_t i = 0; i < 2 && block->successors[i]; i++)
            count_on_edge(&o, block, i);
    keep_opened_containers(function, scratch);
    keep_lent_globals(function, scratch);
    count_for_handlers(function);
    cfg_analyse(function);
}
