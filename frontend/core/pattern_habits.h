/* Warns of regular expressions that are written as for Perl, and mean something else here. */
#ifndef SETL_PATTERN_HABITS_H
#define SETL_PATTERN_HABITS_H

#include "frontend/core/ast.h"

void check_patterns(Program *program, Diagnostics *diagnostics);

#endif
