/* Runs the frontend and the code generator's passes, and reports what they say. */
#include "driver/common/compile.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* Reads with no buffer of stdio's, since the program may go on to read the same descriptor. */
Chars read_descriptor(Arena *arena, int descriptor)
{
    enum { CHUNK = 1 << 16 };
    size_t length = 0, capacity = CHUNK;
    char *text = arena_allocate(arena, capacity);
    while (length < LARGEST_SOURCE) {
        if (length == capacity) {
            capacity *= 2;
            text = memcpy(arena_allocate(arena, capacity), text, length);
        }
        ssize_t count = read(descriptor, text + length, capacity - length);
        if (count == 0)
            return (Chars){text, length};
        if (count > 0)
            length += count;
        else if (errno != EINTR)
            return (Chars){0};
    }
    errno = EFBIG;
    return (Chars){0};
}

uint32_t load_descriptor(Sources *sources, int descriptor, const char *name)
{
    Chars text = read_descriptor(sources->arena, descriptor);
    if (!text.bytes)
        command_fail("cannot read %s: %s", name, strerror(errno));
    return source_add(sources, name, text.bytes, text.length);
}

uint32_t load_source(Sources *sources, const char *path)
{
    if (strcmp(path, "-") == 0)
        return load_descriptor(sources, STDIN_FILENO, "<stdin>");
    uint32_t index;
    if (source_load(sources, path, &index))
        return index;
    if (errno == ENOENT)
        command_fail("%s: no such file", path);
    command_fail("cannot read %s: %s", path, strerror(errno));
}

Program *compile_to_tree(Sources *sources, uint32_t index, const CompileOptions *options)
{
    Diagnostics diagnostics = {.sources = sources};
    Program *program = frontend_compile(sources, index, &options->frontend, &diagnostics);
    diagnostics_print(&diagnostics, stderr, options->warnings);
    return program;
}

void report_on_passes(const Diagnostics *diagnostics, const CompileOptions *options)
{
    diagnostics_print(diagnostics, stderr, options->warnings);
    if (options->codegen.explain && ferror(stderr))
        command_fail("cannot write the explanation to standard error");
}

IrModule *compile_to_ir(Sources *sources, const Program *program, const CompileOptions *options)
{
    Diagnostics diagnostics = {.sources = sources};
    IrModule *module = codegen_build(program, &options->codegen, &diagnostics);
    report_on_passes(&diagnostics, options);
    return diagnostics.error_count ? NULL : module;
}
