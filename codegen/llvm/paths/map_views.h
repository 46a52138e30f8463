/* The views of maps in generated code. map_view_plan.h says what they are. */
#ifndef SETL_MAP_VIEWS_H
#define SETL_MAP_VIEWS_H

#include "codegen/llvm/paths/map_view_plan.h"

/* At the start of a function's code. */
void begin_map_views(Lowering *lw);

/* Before each instruction. */
void tend_map_views(Lowering *lw, const Inst *inst);

/* At the end of each path, and with no `path` after the call to the runtime. */
void renew_map_view(const Path *p, const FastPath *path, LLVMValueRef result);

/* NULL unless the path's access goes through one. */
const PlannedView *view_of_access(const Path *p);

/* Is a key that an open view lacks as rare as a miss? */
bool expects_key(const Path *p);

LLVMValueRef view_is_open(const Path *p);

/* Before an update that goes round the view. */
void forsake_view(Lowering *lw, const PlannedView *view);

/* For a search that the view is of no help to. The table may become direct. */
void count_search(Path *p);

/* The slot for a key that has been gathered or guarded. It goes to `outside` if the view has none.
 * An update misses unless the map is ready. */
LLVMValueRef slot_in_view(Path *p, const Key *key, bool will_update, LLVMBasicBlockRef outside);

#endif
