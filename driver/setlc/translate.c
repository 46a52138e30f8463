/* Runs the compiler on one source, as far as the product needs. */
#include "driver/setlc/translate.h"

#include <stdlib.h>
#include <string.h>

#include "codegen/codegen.h"
#include "codegen/llvm/object/pieces.h"
#include "driver/common/compile.h"
#include "driver/setlc/header.h"
#include "frontend/classic/classic.h"
#include "frontend/core/ast_print.h"

static bool draw(Sources *sources, uint32_t index, const CompileOptions *options, FILE *out)
{
    Diagnostics as_classic = {.sources = sources};
    if (options->frontend.dialect != DIALECT_STANDARD &&
        classic_draw(sources, index, &as_classic, out) && ftell(out) > 0)
        return true;
    if (compile_to_tree(sources, index, options))
        command_fail("%s has no iff statement to draw", sources->all.items[index]->name);
    return false;
}

static void write_code(const Options *options, const IrModule *module, FILE *out)
{
    const char *package = codegen_program(module)->package;
    Unit unit = {
        .tier = TIER_WHOLE,
        .defines_data = true,
        .defines_main = !package,
        .processor = options->processor,
        .prefix = package ? arena_format(options->arena, "setl.%s.", package) : "setl.",
        .tag = "",
    };
    UnitOutput output = options->product == PRODUCT_LLVM       ? OUTPUT_LLVM
                        : options->product == PRODUCT_ASSEMBLY ? OUTPUT_ASSEMBLY
                                                               : OUTPUT_OBJECT;
    LLVMMemoryBufferRef code = pieces_compile(module, &unit, output);
    fwrite(LLVMGetBufferStart(code), 1, LLVMGetBufferSize(code), out);
    LLVMDisposeMemoryBuffer(code);
}

static bool generate(const Options *options, const Program *program, FILE *out)
{
    bool has_body = program->main->linkage != LINK_IMPORTED;
    if (!has_body && options->product == PRODUCT_NOTHING)
        return true;
    if (!has_body)
        command_fail("package %s has no body to compile; to write its routines in C, start from "
                     "--emit=header",
                     program->package);
    CompileOptions compile = options->compile;
    compile.codegen.recoverable = program->package;
    const IrModule *module = compile_to_ir(program->sources, program, &compile);
    if (module && options->product == PRODUCT_IR)
        codegen_print(module, out);
    else if (module && options->product != PRODUCT_NOTHING)
        write_code(options, module, out);
    return module;
}

static bool write_product(const Options *options, Sources *sources, uint32_t index, FILE *out)
{
    if (options->product == PRODUCT_DOT)
        return draw(sources, index, &options->compile, out);
    const Program *program = compile_to_tree(sources, index, &options->compile);
    if (!program)
        return false;
    if (options->product == PRODUCT_AST)
        ast_print(program, out);
    else if (options->product != PRODUCT_HEADER)
        return generate(options, program, out);
    else if (!write_header(program, out))
        command_fail("%s is a program, and only a package in a file of its own has a header",
                     sources->all.items[index]->name);
    return true;
}

bool translate(const Options *options, const char *path, Translation *translation)
{
    Sources sources = {.arena = options->arena};
    uint32_t index = load_source(&sources, path);
    char *bytes;
    *translation = (Translation){0};
    FILE *out = open_memstream(&bytes, &translation->size);
    bool succeeded = out && write_product(options, &sources, index, out);
    if (!out || fclose(out) != 0)
        command_fail("out of memory");
    translation->bytes = arena_copy(options->arena, bytes, translation->size);
    free(bytes);
    FOR_EACH (source, sources.all)
        if (source->is_file)
            PUSH(options->arena, translation->files_read, source->name);
    return succeeded;
}
