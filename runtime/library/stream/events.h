/* Signals and timers as streams that deliver an empty line for each event. */
#ifndef SETL_LIBRARY_EVENTS_H
#define SETL_LIBRARY_EVENTS_H

#include "runtime/library/stream/stream.h"

/* Whether the program has a stream on the signal, and so has decided what it does. */
bool setl_signal_is_open(int signal);

/* Like read(2) into the room after the stream's unread input. */
ssize_t setl_events_read(Stream *stream);

/* For a new child: closes the timers, and parts the signal streams from the parent's. */
void setl_events_after_fork(void);

#endif
