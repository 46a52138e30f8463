/* Packages that a shared library supplies: `setl -l`. */
#ifndef SETL_LIBRARIES_H
#define SETL_LIBRARIES_H

#include "driver/setl/options.h"

/* Loads each library so that compiled code sees its symbols. Fails in words. */
void load_libraries(Arena *arena, const RunOptions *options);

/* Whether the loaded libraries supply all that the program's packages import; if not, says so. */
bool imports_are_supplied(const Program *program);

#endif
