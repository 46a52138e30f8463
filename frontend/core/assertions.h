/* Has each failed `assert` show the values that made it fail. */
#ifndef SETL_ASSERTIONS_H
#define SETL_ASSERTIONS_H

#include "frontend/core/ast.h"

/* BI_ASSERT only reports a failure, so a program's tree is complete only after this. */
void spell_out_assertions(Program *program);

#endif
