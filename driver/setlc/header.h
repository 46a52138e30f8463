/* The C header of a package. */
#ifndef SETLC_HEADER_H
#define SETLC_HEADER_H

#include "frontend/core/ast.h"

/* False if the module has nothing for C to call or to supply. */
bool write_header(const Program *program, FILE *out);

#endif
