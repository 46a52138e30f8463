#include "codegen/llvm/lower/empty_code_map.h"

#include <string.h>

#include "frontend/support/arena.h"
#include "runtime/core/code_map.h"

/* A function for the placeholder to point at. Wherever it lands, it names the section. */
static LLVMValueRef add_anchor(LLVMModuleRef llvm)
{
    LLVMContextRef context = LLVMGetModuleContext(llvm);
    LLVMTypeRef type = LLVMFunctionType(LLVMVoidTypeInContext(context), NULL, 0, false);
    LLVMValueRef anchor = LLVMAddFunction(llvm, "setl.code", type);
    LLVMSetLinkage(anchor, LLVMPrivateLinkage);
    LLVMSetSection(anchor, CODE_SECTION);
    unsigned nounwind = LLVMGetEnumAttributeKindForName("nounwind", strlen("nounwind"));
    LLVMAddAttributeAtIndex(anchor, LLVMAttributeFunctionIndex,
                            LLVMCreateEnumAttribute(context, nounwind, 0));
    LLVMBuilderRef builder = LLVMCreateBuilderInContext(context);
    LLVMPositionBuilderAtEnd(builder, LLVMAppendBasicBlockInContext(context, anchor, ""));
    LLVMBuildRetVoid(builder);
    LLVMDisposeBuilder(builder);
    return anchor;
}

LLVMValueRef code_map_declare(LLVMModuleRef llvm, const char *symbol, const char *next)
{
    LLVMContextRef context = LLVMGetModuleContext(llvm);
    LLVMTypeRef int32 = LLVMInt32TypeInContext(context);
    size_t between = offsetof(SetlCodeMap, next) - offsetof(SetlCodeMap, code_size);
    LLVMValueRef fields[] = {LLVMConstInt(int32, SETL_ABI_VERSION, false), LLVMConstNull(int32),
                             add_anchor(llvm),
                             LLVMConstNull(LLVMArrayType2(LLVMInt8TypeInContext(context), between)),
                             next ? LLVMAddGlobal(llvm, int32, next)
                                  : LLVMConstNull(LLVMPointerTypeInContext(context, 0))};
    LLVMValueRef empty = LLVMConstStructInContext(context, fields, COUNT_OF(fields), false);
    LLVMValueRef map = LLVMAddGlobal(llvm, LLVMTypeOf(empty), symbol);
    LLVMSetInitializer(map, empty);
    LLVMSetSection(map, CODE_MAP_SECTION);
    LLVMSetAlignment(map, _Alignof(SetlCodeMap));
    return map;
}
