/* A module's data: its globals and constants, its routines as values, and its SetlModule. */
#include "codegen/llvm/lower/linkage.h"
#include "codegen/llvm/lower/tasks.h"

enum { OBJECT_ALIGNMENT = 16 };

/* One that all the units of the module share. */
static LLVMValueRef shared_data(Lowering *lw, const char *name, LLVMTypeRef type)
{
    LLVMValueRef global =
        LLVMAddGlobal(lw->llvm, type, arena_format(lw->arena, "%s%s", lw->unit->prefix, name));
    keep_within_module(lw, global);
    return global;
}

LLVMValueRef root_slot(Lowering *lw, size_t index)
{
    size_t count = lw->module->globals.count + lw->module->constants.count;
    if (!lw->roots)
        lw->roots = shared_data(lw, "roots", LLVMArrayType2(lw->i64, count));
    LLVMValueRef offset = constant(lw, index);
    return LLVMConstInBoundsGEP2(lw->i64, lw->roots, &offset, 1);
}

LLVMValueRef global_slot(Lowering *lw, uint32_t global)
{
    const Variable *variable = lw->module->globals.items[global].variable;
    return variable->linkage == LINK_IMPORTED ? external_data(lw, variable->symbol)
                                              : root_slot(lw, global);
}

#define FIELDS(...) (LLVMTypeRef[]){__VA_ARGS__}, COUNT_OF(((LLVMTypeRef[]){__VA_ARGS__}))

static LLVMValueRef record(Lowering *lw, size_t count, LLVMValueRef *fields)
{
    return LLVMConstStructInContext(lw->context, fields, (unsigned)count, false);
}

LLVMValueRef routine_object(Lowering *lw, uint32_t index)
{
    const Routine *routine = lw->module->program->routines.items[index];
    if (lw->routines[index])
        return lw->routines[index];
    if (routine->linkage == LINK_IMPORTED)
        return lw->routines[index] = external_data(lw, routine->symbol);
    LLVMTypeRef type = LLVMStructTypeInContext(
        lw->context, FIELDS(lw->i64, lw->ptr, lw->ptr, lw->i64, lw->i32, lw->i32, lw->i32, lw->i32),
        false);
    lw->routines[index] = routine->linkage == LINK_EXPORTED
                              ? LLVMAddGlobal(lw->llvm, type, routine->symbol)
                              : shared_data(lw, arena_format(lw->arena, "routine.%u", index), type);
    LLVMSetAlignment(lw->routines[index], OBJECT_ALIGNMENT);
    return lw->routines[index];
}

LLVMValueRef module_descriptor(Lowering *lw)
{
    if (!lw->descriptor)
        lw->descriptor = shared_data(
            lw, "module",
            LLVMStructTypeInContext(lw->context,
                                    FIELDS(lw->i64, lw->ptr, lw->i64, lw->i64, lw->ptr, lw->ptr,
                                           lw->ptr, lw->i64, lw->ptr, lw->ptr, lw->ptr, lw->i64),
                                    false));
    return lw->descriptor;
}

LLVMValueRef private_constant(Lowering *lw, LLVMValueRef value)
{
    LLVMValueRef global = LLVMAddGlobal(lw->llvm, LLVMTypeOf(value), "");
    LLVMSetInitializer(global, value);
    LLVMSetGlobalConstant(global, true);
    LLVMSetLinkage(global, LLVMPrivateLinkage);
    LLVMSetAlignment(global, sizeof(Value));
    return global;
}

LLVMValueRef item_among(Lowering *lw, LLVMValueRef *items, size_t count, LLVMValueRef index)
{
    LLVMTypeRef type = LLVMTypeOf(items[0]);
    LLVMValueRef array = private_constant(lw, LLVMConstArray2(type, items, count));
    return load(lw, type, LLVMBuildInBoundsGEP2(lw->builder, type, array, &index, 1, ""),
                SORT_KIND);
}

/* With a zero after them. */
static LLVMValueRef bytes_constant(Lowering *lw, const void *bytes, size_t length)
{
    return private_constant(
        lw, LLVMConstStringInContext2(lw->context, length ? bytes : "", length, false));
}

static LLVMValueRef text_constant(Lowering *lw, const char *text)
{
    return bytes_constant(lw, text, strlen(text));
}

static LLVMValueRef int32(Lowering *lw, uint32_t n)
{
    return LLVMConstInt(lw->i32, n, false);
}

static void define_routine(Lowering *lw, const Function *function)
{
    const Routine *routine = function->routine;
    Object object = {.holders = HOLDERS_UNCOUNTED, .kind = KIND_ROUTINE};
    uint64_t header, copy_back = 0;
    memcpy(&header, &object, sizeof header);
    FOR_EACH (parameter, routine->parameters)
        if (parameter.mode != MODE_RD && parameter_at < 64)
            copy_back |= UINT64_C(1) << parameter_at;
    const char *name = routine->title ? routine->title : routine->name;
    uint32_t order = routine->title ? ORDER_OF_LAMBDA | routine->span.begin : routine->index;
    /* That of a sealed routine only tells which module it is from. */
    LLVMValueRef entry =
        entry_of(lw, function->is_open ? function : lw->module->functions.items[0]);
    LLVMSetInitializer(
        routine_object(lw, routine->index),
        record(lw,
               VALUES(constant(lw, header), entry, text_constant(lw, name), constant(lw, copy_back),
                      int32(lw, routine->parameters.count - routine->is_variadic), int32(lw, order),
                      int32(lw, routine->is_variadic), int32(lw, routine->has_effects))));
}

static LLVMValueRef source_table(Lowering *lw)
{
    const Sources *sources = lw->module->program->sources;
    bool *is_used = NEW_ARRAY(lw->arena, bool, sources->all.count);
    FOR_EACH (site, lw->module->sites)
        is_used[site.source] = true;
    LLVMValueRef *rows = NEW_ARRAY(lw->arena, LLVMValueRef, sources->all.count);
    FOR_EACH (source, sources->all) {
        uint32_t length = is_used[source_at] ? source->length : 0;
        rows[source_at] = record(
            lw, VALUES(text_constant(lw, source->name), bytes_constant(lw, source->text, length),
                       int32(lw, length), int32(lw, (uint32_t)source->first_line)));
    }
    return private_constant(lw, LLVMConstArray2(LLVMTypeOf(rows[0]), rows, sources->all.count));
}

static LLVMValueRef constant_data(Lowering *lw)
{
    Bytes symbols = lw->module->symbols;
    size_t length = symbols.count;
    FOR_EACH (encoded, lw->module->constants)
        length += encoded.count;
    uint8_t *all = arena_allocate(lw->arena, length), *end = all;
    if (symbols.count)
        end = mempcpy(end, symbols.items, symbols.count);
    FOR_EACH (encoded, lw->module->constants)
        end = mempcpy(end, encoded.items, encoded.count);
    return bytes_constant(lw, all, length);
}

static void define_roots(Lowering *lw)
{
    root_slot(lw, 0);
    LLVMSetInitializer(lw->roots, LLVMConstNull(LLVMGlobalGetValueType(lw->roots)));
    FOR_EACH (global, lw->module->globals) {
        if (global.variable->linkage == LINK_EXPORTED)
            LLVMAddAlias2(lw->llvm, lw->i64, 0, root_slot(lw, global_at), global.variable->symbol);
        if (global.variable->linkage != LINK_IMPORTED)
            debug_info_global(lw->debug, global.variable, lw->roots, global_at * sizeof(Value));
    }
}

void define_data(Lowering *lw)
{
    const IrModule *module = lw->module;
    define_roots(lw);
    for (uint32_t i = 0; i < module->program->routines.count; i++) {
        const Function *function = module->of_routine[i];
        if (function && (function->is_open || function->is_sealed))
            define_routine(lw, function);
    }
    LLVMSetInitializer(
        module_descriptor(lw),
        record(
            lw,
            VALUES(constant(lw, 0), lw->roots, constant(lw, module->globals.count),
                   constant(lw, module->constants.count), constant_data(lw), source_table(lw),
                   bytes_constant(lw, module->sites.items, module->sites.count * sizeof(SetlSite)),
                   constant(lw, module->sites.count),
                   bytes_constant(lw, module->names.items, module->names.count),
                   debug_info_code_map(lw->debug), define_tasks(lw),
                   constant(lw, module->tasks.count))));
}
