/* The SetlEntry of a function: it takes words from an array, and calls the function's own code. */
#include "codegen/llvm/lower/lower.h"

LLVMValueRef entry_of(Lowering *lw, const Function *function)
{
    LLVMValueRef *entry = &lw->entries[function->id];
    if (!*entry) {
        LLVMTypeRef type = LLVMFunctionType(lw->i64, (LLVMTypeRef[]){lw->i64, lw->ptr}, 2, false);
        const char *symbol =
            unit_function_symbol(lw->arena, lw->unit, function->routine->name, function->id);
        *entry = declare_code(lw, arena_format(lw->arena, "%s.entry", symbol), type, true);
    }
    return *entry;
}

typedef struct {
    const Function *function;
    size_t fixed; /* parameters that have a slot of their own */
    LLVMValueRef count, slots;
} Entry;

static LLVMValueRef slot_at(Lowering *lw, const Entry *entry, size_t index)
{
    return field(lw, entry->slots, index * sizeof(Value));
}

static LLVMValueRef count_of_rest(Lowering *lw, const Entry *entry)
{
    return binary_by(lw, LLVMSub, entry->count, entry->fixed);
}

static LLVMValueRef argument_at(Lowering *lw, const Entry *entry, size_t index)
{
    if (index < entry->fixed)
        return load(lw, lw->i64, slot_at(lw, entry, index), SORT_UNKNOWN);
    if (index == entry->fixed)
        return call_runtime(lw, RT_TUPLE_OF,
                            VALUES(count_of_rest(lw, entry), slot_at(lw, entry, index)));
    return convert(lw, binary_by(lw, LLVMShl, entry->count, 1), REPR_INTEGER, REPR_WORD);
}

static void copy_back(Lowering *lw, const Entry *entry)
{
    const Function *function = entry->function;
    size_t result = 0;
    FOR_EACH (parameter, function->routine->parameters) {
        if (parameter.mode == MODE_RD || function->is_trial)
            continue;
        LLVMValueRef slot = scratch_slot(lw, result++);
        Repr repr = repr_in_calls(function->results.items[result].type);
        LLVMValueRef word =
            convert(lw, load(lw, type_of_repr(lw, repr), slot, SORT_UNKNOWN), repr, REPR_WORD);
        if (parameter_at < entry->fixed)
            store(lw, word, slot_at(lw, entry, parameter_at), SORT_UNKNOWN);
        else
            call_runtime(lw, RT_SCATTER,
                         VALUES(word, count_of_rest(lw, entry), slot_at(lw, entry, parameter_at)));
    }
}

static void define_entry(Lowering *lw, const Function *function)
{
    size_t count = function->parameters.count;
    bool is_variadic = function->routine->is_variadic && !function->is_trial;
    begin_code(lw, lw->entries[function->id], function, "<entry>");
    lw->scratch = add_local(lw, LLVMArrayType2(lw->i64, function->results.count));
    Entry entry = {function, is_variadic ? count - 2 : count, LLVMGetParam(lw->code, 0),
                   LLVMGetParam(lw->code, 1)};

    LLVMValueRef *words = NEW_ARRAY(lw->arena, LLVMValueRef, count);
    LLVMValueRef *arguments = NEW_ARRAY(lw->arena, LLVMValueRef, count + 1);
    FOR_EACH (parameter, function->parameters) {
        words[parameter_at] = argument_at(lw, &entry, parameter_at);
        arguments[parameter_at] =
            convert(lw, words[parameter_at], REPR_WORD, repr_in_calls(parameter.type));
    }
    LLVMValueRef result = call_function(lw, function, arguments);
    FOR_EACH (parameter, function->parameters)
        if (!parameter.is_owned)
            release(lw, words[parameter_at], encodings_of(parameter.type));
    copy_back(lw, &entry);
    LLVMBuildRet(lw->builder,
                 convert(lw, result, repr_in_calls(function->results.items[0].type), REPR_WORD));
}

void define_entries(Lowering *lw)
{
    FOR_EACH (function, lw->module->functions)
        if (lw->entries[function->id])
            define_entry(lw, function);
}
