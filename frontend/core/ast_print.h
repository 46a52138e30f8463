/* Writes a resolved tree as indented text, for `--emit=ast` and for tests. */
#ifndef SETL_AST_PRINT_H
#define SETL_AST_PRINT_H

#include "frontend/core/ast.h"

void ast_print(const Program *program, FILE *out);

#endif
