/* The bar that shows how far the outermost long loop has come, on standard error. */
#ifndef SETL_PARALLEL_PROGRESS_H
#define SETL_PARALLEL_PROGRESS_H

#include "runtime/parallel/task.h"

/* An offer, by a loop that runs above `frame`. */
void setl_progress_note(SetlTask *task, SetlPace run, const void *frame);

/* The split that began at that offer has done so many rounds. */
void setl_progress_advance(SetlTask *task, SetlPace run, uint64_t rounds);

void setl_progress_end(const SetlTask *task, const void *frame);

/* Takes the bar off the terminal, until it is next drawn. */
void setl_progress_clear(void);

/* The same, if these bytes are going there. */
void setl_progress_before_output(int fd, const char *bytes, size_t length);

/* A fault is leaving the frames below this. */
void setl_progress_unwind(const void *frame);

/* In a forked child. */
void setl_progress_forget(void);

#endif
