/* Short runs of operations that the runtime can do in one step, without the value between them. */
#include "codegen/opt/passes.h"

static bool is_single_use(const Inst *value, BuiltinId builtin, const uint32_t *use_counts)
{
    return ir_is_builtin(value, builtin) && use_counts[value->id] == 1;
}

/* `#(a * b)` and `a * b = {}`. The product gives the answer, and `inst` passes it on. */
static void measure_product(Inst *inst, const uint32_t *use_counts)
{
    bool is_test = (inst->builtin == BI_EQUAL || inst->builtin == BI_NOT_EQUAL) &&
                   ir_is_word(ir_operand(inst, 1), SETL_EMPTY_SET);
    Inst *product = is_test || inst->builtin == BI_SIZE ? ir_operand(inst, 0) : NULL;
    if (!product || !is_single_use(product, BI_MULTIPLY, use_counts) ||
        !type_is(product->type, TY_SET) || !type_is_counted(product->type))
        return;
    product->builtin = is_test ? BI_DISJOINT : BI_COMMON_COUNT;
    product->type = inst->type;
    inst->block->function->module->has_stale_types = true;
    if (inst->builtin != BI_NOT_EQUAL) {
        ir_replace(inst, product);
        return;
    }
    inst->builtin = BI_NOT;
    inst->uses.count = 1;
}

/* `f{k} with:= x`. */
static void add_to_image(Inst *store, const uint32_t *use_counts)
{
    Inst *with = ir_operand(store, 2);
    if (!is_single_use(with, BI_WITH, use_counts) || with != store->previous)
        return;
    Inst *image = ir_operand(with, 0);
    if (!is_single_use(image, BI_IMAGE, use_counts) || image != with->previous ||
        ir_operand(image, 0) != ir_operand(store, 0) ||
        ir_operand(image, 1) != ir_operand(store, 1))
        return;
    store->builtin = BI_IMAGE_WITH;
    store->site = image->site;
    ir_set_operand(store, 2, ir_operand(with, 1));
    ir_remove(with);
    ir_remove(image);
}

/* `a * b mod m`, where the product may outgrow a word. The modulus stays second, for faults. */
static void reduce_product(Inst *mod, const uint32_t *use_counts)
{
    Inst *product = ir_operand(mod, 0);
    if (!is_single_use(product, BI_MULTIPLY, use_counts) || !type_may_be(product->type, TY_BIG) ||
        !type_is(product->type, TY_INTEGER) || ir_may_fault(product) ||
        product->block != mod->block)
        return;
    mod->builtin = BI_MULTIPLY_MOD;
    ir_set_operand(mod, 0, ir_operand(product, 0));
    ir_add_operand(mod->block->function, mod, ir_operand(product, 1));
    ir_remove(product);
}

static bool is_sure_prefix(const Inst *slice)
{
    const Inst *from = ir_operand(slice, 1);
    const Type *to = ir_operand_type(slice, 2);
    return type_is(ir_operand_type(slice, 0), TY_TUPLE) &&
           (ir_is_word(from, setl_small(1)) || ir_is_word(from, SETL_ABSENT)) &&
           type_is(to, TY_SMALL) && to->range.low >= 0;
}

/* `t(..i - 1) + t(i + 1..)`. Only the second slice can fault, so it takes on the whole. */
static void join_slices(Inst *sum, const uint32_t *use_counts)
{
    Inst *front = ir_operand(sum, 0), *back = ir_operand(sum, 1);
    if (!is_single_use(front, BI_SLICE, use_counts) || !is_single_use(back, BI_SLICE, use_counts) ||
        back->next != sum || front->block != sum->block ||
        ir_operand(front, 0) != ir_operand(back, 0) || !is_sure_prefix(front))
        return;
    back->builtin = BI_JOIN_SLICES;
    ir_add_operand(sum->block->function, back, ir_operand(front, 2));
    ir_remove(front);
    ir_replace(sum, back);
}

void combine_idioms(Function *function)
{
    const uint32_t *use_counts = ir_count_uses(function);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (ir_is_builtin(inst, BI_STORE_IMAGE))
                add_to_image(inst, use_counts);
            else if (ir_is_builtin(inst, BI_MOD))
                reduce_product(inst, use_counts);
            else if (ir_is_builtin(inst, BI_ADD))
                join_slices(inst, use_counts);
            else if (inst->op == IR_BUILTIN)
                measure_product(inst, use_counts);
        }
    ir_resolve(function);
}
