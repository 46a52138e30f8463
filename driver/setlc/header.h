/* The C header of a package. */
#ifndef SETLC_HEADER_H
#define SETLC_HEADER_H

#include "frontend/ast.h"

void write_header(const Program *package, FILE *out);

#endif
