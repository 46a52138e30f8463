/* Signals and timers as streams that deliver an empty line for each event. */
#ifndef SETL_LIBRARY_EVENTS_H
#define SETL_LIBRARY_EVENTS_H

#include "runtime/library/stream/stream.h"

/* In any letter case, with or without SIG. 0 if there is no such signal. */
int setl_signal_named(const char *name);

/* Whether the program has a stream on the signal, and so has decided what it does. */
bool setl_signal_is_open(int signal);

Stream *setl_signal_open(const char *who, Value name, ModeId mode);
void setl_signal_forget(Stream *stream);

/* Whether a tuple names a timer rather than an address. */
bool setl_names_timer(Value tuple);

/* The name spelled out in full, [first, period]. */
Value setl_timer_name(const char *who, Value name);
Stream *setl_timer_open(const char *who, Value name);

/* Like read(2) into the room after the stream's unread input. */
ssize_t setl_events_read(Stream *stream);

/* For a new child: closes the timers, and parts the signal streams from the parent's. */
void setl_events_after_fork(void);

#endif
