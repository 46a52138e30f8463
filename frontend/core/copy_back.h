/* The limit on parameters that are copied back by a routine whose callers may not know it. */
#ifndef SETL_FRONTEND_CORE_COPY_BACK_H
#define SETL_FRONTEND_CORE_COPY_BACK_H

#include "frontend/core/ast.h"
#include "frontend/core/diagnostics.h"

/* Reports each such parameter that the routine's value has no bit for. False if there is one. */
bool check_copy_back(const Program *program, bool is_at_prompt, Diagnostics *diagnostics);

#endif
