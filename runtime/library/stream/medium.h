/* What streams need of the folders that are built on them: how a socket or a command is opened, and
 * what its close involves. */
#ifndef SETL_LIBRARY_MEDIUM_H
#define SETL_LIBRARY_MEDIUM_H

#include "runtime/library/stream/stream.h"

typedef struct {
    /* NULL on failure, which sets `last_error`. */
    Stream *(*open)(const char *who, Value name, ModeId mode);
    /* Closes a stream that has been flushed, by way of setl_stream_end. NULL if that is all. */
    void (*close)(Stream *stream, Closing closing);
} MediumOperations;

extern const MediumOperations setl_signal_medium, setl_timer_medium;          /* events.c */
extern const MediumOperations setl_internet_medium, setl_local_socket_medium; /* socket/ */
extern const MediumOperations setl_command_medium;                            /* system/ */

/* Closes the descriptor and removes the stream. */
void setl_stream_end(Stream *stream);

#endif
