/* What --explain says of splitting. */
#ifndef SETL_PARALLEL_REMARKS_H
#define SETL_PARALLEL_REMARKS_H

#include "codegen/parallel/series.h"

/* `series` is NULL unless the loop is its model. */
void remark_on_split(const Slices *s, const Series *series);
void remark_on_refusal(const Slices *s, const Series *series);

void remark_on_unknown_rounds(const NaturalLoop *loop);
void remark_on_loop(const NaturalLoop *loop, const char *reason);

/* Of a loop that was unrolled: its call takes what comes from an earlier one; it has no model. */
void remark_on_chain(const Inst *call, const Variable *needed);
void remark_on_uncut(const Series *series, const Inst *obstacle);

#endif
