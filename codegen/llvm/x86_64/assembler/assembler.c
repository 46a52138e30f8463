#include "codegen/llvm/x86_64/assembler/assembler.h"

#include <string.h>

#include "codegen/llvm/x86_64/assembler/assembly.h"

static void write_scalar(Assembly *a, uint32_t at, LLVMValueRef constant)
{
    Section *data = &a->image.sections[SECTION_DATA];
    Scalar scalar = scalar_of(a, constant);
    if (scalar.symbol)
        section_refer(data, at, scalar.symbol, scalar.number);
    else
        memcpy(data->bytes + at, &scalar.number, (bits_of(a, constant) + 7) / 8);
}

static void write_text(Assembly *a, uint32_t at, LLVMValueRef constant)
{
    size_t length;
    const char *text = LLVMGetAsString(constant, &length);
    memcpy(a->image.sections[SECTION_DATA].bytes + at, text, length);
}

static void write_constant(Assembly *a, uint32_t at, LLVMValueRef constant)
{
    if (LLVMIsNull(constant))
        return;
    LLVMTypeRef type = LLVMTypeOf(constant);
    LLVMTypeKind kind = LLVMGetTypeKind(type);
    if (LLVMIsAConstantDataArray(constant) && LLVMIsConstantString(constant)) {
        write_text(a, at, constant);
    } else if (kind == LLVMArrayTypeKind) {
        uint64_t stride = LLVMABISizeOfType(a->layout, LLVMGetElementType(type));
        for (unsigned i = 0; i < LLVMGetArrayLength2(type); i++)
            write_constant(a, at + i * stride, LLVMGetAggregateElement(constant, i));
    } else if (kind == LLVMStructTypeKind) {
        for (unsigned i = 0; i < LLVMCountStructElementTypes(type); i++)
            write_constant(a, at + LLVMOffsetOfElement(a->layout, type, i),
                           LLVMGetAggregateElement(constant, i));
    } else {
        write_scalar(a, at, constant);
    }
}

static Symbol *add_data(Assembly *a, LLVMValueRef global, size_t size)
{
    Section *data = &a->image.sections[SECTION_DATA];
    give_up_unless(a, LLVMGetAlignment(global) <= SECTION_ALIGNMENT);
    section_align(data, SECTION_ALIGNMENT);
    Symbol *symbol = image_symbol(&a->image, global);
    symbol->section = SECTION_DATA;
    symbol->offset = data->size;
    symbol->size = size;
    section_extend(data, size + !size);
    return symbol;
}

static void add_variables(Assembly *a, LLVMModuleRef llvm, LLVMValueRef code_map)
{
    for (LLVMValueRef global = LLVMGetFirstGlobal(llvm); global;
         global = LLVMGetNextGlobal(global)) {
        give_up_unless(a, !LLVMIsThreadLocal(global));
        LLVMValueRef value = LLVMGetInitializer(global);
        if (value && global != code_map)
            write_constant(
                a, add_data(a, global, LLVMABISizeOfType(a->layout, LLVMTypeOf(value)))->offset,
                value);
    }
}

static void add_aliases(Assembly *a, LLVMModuleRef llvm)
{
    for (LLVMValueRef alias = LLVMGetFirstGlobalAlias(llvm); alias;
         alias = LLVMGetNextGlobalAlias(alias)) {
        Scalar address = scalar_of(a, LLVMAliasGetAliasee(alias));
        Symbol *symbol = image_symbol(&a->image, alias);
        symbol->section = address.symbol->section;
        symbol->offset = address.symbol->offset + address.number;
    }
}

/* It is said to start where the first function does, less that one's offset. */
static void add_code_map(Assembly *a, LLVMValueRef global, const Symbol *first_function)
{
    Section *data = &a->image.sections[SECTION_DATA];
    SetlCodeMap map = {SETL_ABI_VERSION, a->rows.count, .code_size = a->code->size};
    uint32_t at = add_data(a, global, sizeof map)->offset;
    memcpy(data->bytes + at, &map, sizeof map);
    section_append(data, a->rows.items, a->rows.count * sizeof(CodeRow));
    section_refer(data, at + offsetof(SetlCodeMap, code), first_function,
                  -(int64_t)first_function->offset);
}

LLVMMemoryBufferRef assemble_module(LLVMModuleRef llvm, LLVMValueRef code_map, uint32_t gap,
                                    FunctionAssembler *assemble_function)
{
    Assembly a = {image_new(arena_new()), .layout = LLVMGetModuleDataLayout(llvm)};
    a.code = &a.image.sections[SECTION_CODE];
    if (gap)
        section_extend(a.code, gap);
    LLVMValueRef first = LLVMGetFirstFunction(llvm);
    for (LLVMValueRef code = first; code && !a.has_given_up; code = LLVMGetNextFunction(code))
        if (!LLVMIsDeclaration(code))
            assemble_function(&a, code);
    add_variables(&a, llvm, code_map);
    add_aliases(&a, llvm);
    add_code_map(&a, code_map, image_symbol(&a.image, first));
    x86_add_addresses(&a.image);
    LLVMMemoryBufferRef object = a.has_given_up ? NULL : image_write(&a.image);
    arena_free(a.image.arena);
    return object;
}
