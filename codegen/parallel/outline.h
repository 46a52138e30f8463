/* The two functions that are made for a loop that can be split; runtime/parallel/task.h has their
 * protocol. A partial has a tuple of the events with their inputs, which keeps a raw layout if they
 * are all of one kind; then each total; then the rounds done. */
#ifndef SETL_PARALLEL_OUTLINE_H
#define SETL_PARALLEL_OUTLINE_H

#include "codegen/parallel/assembler.h"
#include "codegen/parallel/slices.h"

/* What the task is given, through a slot of its own. */
typedef struct {
    Inst *value;     /* as the serial loop has it at the head of a round */
    Listing listing; /* unless it is LIST_NOTHING: this part of the rest of the walk instead */
    uint32_t slot;
} Capture;

typedef struct {
    const Slices *slices;
    uint32_t number; /* among the module's tasks */
    LIST(Capture) captures;
    uint32_t event_count; /* with one for each CARRIED_ROWS, after the others */
    Function *merger;
    InstList arguments; /* of that, after the rounds that are left */
    InstList results;   /* the phis that its results are for, after a first of om */
} Outline;

/* task.c: the function that runs a range of rounds. Light ones are never recalled. */
Function *outline_task(Outline *outline, bool is_light);

/* merger.c: the function that has the rest of a loop split, and brings its state up to date. */
void outline_merger(Outline *outline);

/* Calls that, and follows the call with its RESULTs. */
Inst *put_merging(Assembler *a, const Outline *outline, Inst *left, InstList arguments);

/* One event needs no number, unless it has no inputs. */
static inline bool numbers_events(const Outline *outline)
{
    const Slices *s = outline->slices;
    return outline->event_count > 1 || (s->events.count && !s->events.items[0].inputs.count);
}

#endif
