/* What the passes that move slices share. */
#ifndef SETL_JOINS_H
#define SETL_JOINS_H

#include "codegen/opt/passes.h"

/* Of a tuple, or of a string by indices: a bound that is a string would be a pattern. */
bool is_slice_by_index(const Inst *inst);

/* The slice becomes its check, which gives the last index. */
void leave_only_check(Inst *slice);

/* What a slice, or its check, is taken of, once that is known not to be om. */
Use source_of(const Inst *slice);

/* Can it move down to a user with these operands? Other slices among those are no obstacle. */
bool can_wait_for(const Inst *slice, const Inst *user, const Use *operands, size_t count);

/* part_equality.c: false unless it is a test for equality that can do without a slice. */
bool compare_parts(Inst *test, const uint32_t *use_counts);

/* Would it have to copy a container, if that were needed later? */
bool may_update_container(const Inst *inst);

/* Does it keep no hold on a slice that is this operand? */
bool can_look_at_slice(const Inst *user, size_t index);

/* With nothing between but the slice that is the user's other operand. */
bool is_just_before(const Inst *slice, const Inst *user);

#endif
