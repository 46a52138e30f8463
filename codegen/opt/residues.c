/* Keeps arithmetic under a `mod` within words. In `(a * b * c + d) mod m`, each step may give any
 * number that is congruent to its result, so one that overflows is reduced and not made big.
 *
 * That is valid for integers that serve nothing else. Each step stays where it is, and faults as it
 * did. A fault shows its operands, so on the way to one those are worked out again exactly. A
 * modulus that is no good leaves every value exact. */
#include "codegen/ir/range.h"
#include "codegen/opt/passes.h"

/* Under a smaller modulus or with a smaller factor, products hardly overflow. Plain arithmetic then
 * does better, since it can go in batches. */
enum { LARGE = 1 << 20, MAX_DEPTH = 8 };

typedef struct {
    const Inst *root;
    Inst *modulus;
    const uint32_t *use_counts;
    InstList *faulting; /* steps on a reduced operand and one that may be om */
} Tree;

static const struct {
    BuiltinId exact, congruent;
} twins[] = {{BI_ADD, BI_CONGRUENT_SUM},
             {BI_SUBTRACT, BI_CONGRUENT_DIFFERENCE},
             {BI_MULTIPLY, BI_CONGRUENT_PRODUCT}};

static BuiltinId exact_twin(const Inst *inst)
{
    for (size_t i = 0; i < COUNT_OF(twins); i++)
        if (ir_is_builtin(inst, twins[i].congruent))
            return twins[i].exact;
    return BI_NONE;
}

static BuiltinId congruent_twin(const Inst *inst)
{
    for (size_t i = 0; i < COUNT_OF(twins); i++)
        if (ir_is_builtin(inst, twins[i].exact))
            return twins[i].congruent;
    return BI_NONE;
}

static bool is_step(const Tree *tree, const Inst *inst)
{
    const Inst *modulus = tree->modulus;
    return congruent_twin(inst) && type_may_be(inst->type, TY_BIG) &&
           type_is(ir_operand_type(inst, 0), TY_INTEGER | TY_OM) &&
           type_is(ir_operand_type(inst, 1), TY_INTEGER | TY_OM) &&
           inst->block == tree->root->block && tree->use_counts[inst->id] == 1 &&
           (ir_is_constant(modulus) || cfg_precedes(modulus, inst));
}

static bool may_be_large(const Type *type)
{
    return !range_is_inside(type->range, (Range){-LARGE, LARGE});
}

static bool may_well_overflow(const Tree *tree, const Inst *inst, int depth)
{
    if (!depth || !is_step(tree, inst))
        return false;
    if (inst->builtin == BI_MULTIPLY && may_be_large(ir_operand_type(inst, 0)) &&
        may_be_large(ir_operand_type(inst, 1)))
        return true;
    bool has_wide_modulus =
        inst->builtin == BI_MULTIPLY && tree->modulus->type->range.low > UINT32_MAX;
    return has_wide_modulus || may_well_overflow(tree, ir_operand(inst, 0), depth - 1) ||
           may_well_overflow(tree, ir_operand(inst, 1), depth - 1);
}

static void reduce(const Tree *tree, Inst *inst, int depth)
{
    if (!depth || !is_step(tree, inst))
        return;
    note_rewrite(REWRITE_CONGRUENT, inst);
    inst->builtin = congruent_twin(inst);
    ir_add_operand(inst->block->function, inst, tree->modulus);
    inst->block->function->has_stale_types = true;
    reduce(tree, ir_operand(inst, 0), depth - 1);
    reduce(tree, ir_operand(inst, 1), depth - 1);
    if (ir_may_fault(inst) && (exact_twin(ir_operand(inst, 0)) || exact_twin(ir_operand(inst, 1))))
        PUSH(inst->block->function->module->scratch, *tree->faulting, inst);
}

/* For a cold copy of a step. Its operands that are steps are copied too. */
static void make_exact(Inst *copy)
{
    copy->builtin = exact_twin(copy);
    copy->uses.count = 2;
    FOR_EACH (use, copy->uses) {
        const Inst *step = use.value;
        if (!exact_twin(step))
            continue;
        Inst *operand = ir_builtin_new(copy->block->function, step->builtin, step->site,
                                       OPERANDS(ir_operand(step, 0), ir_operand(step, 1)));
        operand->is_cold = true;
        ir_set_operand(copy, use_at, ir_insert_before(copy, operand));
        make_exact(operand);
    }
}

static void fault_exactly(Inst *step)
{
    Inst *other = ir_operand(step, exact_twin(ir_operand(step, 0)) != BI_NONE);
    make_exact(ir_fault_if_om(step, other));
}

/* NULL unless `inst` takes a residue, perhaps by a mask of low bits. */
static Inst *modulus_of(const Inst *inst)
{
    int64_t mask;
    if (ir_is_builtin(inst, BI_MOD) || ir_is_builtin(inst, BI_MULTIPLY_MOD))
        return ir_operand(inst, 1);
    bool is_mask = ir_is_builtin(inst, BI_BIT_AND) &&
                   type_is_constant(ir_operand_type(inst, 1), &mask) && mask > 0 &&
                   mask < SMALL_MAX && !(mask & (mask + 1));
    return is_mask ? ir_small(inst->block->function->module, mask + 1) : NULL;
}

/* `a ** 2 mod m` */
static void multiply_instead(Inst *power)
{
    Use modulus = power->uses.items[2];
    if (!ir_is_word(ir_operand(power, 1), setl_small(2)) ||
        !type_is(ir_operand_type(power, 0), TY_INTEGER) || !type_is(modulus.type, TY_INTEGER) ||
        range_has(modulus.type->range, 0))
        return;
    power->builtin = BI_MULTIPLY_MOD;
    power->uses.items[2] = power->uses.items[0];
    power->uses.items[1] = modulus;
}

void reduce_under_moduli(Function *function)
{
    cfg_analyse(function);
    const uint32_t *use_counts = ir_count_uses(function);
    InstList faulting = {0};
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (ir_is_builtin(inst, BI_POWER_MOD))
                multiply_instead(inst);
            Inst *modulus = modulus_of(inst);
            if (!modulus || !may_be_large(modulus->type))
                continue;
            Tree tree = {inst, modulus, use_counts, &faulting};
            for (size_t i = 0; i < inst->uses.count; i += 2)
                if (may_well_overflow(&tree, ir_operand(inst, i), MAX_DEPTH))
                    reduce(&tree, ir_operand(inst, i), MAX_DEPTH);
        }
    FOR_EACH (step, faulting)
        fault_exactly(step);
    if (faulting.count)
        cfg_analyse(function);
}
