/* A seat of the pool: its worker, and the chunks that it owes answers for. */
#ifndef SETL_PARALLEL_SEAT_H
#define SETL_PARALLEL_SEAT_H

#include "runtime/parallel/worker.h"

typedef struct {
    pid_t worker; /* 0 if there is none */
    pid_t corpse; /* one that has been killed, and not yet waited for */
    uint64_t first_job;
    Link link;
    Header chunks[QUEUE_LENGTH]; /* by claim; a `job` is 0 unless an answer is owed */
} Seat;

static inline void reap(Seat *seat, bool waits)
{
    if (seat->corpse && setl_worker_reap(seat->corpse, waits))
        seat->corpse = 0;
}

/* A place in the queue that is `taken`, or that is free; or else NULL. */
static inline Header *find_chunk(Seat *seat, bool taken)
{
    for (Header *chunk = seat->chunks; chunk < seat->chunks + QUEUE_LENGTH; chunk++)
        if ((chunk->job != 0) == taken)
            return chunk;
    return NULL;
}

static inline Header *chunk_of(Seat *seat, const Message *answer)
{
    Header *chunk = &seat->chunks[answer->header.claim % QUEUE_LENGTH];
    return chunk->job && chunk->claim == answer->header.claim ? chunk : NULL;
}

#endif
