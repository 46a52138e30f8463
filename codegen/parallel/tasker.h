/* What the files that write a task share. */
#ifndef SETL_PARALLEL_TASKER_H
#define SETL_PARALLEL_TASKER_H

#include "codegen/parallel/outline.h"

typedef struct {
    Outline *outline;
    const Slices *slices;
    Assembler a;
    Block *start; /* has what the task is given, and stays open to the last */
    Inst *first, *count, *captured;
    InstList given; /* for each capture */
    Inst *last, *extent, *elements, *keys;
    Inst **copies;       /* by place */
    uint32_t *variables; /* by place, of phis */
    Inst **row_keys;     /* by carried value */
    Block **blocks;
    uint32_t log, round;      /* variables */
    uint32_t first_contender; /* a variable for each event: the latest that it has noted */
    Block *finish, *recall, *leave;
    bool is_light;
} Tasker;

static inline IrModule *module_of(const Tasker *t)
{
    return t->slices->survey->module;
}

/* task_state.c: the task's own version of a value of the loop, or of one that it is given. */
Inst *task_copy_of(Tasker *t, Inst *value);

/* Takes the parameters, starts what is carried, and jumps to the copy of the header. */
void begin_task(Tasker *t);

/* Fetches the round's rows whose keys follow from `source`. */
void fetch_rows(Tasker *t, const Inst *source);

/* Goes on in `block`, where a chunk has ended. */
void keep_caches(Tasker *t, Block *block);

#endif
