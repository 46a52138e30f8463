/* Messages between relays. MPI counts in an `int`, so a body goes in pieces. */
#ifndef SETL_PARALLEL_MPI_POST_H
#define SETL_PARALLEL_MPI_POST_H

#include "runtime/parallel/message.h"

enum { USUAL_PIECE_BYTES = 1 << 30 };

/* All ranks must choose the same. */
void setl_post_start(size_t piece_bytes);

/* Borrows the message. */
void setl_post_send(Message *message, int rank);

/* Moves the sends on, and gives a message that has come, or NULL. */
Message *setl_post_receive(void);

/* Whether a body is on its way out, which moves only while that is being called. */
bool setl_post_is_hauling(void);

/* Throws away what comes, until every rank has called this and all that they sent has arrived. */
void setl_post_finish(void);

#endif
