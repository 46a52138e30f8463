/* A tray is memory that a process shares with its workers, for the bodies of large messages. One
 * end packs a parcel there and the other unpacks it from there, so only the header goes through the
 * socket. It has one writer, who clears it when nothing on it is wanted any more. */
#ifndef SETL_PARALLEL_TRAY_H
#define SETL_PARALLEL_TRAY_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t mapped;     /* in bytes */
    size_t room, used; /* in words */
    uint64_t job;      /* that they are for */
    uint64_t words[];
} Tray;

/* NULL if there is no room. Pages cost nothing until they are used. */
Tray *setl_tray_new(size_t bytes);

/* Clears a tray, which may be NULL, and has it take at most so many bytes from now on. */
void setl_tray_limit(Tray *tray, size_t bytes);

/* Clears it, unless it is for this job already. Both accept NULL, and the first gives the tray. */
Tray *setl_tray_for(Tray *tray, uint64_t job);

/* Gives its pages back to the system. It may be called from a signal's handler. */
void setl_tray_shrink(Tray *tray);

#endif
