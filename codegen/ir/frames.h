/* The frames that types allow for (runtime/set/frames.h), and the steps of IR_BITS. */
#ifndef SETL_IR_FRAMES_H
#define SETL_IR_FRAMES_H

#include "codegen/ir/types.h"
#include "runtime/set/frames.h"

/* The index of a BITS. */
typedef enum {
#define BIT_STEP(id) BITS_##id,
#include "codegen/ir/bit_steps.def"
#undef BIT_STEP
} BitStep;

/* The least frame that has a place for each of these members. Its size is 0 if there is none. */
SetFrame frame_for_members(const Type *member);

/* Are the values surely sets, and is there a frame for their members? */
bool type_has_frame(const Type *type);

/* Are they integers, or pairs of those, that have small bounds? */
bool type_is_near_origin(const Type *member);

bool frame_has_all(SetFrame frame, const Type *member);

/* Have all its places a bit in the wide masks that compiled code reads and makes? */
bool frame_is_inline(SetFrame frame);

#endif
