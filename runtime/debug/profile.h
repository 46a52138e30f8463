/* The sampling profiler. */
#ifndef SETL_PROFILE_H
#define SETL_PROFILE_H

#include <stdbool.h>

/* Call this before setl_main. However the program ends, its time, allocation and copies are then
 * reported on standard error, and folded stacks are written to `folded_path` unless that is NULL.
 * If it ends in `.svg` or `.html`, they are drawn as a flame graph. */
void setl_profile_start(const char *folded_path);

bool setl_profile_is_on(void);

/* If set, it ends the workers, which would else add to the tables while those are read. */
extern void (*setl_before_profile)(void);

/* In a new worker: adds its costs too, and takes SIGPROF for that. False if there is no profile. */
bool setl_profile_resume(void);

#endif
