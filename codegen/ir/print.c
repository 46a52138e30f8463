/* The IR as text, for --emit=ir. */
#include <inttypes.h>

#include "codegen/ir/ir.h"

static const char *const builtin_ids[BI_COUNT] = {
#define BUILTIN(id, name, syntax, parameters, result, effects, access, symbol) [BI_##id] = #id,
#include "runtime/builtins.def"
#undef BUILTIN
};

static const char *const bit_step_names[] = {
#define BIT_STEP(id) #id,
#include "codegen/ir/bit_steps.def"
#undef BIT_STEP
};

static void print_word(Value word, FILE *out)
{
    static const struct {
        Value word;
        const char *name;
    } names[] = {{SETL_OM, "om"},
                 {SETL_ABSENT, "absent"},
                 {SETL_TRUE, "true"},
                 {SETL_FALSE, "false"},
                 {SETL_EMPTY_SET, "{}"}};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (names[i].word == word) {
            fputs(names[i].name, out);
            return;
        }
    if (setl_is_small(word))
        fprintf(out, "%" PRId64, setl_small_value(word));
    else
        fprintf(out, "%#" PRIx64, word);
}

static void print_value(const Inst *value, FILE *out)
{
    if (value->op == IR_WORD)
        print_word(value->word, out);
    else if (value->op == IR_REAL)
        fprintf(out, "%#g", value->real);
    else if (ir_is_constant(value))
        fprintf(out, "%s%" PRIu32, op_info[value->op].name, value->index);
    else
        fprintf(out, "%%%" PRIu32, value->id);
}

static void print_function_name(const Function *function, FILE *out)
{
    fprintf(out, "%s.%" PRIu32, function->routine->name, function->id);
}

static void print_subject(const Inst *inst, FILE *out)
{
    const IrModule *module = inst->block->function->module;
    fputs(inst->op == IR_BUILTIN ? builtin_ids[inst->builtin] : op_info[inst->op].name, out);
    if (inst->op == IR_CALL || inst->op == IR_TRIAL) {
        fputc(' ', out);
        print_function_name(inst->callee, out);
    } else if (ir_op_has(inst, OP_NAMES_GLOBAL | OP_READS_SLOT | OP_WRITES_SLOT)) {
        const char *name = module->globals.items[inst->index].variable->name;
        fprintf(out, " @%s", name ? name : "");
    } else if (inst->op == IR_BITS) {
        fprintf(out, " %s", bit_step_names[inst->index]);
    } else if (inst->op == IR_PARAMETER || inst->op == IR_RESULT || inst->op == IR_GET ||
               inst->op == IR_SET || inst->op == IR_FIELD || inst->op == IR_TAKE_FIELD) {
        fprintf(out, " #%" PRIu32, inst->index);
    }
}

static void print_inst(const Inst *inst, FILE *out)
{
    static const char *const assumptions[] = {"", "small ", "real ", "mixed ", "tuple ", "inline "};
    fputs("    ", out);
    if (ir_has_result(inst))
        fprintf(out, "%%%" PRIu32 " = ", inst->id);
    fprintf(out, "%s%s%s", inst->is_borrowed ? "borrow " : "",
            inst->is_cold       ? "cold "
            : inst->is_in_range ? "unchecked "
                                : "",
            assumptions[inst->assumes]);
    fputs(inst->records ? "flat " : "", out);
    print_subject(inst, out);
    FOR_EACH (use, inst->uses) {
        fprintf(out, "%s%s", use_at ? ", " : " ", use.moves ? "move " : "");
        print_value(use.value, out);
    }
    for (size_t i = 0; !inst->next && i < 2 && inst->block->successors[i]; i++)
        fprintf(out, "%sb%" PRIu32, i ? ", " : " -> ", inst->block->successors[i]->id);
    if (ir_has_result(inst)) {
        fputs(" : ", out);
        type_print(inst->type, out);
    }
    fputc('\n', out);
}

void ir_print_function(const Function *function, FILE *out)
{
    fputs("function ", out);
    print_function_name(function, out);
    FOR_EACH (result, function->results) {
        fputs(result_at ? "; " : " : ", out);
        type_print(result.type, out);
    }
    fputc('\n', out);
    FOR_EACH (block, function->blocks) {
        fprintf(out, "  b%" PRIu32 ":", block->id);
        FOR_EACH (predecessor, block->predecessors)
            fprintf(out, "%sb%" PRIu32, predecessor_at ? ", " : " from ", predecessor->id);
        fputc('\n', out);
        FOR_EACH_INST (inst, block)
            print_inst(inst, out);
    }
}

void ir_print_module(const IrModule *module, FILE *out)
{
    FOR_EACH (function, module->functions) {
        fputs(function_at ? "\n" : "", out);
        ir_print_function(function, out);
    }
}
