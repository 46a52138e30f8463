/* Who else holds the stream to a child, and so when that child sees the end of its input.
 *
 * Every later child inherits the descriptor. One made by `fork` is a *sharer*: it is the same
 * program, and may go on using the stream after its parent has closed it. A command or a pump is a
 * *bystander*: it seldom knows of the descriptor, and may itself be waiting for the parent, which
 * is waiting in `close`. Shutting the socket down ends that deadlock, but cuts off everyone. So it
 * is done only if there are bystanders, and only once the sharers have let go. A pump is the same
 * program too, so it keeps the stream until it waits for something that could be the parent. */
#ifndef SETL_LIBRARY_SHARING_H
#define SETL_LIBRARY_SHARING_H

#include "runtime/library/stream/stream.h"

/* Each is called before such a child is started. */
void setl_sharer_starts(void);
void setl_bystander_starts(void);

/* In a bystander that is a copy of this program. */
void setl_sharing_leave_all(void);

/* Before the stream's descriptor is closed. `awaits` if this process will wait for the child. */
void setl_sharing_leave(Stream *stream, bool awaits);

#endif
