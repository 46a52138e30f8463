/* Short runs of operations that the runtime can do in one step, without the value between them.
 *
 * Each is valid if nothing else uses that value, and the step faults just where the run did, with
 * no effect between them. What more one needs stands at its function. */
#include "codegen/opt/passes.h"
#include "runtime/set/uses.h"

static bool is_single_use(const Inst *value, BuiltinId builtin, const uint32_t *use_counts)
{
    return ir_is_builtin(value, builtin) && use_counts[value->id] == 1;
}

/* `step` now gives the answer to `inst`, or to the opposite if that is `/=`. */
static void pass_on(Inst *inst, Inst *step, BuiltinId builtin)
{
    step->builtin = builtin;
    step->type = inst->type;
    inst->block->function->has_stale_types = true;
    if (inst->builtin != BI_NOT_EQUAL) {
        ir_replace(inst, step);
        return;
    }
    ir_set_operand(inst, 0, step);
    inst->builtin = BI_NOT;
    inst->uses.count = 1;
}

/* What gives the size of the result of `algebra`, or else whether that is empty; or BI_NONE. */
static BuiltinId measure_of(const Inst *algebra, bool is_test)
{
    switch (algebra->op == IR_BUILTIN ? algebra->builtin : BI_NONE) {
    case BI_MULTIPLY:
        return is_test ? BI_DISJOINT : BI_COMMON_COUNT;
    case BI_SUBTRACT:
        return is_test ? BI_NO_DIFFERENCE : BI_DIFFERENCE_COUNT;
    case BI_ADD:
        return is_test ? BI_NONE : BI_UNION_COUNT;
    default:
        return BI_NONE;
    }
}

/* `#(a - b)`, `a * b = {}` and the like. The algebra gives the answer, and `inst` passes it on. Its
 * result can only be a set, so it faults just where an operand is none. */
static void measure_algebra(Inst *inst, const uint32_t *use_counts)
{
    bool is_test = inst->builtin != BI_SIZE;
    size_t side = is_test && ir_is_word(ir_operand(inst, 0), SETL_EMPTY_SET);
    Inst *set = ir_operand(inst, side);
    BuiltinId measure = measure_of(set, is_test);
    if (measure == BI_NONE || (is_test && !ir_is_word(ir_operand(inst, !side), SETL_EMPTY_SET)) ||
        use_counts[set->id] != 1 || !type_is(set->type, TY_SET) ||
        !(type_is_counted(ir_operand_type(set, 0)) || type_is_counted(ir_operand_type(set, 1))))
        return;
    note_rewrite(is_test ? REWRITE_TEST_ALGEBRA : REWRITE_COUNT_ALGEBRA, inst);
    pass_on(inst, set, measure);
}

/* `f{k} +:= s`, which cannot fault once the image has been taken. That stays if it may. */
static void unite_with_image(Inst *store, Inst *sum, Inst *image)
{
    Function *function = store->block->function;
    if (!type_is(ir_operand_type(sum, 1), TY_SET) || !type_is(ir_operand_type(store, 0), TY_SET) ||
        function->is_watched)
        return;
    note_rewrite(REWRITE_IMAGE_UNION, store);
    store->builtin = BI_WITH_PAIRS;
    store->uses.items[2] = sum->uses.items[1];
    ir_add_operand(function, store, ir_small(function->module, USED_AS_SET));
    ir_remove(sum);
    if (!ir_may_fault(image))
        ir_remove(image);
}

/* `f{k} with:= x` and `f{k} less:= x`, or else a union. */
static void change_image(Inst *store, const uint32_t *use_counts)
{
    Inst *change = ir_operand(store, 2);
    bool adds = is_single_use(change, BI_WITH, use_counts);
    bool unites = is_single_use(change, BI_ADD, use_counts) ||
                  is_single_use(change, BI_ACCUMULATE, use_counts);
    if ((!adds && !unites && !is_single_use(change, BI_LESS, use_counts)) ||
        change != store->previous)
        return;
    Inst *image = ir_operand(change, 0);
    if (!is_single_use(image, BI_IMAGE, use_counts) || (!unites && image != change->previous) ||
        ir_operand(image, 0) != ir_operand(store, 0) ||
        ir_operand(image, 1) != ir_operand(store, 1))
        return;
    if (unites) {
        unite_with_image(store, change, image);
        return;
    }
    note_rewrite(adds ? REWRITE_IMAGE_WITH : REWRITE_IMAGE_LESS, store);
    store->builtin = adds ? BI_IMAGE_WITH : BI_IMAGE_LESS;
    store->site = image->site;
    ir_set_operand(store, 2, ir_operand(change, 1));
    ir_remove(change);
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
    note_rewrite(REWRITE_MULTIPLY_MOD, mod);
    mod->builtin = BI_MULTIPLY_MOD;
    ir_set_operand(mod, 0, ir_operand(product, 0));
    ir_add_operand(mod->block->function, mod, ir_operand(product, 1));
    ir_remove(product);
}

/* `min/` or `max/` of a domain or a range, once it is known to be the first or the last member. */
static void take_end_of_part(Inst *end, const uint32_t *use_counts)
{
    Inst *part = ir_operand(end, 0);
    bool is_last = end->builtin == BI_LAST_MEMBER;
    if (is_single_use(part, BI_DOMAIN, use_counts))
        part->builtin = is_last ? BI_LAST_KEY : BI_ARB_DOMAIN;
    else if (is_single_use(part, BI_RANGE_END, use_counts) &&
             ir_is_word(ir_operand(part, 1), setl_boolean(is_last)))
        part->builtin = BI_END_VALUE;
    else
        return;
    note_rewrite(REWRITE_FIRST_KEY, end);
    part->type = end->type;
    ir_replace(end, part);
}

static Inst *test_side(Inst *test, BuiltinId builtin, Use set)
{
    Inst *side = ir_builtin_new(test->block->function, builtin, test->site,
                                OPERANDS(ir_operand(test, 0), set.value));
    side->type = type_of_kinds(TY_BOOLEAN);
    return ir_insert_before(test, side);
}

/* `x in a + b`, `x in a - b` and `x in a * b` ask each of the two sets. */
static void test_both_sides(Inst *test, const uint32_t *use_counts)
{
    Inst *set = ir_operand(test, 1);
    BuiltinId op = set->op == IR_BUILTIN ? set->builtin : BI_NONE;
    if ((op != BI_ADD && op != BI_SUBTRACT && op != BI_MULTIPLY) || set->next != test ||
        use_counts[set->id] != 1 || !type_is(set->type, TY_SET) || !type_is_counted(set->type) ||
        ir_may_fault(set))
        return;
    note_rewrite(REWRITE_TEST_BOTH_SIDES, test);
    bool is_negated = test->builtin == BI_NOT_MEMBER;
    Inst *left = test_side(test, test->builtin, set->uses.items[0]);
    Inst *right = test_side(test, is_negated == (op == BI_SUBTRACT) ? BI_MEMBER : BI_NOT_MEMBER,
                            set->uses.items[1]);
    test->builtin = is_negated == (op == BI_ADD) ? BI_AND : BI_OR;
    ir_set_operand(test, 0, left);
    ir_set_operand(test, 1, right);
    ir_remove(set);
    test->block->function->has_stale_types = true;
}

void combine_idioms(Function *function)
{
    static void (*const idioms[BI_COUNT])(Inst *last, const uint32_t *use_counts) = {
        [BI_SIZE] = measure_algebra,         [BI_EQUAL] = measure_algebra,
        [BI_NOT_EQUAL] = measure_algebra,    [BI_STORE_IMAGE] = change_image,
        [BI_MOD] = reduce_product,           [BI_ARB] = take_end_of_part,
        [BI_LAST_MEMBER] = take_end_of_part, [BI_MEMBER] = test_both_sides,
        [BI_NOT_MEMBER] = test_both_sides,
    };
    const uint32_t *use_counts = ir_count_uses(function);
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block)
            if (inst->op == IR_BUILTIN && idioms[inst->builtin])
                idioms[inst->builtin](inst, use_counts);
    ir_resolve(function);
}
