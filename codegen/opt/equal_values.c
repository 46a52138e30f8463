/* Computes a value once if an equal computation dominates it. If that one did not fault, neither
 * would this. That is valid for operations that depend on their operands alone, and have no effect.
 * New containers are left alone, since sharing one could cost a copy. An image is hardly ever new.
 */
#include "codegen/opt/passes.h"

typedef struct {
    Inst **buckets;
    size_t bucket_count;
    Inst **shadowed; /* by id: the next in its bucket */
    bool may_leave_tuples;
} Table;

/* Each walk keeps its own extent, so that it can be changed alone. */
static bool is_shareable(const Inst *inst)
{
    if (!ir_is_repeatable(inst) || ir_is_builtin(inst, BI_UNSHARE) || inst->op == IR_EXTENT)
        return false;
    return !type_is_counted(inst->type) || type_is(inst->type, TY_NUMBER | TY_OM) ||
           ir_container_of(inst) || ir_is_builtin(inst, BI_IMAGE);
}

/* A tuple of the same items is as good as the same one, as for the key in `f(a, b)`. */
static uint64_t hash_operands(uint64_t hash, const Inst *inst, bool looks_in_tuples)
{
    FOR_EACH (use, inst->uses) {
        const Inst *value = use.value;
        hash *= UINT64_C(0x9e3779b97f4a7c15);
        if (looks_in_tuples && value->op == IR_TUPLE)
            hash = hash_operands(hash, value, false);
        else
            hash += ir_is_constant(value) ? value->word + value->index : value->id;
    }
    return hash;
}

static size_t bucket_of(const Table *table, const Inst *inst)
{
    uint64_t hash = hash_operands(inst->op * BI_COUNT + inst->builtin, inst, true);
    return (hash + inst->index) % table->bucket_count;
}

static bool computes_the_same(const Inst *a, const Inst *b)
{
    if (a->op != b->op || a->assumes != b->assumes || a->builtin != b->builtin ||
        a->index != b->index || a->spreads != b->spreads || a->word != b->word ||
        a->uses.count != b->uses.count)
        return false;
    FOR_EACH (use, a->uses)
        if (!ir_same_literal(use.value, ir_operand(b, use_at)))
            return false;
    return true;
}

/* As in `i mod #t` while i runs to `#t`, which inference can now tell from 0; or in `f(x + 1)`
 * after a test of `x + 1` against a constant. */
static bool gains_bounds(const Inst *inst, const Inst *earlier)
{
    const Inst *test = earlier->next;
    if (ir_is_builtin(inst, BI_SIZE) && ir_is_builtin(inst->next, BI_MOD))
        return true;
    return earlier->block != inst->block && type_is(earlier->type, TY_INTEGER) &&
           test->op == IR_BUILTIN && descriptor_of(test->builtin)->holds_if &&
           (ir_is_constant(ir_operand(test, 0)) || ir_is_constant(ir_operand(test, 1)));
}

static void share_or_add(Table *table, Inst *inst)
{
    Inst **bucket = &table->buckets[bucket_of(table, inst)];
    for (Inst *earlier = *bucket; earlier; earlier = table->shadowed[earlier->id])
        if (computes_the_same(earlier, inst)) {
            note_rewrite(REWRITE_SHARE_VALUE, inst);
            FOR_EACH (use, inst->uses)
                table->may_leave_tuples |=
                    use.value != ir_operand(earlier, use_at) && use.value->op == IR_TUPLE;
            inst->block->function->has_stale_types |= gains_bounds(inst, earlier);
            if (inst->assumes)
                ir_end_with_jump(inst->block->predecessors.items[0], inst->block);
            ir_replace(inst, earlier);
            return;
        }
    table->shadowed[inst->id] = *bucket;
    *bucket = inst;
}

static void visit(Table *table, const Block *block)
{
    FOR_EACH_INST (inst, block) {
        ir_resolve_operands(inst);
        if (is_shareable(inst))
            share_or_add(table, inst);
    }
    for (const Block *child = block->first_dominated; child; child = child->next_dominated)
        visit(table, child);
    for (const Inst *inst = block->last; inst; inst = inst->previous)
        if (table->buckets[bucket_of(table, inst)] == inst)
            table->buckets[bucket_of(table, inst)] = table->shadowed[inst->id];
}

void share_common_values(Function *function)
{
    Arena *scratch = function->module->scratch;
    size_t count = function->inst_count | 1;
    Table table = {NEW_ARRAY(scratch, Inst *, count), count,
                   .shadowed = NEW_ARRAY(scratch, Inst *, count)};
    visit(&table, function->blocks.items[0]);
    ir_resolve(function);
    tidy_flow(function);
    if (table.may_leave_tuples)
        remove_dead_code(function);
}
