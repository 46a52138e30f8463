/* The C functions through which C, C++ and Python call a package's public routines. */
#ifndef SETL_C_FUNCTIONS_H
#define SETL_C_FUNCTIONS_H

#include "frontend/core/ast.h"

struct Lowering;

/* `<package>_<routine>`, and an underscore if the C library or the runtime could own that name.
 * NULL if C could not pass the routine's parameters. */
const char *c_function_name(Arena *arena, const Package *package, const Routine *routine);

/* Adds them to the module that defines the package's SetlRoutines. */
void c_functions_define(struct Lowering *lw);

#endif
