/* What the scheduler of split loops needs to hear of from the rooms below it. Each is NULL until it
 * has started, so a program without such loops links none of it. */
#ifndef SETL_CORE_OBSERVERS_H
#define SETL_CORE_OBSERVERS_H

#include <stddef.h>

/* A fault, or `stop`, is about to leave the frames below this one. */
extern void (*setl_on_unwinding)(const void *frame);

/* The runtime is about to write these bytes. */
extern void (*setl_before_output)(int fd, const char *bytes, size_t length);

/* The program is about to open a stream on this signal. */
extern void (*setl_before_signal_stream)(int signal);

#endif
