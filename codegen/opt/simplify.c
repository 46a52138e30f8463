/* Uses the types that inference left: drops what cannot be reached, puts in constants, and replaces
 * operations by cheaper ones that mean the same.
 *
 * Each step is valid wherever the types are, so they must be fresh. An instruction that may fault
 * stays, even if its result is known. */
#include "codegen/builtins/rules.h"
#include "codegen/opt/passes.h"
#include "runtime/classic/kind_codes.h"
#include "runtime/operators/text.h"

Inst *constant_of_type(IrModule *module, const Type *type)
{
    int64_t n;
    if (type_is_constant(type, &n))
        return ir_small(module, n);
    size_t length;
    const char *text = type_constant_text(type, &length);
    if (text && length <= SHORT_STRING_MAX)
        return ir_string(module, text, length);
    if (type->kinds == TY_OM)
        return ir_word(module, SETL_OM);
    if (type->kinds == TY_BOOLEAN && type->truths != (MAY_BE_FALSE | MAY_BE_TRUE))
        return ir_word(module, setl_boolean(type->truths == MAY_BE_TRUE));
    if (type->kinds == TY_SET && !type_member(type)->kinds)
        return ir_word(module, SETL_EMPTY_SET);
    return NULL;
}

static void put_in_constants(IrModule *module, Inst *inst)
{
    FOR_EACH (use, inst->uses) {
        if (inst->op == IR_RESULT || ir_is_constant(use.value))
            continue;
        /* A phi keeps a value that is constant only on this edge, which may be its only value. */
        Inst *constant = constant_of_type(module, inst->op == IR_PHI ? use.value->type : use.type);
        if (!constant)
            continue;
        note_rewrite(REWRITE_CONSTANT_OPERAND, inst);
        ir_set_operand(inst, use_at, constant);
    }
}

static Inst *constant_set(IrModule *module, const Inst *inst)
{
    Inst **members = NEW_ARRAY(module->scratch, Inst *, inst->uses.count);
    FOR_EACH (use, inst->uses)
        members[use_at] = use.value;
    return ir_constant_collection(module, true, inst->uses.count, members);
}

/* A value that can stand for the instruction, or NULL. */
static Inst *simpler_value(IrModule *module, const Inst *inst)
{
    if (inst->op == IR_NEW_SET)
        return constant_set(module, inst);
    if (inst->op != IR_BUILTIN || !inst->uses.count || inst->assumes)
        return NULL;
    return fold_builtin(module, inst);
}

/* The test that `type x = name` comes to in either dialect, or BI_NONE. */
static BuiltinId test_for_type_name(const Inst *type, const Inst *name)
{
    static const struct {
        Kind kind;
        KindCode code;
        BuiltinId test;
    } rows[] = {
        {KIND_ATOM, CODE_BLANK, BI_IS_ATOM},
        {KIND_BOOLEAN, CODE_BOOLEAN, BI_IS_BOOLEAN},
        {KIND_INTEGER, CODE_INTEGER, BI_IS_INTEGER},
        {KIND_REAL, CODE_REAL, BI_IS_REAL},
        {KIND_SET, CODE_SET, BI_IS_SET},
        {KIND_STRING, CODE_CSTRING, BI_IS_STRING},
        {KIND_TUPLE, CODE_TUPLE, BI_IS_TUPLE},
    };
    bool is_standard = ir_is_builtin(type, BI_TYPE);
    if (!is_standard && !ir_is_builtin(type, BI_CLASSIC_TYPE))
        return BI_NONE;
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (ir_is_word(name, is_standard ? setl_kind_name(rows[i].kind) : setl_small(rows[i].code)))
            return rows[i].test;
    return ir_is_word(name, is_standard ? setl_kind_name(KIND_OM) : SETL_OM) ? BI_IS_OM : BI_NONE;
}

/* A test of kind tells inference about the value, which a comparison of names does not. */
static void test_kind_directly(Inst *comparison)
{
    Inst *type = ir_operand(comparison, 0), *test = comparison;
    BuiltinId builtin = test_for_type_name(type, ir_operand(comparison, 1));
    if (!builtin || comparison->assumes)
        return;
    note_rewrite(REWRITE_KIND_TEST, comparison);
    if (comparison->builtin == BI_NOT_EQUAL) {
        test = ir_inst_new(type->block->function, IR_BUILTIN, comparison->site, 1, &type);
        test->type = type_of_kinds(TY_BOOLEAN);
        comparison->builtin = BI_NOT;
        ir_set_operand(comparison, 0, ir_insert_before(comparison, test));
    }
    comparison->uses.count = 1;
    test->builtin = builtin;
    test->uses.items[0] = type->uses.items[0];
}

static void reduce(Inst *inst)
{
    if ((inst->op == IR_BUILTIN || inst->op == IR_TAKE || inst->op == IR_PUT) &&
        ir_standard_builtin(inst) != inst->builtin) {
        note_rewrite(REWRITE_STANDARD_BUILTIN, inst);
        inst->builtin = ir_standard_builtin(inst);
    }
    if (ir_is_builtin(inst, BI_EQUAL) || ir_is_builtin(inst, BI_NOT_EQUAL))
        test_kind_directly(inst);
    if (ir_is_builtin(inst, BI_POWER) && ir_low_exponent(inst) == 2 &&
        type_is(ir_operand_type(inst, 0), TY_SMALL)) {
        note_rewrite(REWRITE_SQUARE, inst);
        inst->builtin = BI_MULTIPLY;
        inst->uses.items[1] = inst->uses.items[0];
    }
}

static bool has_operand_that_never_comes(const Inst *inst)
{
    FOR_EACH (use, inst->uses)
        if (!use.type->kinds)
            return true;
    return false;
}

/* The first instruction that control never comes to, or NULL. */
static Inst *first_unreached(const Block *block)
{
    for (Inst *inst = ir_first_after_phis(block); inst; inst = inst->next) {
        if (has_operand_that_never_comes(inst))
            return inst;
        if (ir_has_result(inst) && !inst->type->kinds)
            return inst->next;
    }
    return NULL;
}

/* A handler sees an element that is out of its place, so it must outlive the fault. */
static void keep_open_elements(Block *block, const Block *rest)
{
    FOR_EACH_INST (inst, rest) {
        Inst *element = inst->uses.count ? ir_operand(inst, 0) : NULL;
        if (element && element->block != rest && element->type->kinds &&
            (element->op == IR_TAKE || ir_is_builtin(element, BI_UNSHARE)))
            ir_append(block, ir_inst_new(block->function, IR_KEEP, 0, 1, &element));
    }
}

static void cut_unreached(Block *block)
{
    Inst *cut = block->is_reached ? first_unreached(block) : NULL;
    if (!cut)
        return;
    note_rewrite(REWRITE_CUT_UNREACHED, cut);
    const Block *rest = ir_split_before(cut);
    if (block->function->is_watched || block->function->module->options.recoverable)
        keep_open_elements(block, rest);
    ir_end_block(block, ir_inst_new(block->function, IR_UNREACHABLE, 0, 0, NULL), NULL, NULL);
}

/* A guard whose instruction was cut off as never reached is sure to fail. */
static void drop_idle_guard(Block *block)
{
    if (block->last->op != IR_GUARD || block->successors[0]->first->assumes)
        return;
    note_rewrite(REWRITE_IDLE_GUARD, block->last);
    ir_remove_edge(block, block->successors[0]);
    block->last->op = IR_JUMP;
}

void simplify(Function *function)
{
    IrModule *module = function->module;
    for (uint32_t id = 0, count = function->blocks.count; id < count; id++)
        cut_unreached(function->blocks.items[id]);
    FOR_EACH (block, function->blocks) {
        if (!block->is_reached)
            continue;
        drop_idle_guard(block);
        FOR_EACH_INST (inst, block) {
            ir_resolve_operands(inst);
            put_in_constants(module, inst);
            reduce(inst);
            Inst *simpler = simpler_value(module, inst);
            if (!simpler)
                continue;
            note_rewrite(REWRITE_SIMPLER_VALUE, inst);
            ir_replace(inst, simpler);
        }
    }
    ir_resolve(function);
    tidy_flow(function);
}
