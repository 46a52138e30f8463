/* What --explain says of splitting. */
#ifndef SETL_PARALLEL_REMARKS_H
#define SETL_PARALLEL_REMARKS_H

#include "codegen/parallel/slices.h"

void remark_on_split(const Slices *s);
void remark_on_refusal(const Slices *s);
void remark_on_unknown_rounds(const NaturalLoop *loop);

#endif
