/* Packages that a shared library supplies: `setl -l`. */
#ifndef SETL_LIBRARIES_H
#define SETL_LIBRARIES_H

#include "driver/setl/jit/imports.h"
#include "driver/setl/options/options.h"

/* Loads each library so that compiled code sees its symbols. Fails in words. */
void load_libraries(Arena *arena, const RunOptions *options);

#endif
