/* The routines that a program expects of shared libraries. */
#ifndef SETL_IMPORTS_H
#define SETL_IMPORTS_H

#include "frontend/core/ast.h"

/* Whether the loaded libraries supply all that the program's packages import; if not, says so. */
bool imports_are_supplied(const Program *program);

#endif
