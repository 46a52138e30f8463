/* What the targets for the compiler share. Any text may be refused, but only with an error that can
 * be printed; and what is accepted must become IR that passes the verifier after every pass. */
#ifndef SETL_FUZZ_COMPILE_H
#define SETL_FUZZ_COMPILE_H

#include <stdlib.h>

#include "codegen/codegen.h"
#include "frontend/core/ast_print.h"
#include "frontend/frontend.h"

/* Restricted and with no include folder, so that an input can read no file. */
static inline FrontendOptions fuzz_options(Dialect dialect)
{
    return (FrontendOptions){.dialect = dialect, .restricted = true};
}

static inline FILE *fuzz_sink(void)
{
    static FILE *sink;
    if (!sink)
        sink = fopen("/dev/null", "we");
    return sink;
}

static inline void fuzz_compile(const uint8_t *data, size_t size, Dialect dialect)
{
    Sources sources = {.arena = arena_new()};
    Diagnostics diagnostics = {.sources = &sources};
    FrontendOptions options = fuzz_options(dialect);
    uint32_t index = source_add(&sources, "input.setl", (const char *)data, size);
    const Program *program = frontend_compile(&sources, index, &options, &diagnostics);
    if (!program != (diagnostics.error_count > 0))
        abort();
    if (program) {
        ast_print(program, fuzz_sink());
        CodegenOptions codegen = {
            .optimise = true, .verify = true, .explain = true, .recoverable = program->package};
        if (program->main->linkage != LINK_IMPORTED) {
            codegen_variable_types(program, &codegen);
            codegen_build(program, &codegen, &diagnostics);
        }
    }
    diagnostics_print(&diagnostics, fuzz_sink(), true);
    arena_free(sources.arena);
}

#endif
