/* What the passes that move slices share. */
#ifndef SETL_JOINS_H
#define SETL_JOINS_H

#include "codegen/opt/passes.h"

/* Of a tuple, or of a string by indices: a bound that is a string would be a pattern. */
bool is_slice_by_index(const Inst *inst);

/* The slice becomes its check, which gives the last index. */
void leave_only_check(Inst *slice);

/* Would it have to copy a container, if that were needed later? */
bool may_update_container(const Inst *inst);

/* Does it keep no hold on a slice that is this operand? */
bool can_look_at_slice(const Inst *user, size_t index);

/* With nothing between but the slice that is the user's other operand. */
bool is_just_before(const Inst *slice, const Inst *user);

#endif
