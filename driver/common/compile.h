/* From a file to IR, as both commands do it. The compiler recurses as deeply as a program nests, so
 * call it inside setl_on_deep_stack. */
#ifndef SETL_DRIVER_COMPILE_H
#define SETL_DRIVER_COMPILE_H

#include "driver/common/options.h"

/* Adds the file at `path`, or standard input for "-", and gives its index. Fails in words. */
uint32_t load_source(Sources *sources, const char *path);
uint32_t load_descriptor(Sources *sources, int descriptor, const char *name);

/* All the bytes, undecoded. They are NULL, with errno set, if they cannot be read. */
Chars read_descriptor(Arena *arena, int descriptor);

/* Each prints its diagnostics on standard error, and gives NULL if any was an error. */
Program *compile_to_tree(Sources *sources, uint32_t index, const CompileOptions *options);
IrModule *compile_to_ir(Sources *sources, const Program *program, const CompileOptions *options);

/* Prints what codegen_build had to say. */
void report_on_passes(const Diagnostics *diagnostics, const CompileOptions *options);

#endif
