/* Hands out the chunks of one job on demand, to workers here and on other ranks, and gives back
 * their partials in order.
 *
 * A round that the serial loop would never reach must run where it can be killed. So this process
 * runs no chunk, unless it *takes part*: then it works from the front of the rounds, and the
 * workers from the back, until they meet. Its own results need not travel, one worker fewer must be
 * briefed, and it never waits for one to wake. Each has a second chunk waiting, since it is served
 * seldom. */
#ifndef SETL_PARALLEL_CREW_H
#define SETL_PARALLEL_CREW_H

#include "runtime/parallel/job.h"
#include "runtime/parallel/ledger.h"
#include "runtime/parallel/pool.h"

enum { FEW_ROUNDS_PER_HAND = 8 };

typedef struct {
    const Job *job;
    Ledger ledger;
    double pace;        /* nanoseconds a round, of late */
    double round_bytes; /* likewise, of its partial */
    int64_t began;      /* by the wall clock */
    size_t most_stored;
    unsigned seats, seats_taken; /* on this machine */
    unsigned far_hands, far_hands_ready;
    unsigned running, losses;
    bool is_ahead; /* of this process, which is still in a round of the serial loop */
    bool takes_part;
    double own_time; /* that a chunk of this process may take, lest the queues run dry */
    Hand *idle;
    size_t idle_count;
    Fate failure; /* of the last piece that failed */
    uint64_t rounds_done, chunks, far_chunks, bytes;
} Crew;

/* For the rounds from `first` to `end`, over up to `seats` workers here. */
void setl_crew_begin(Crew *crew, const Job *job, uint64_t first, uint64_t end, double pace,
                     unsigned seats, Stay stay);

/* Has this process take one of those seats. No chunk may have been handed out. */
void setl_crew_take_part(Crew *crew);

/* If it does: serves the others, and gives how many of the next rounds it is to run now, perhaps
 * none. The second function is told how many it did. */
uint64_t setl_crew_own_rounds(Crew *crew);
void setl_crew_note_own(Crew *crew, const Header *chunk);

/* Brings in the other ranks, if they can be briefed within `budget` nanoseconds. */
bool setl_crew_call_ranks(Crew *crew, int64_t budget);

static inline unsigned setl_crew_size(const Crew *crew)
{
    return crew->seats + crew->takes_part + crew->far_hands;
}

/* Whether no partial can follow those that have been given. */
bool setl_crew_is_spent(const Crew *crew);

/* Takes the answers that have come, and hands out more. If it `waits` and there are none, it
 * returns after a signal or some milliseconds. It allocates nothing from the collector. */
void setl_crew_serve(Crew *crew, bool waits);

/* The next MESSAGE_PARTIAL, or NULL if it has not come after a signal, another message or some
 * milliseconds. */
Message *setl_crew_next(Crew *crew);

void setl_crew_end(Crew *crew);

#endif
