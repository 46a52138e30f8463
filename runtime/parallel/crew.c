#include "runtime/parallel/crew.h"

#include <math.h>
#include <stdlib.h>

#include "runtime/core/machine.h"
#include "runtime/core/memory.h"
#include "runtime/parallel/heartbeat.h"
#include "runtime/parallel/ranks.h"
#include "runtime/parallel/settings.h"
#include "runtime/parallel/worker.h"

/* How long a chunk should take: long enough that asking for it is cheap, and on a large cluster
 * that rank 0 keeps up. Towards the end chunks shrink, so that all finish together. */
typedef struct {
    double shortest, longest, longest_per_hand;
    double bytes; /* of its partial, at most */
} ChunkSizes;

static const ChunkSizes near_chunks = {200.0 * MICROSECOND, 20.0 * MILLISECOND, 200.0 * MICROSECOND,
                                       MEBIBYTE / 4.0};
static const ChunkSizes queued_chunks = {60.0 * MICROSECOND, 4.0 * MILLISECOND, 0, MEBIBYTE};
static const ChunkSizes far_chunks = {2.0 * MILLISECOND, 100.0 * MILLISECOND, 500.0 * MICROSECOND,
                                      2.0 * MEBIBYTE};
static const ChunkSizes watched_chunks = {150.0 * MICROSECOND, 20.0 * MILLISECOND, 0,
                                          2.0 * MEBIBYTE};

enum {
    STORED_BYTES_PER_HAND = 16 * MEBIBYTE,
    STORED_SHARE = 8,   /* of the memory that is left */
    SEARCH_SHARE = 16,  /* a search's chunk is at most this part of the time that it has taken */
    WORK_PER_FORK = 3,  /* a new worker must be able to expect so many times its fork's cost */
    OWN_SHARE = 24,     /* this process's chunk is at most this part of the loop */
    UNREADY_SHARE = 4,  /* and of the time that the ranks have taken to get ready */
    LOSSES_PER_HAND = 4 /* before the job is given up */
};

void setl_crew_begin(Crew *crew, const Job *job, uint64_t first, uint64_t end, double pace,
                     unsigned seats, Stay stay)
{
    *crew = (Crew){.job = job,
                   .ledger = setl_ledger_open(first, end),
                   .pace = pace,
                   .began = setl_wall_time(),
                   .idle = calloc(seats + QUEUE_LENGTH * setl_ranks_cores(), sizeof(Hand))};
    crew->seats = crew->idle ? setl_pool_begin(job, seats, stay) : 0;
    crew->most_stored = (size_t)fmin((double)setl_memory_left() / STORED_SHARE,
                                     (double)STORED_BYTES_PER_HAND * (seats + setl_ranks_cores()));
}

void setl_crew_take_part(Crew *crew)
{
    crew->takes_part = true;
    crew->own_time = fmax((double)setl_ledger_left(&crew->ledger) * crew->pace / OWN_SHARE,
                          queued_chunks.shortest);
    crew->seats_taken = --crew->seats;
    if (!setl_worker_jobs())
        setl_pool_take_last_seat();
}

bool setl_crew_call_ranks(Crew *crew, int64_t budget)
{
    uint64_t bytes = crew->idle ? setl_ranks_begin(crew->job, budget) : 0;
    crew->bytes += bytes;
    crew->far_hands = bytes ? setl_ranks_cores() : 0;
    return bytes;
}

static double elapsed(const Crew *crew)
{
    return (double)(setl_wall_time() - crew->began);
}

static uint64_t chunk_rounds(const Crew *crew, Hand hand, uint64_t left)
{
    if (setl_parallel.forcing)
        return 1 + crew->chunks % 3 + crew->rounds_done / 8;
    const ChunkSizes *sizes = crew->takes_part ? (hand.rank ? &watched_chunks : &queued_chunks)
                                               : (hand.rank ? &far_chunks : &near_chunks);
    double hands = setl_crew_size(crew), even_share = (double)left / hands;
    double time =
        fmin(even_share * crew->pace / 2, fmax(sizes->longest, sizes->longest_per_hand * hands));
    if (crew->job->task->flags & TASK_MAY_LEAVE)
        time = fmin(time, elapsed(crew) / SEARCH_SHARE);
    double rounds = fmax(time, sizes->shortest) / crew->pace;
    /* With the last few, there is nothing to be balanced. */
    if (rounds > even_share && (double)left * crew->pace > sizes->shortest / 2)
        rounds = ceil(even_share);
    return (uint64_t)fmax(1, fmin(fmin(rounds, (double)left), sizes->bytes / crew->round_bytes));
}

/* Of a few rounds, the last are often by far the longest, so every other hand begins with those. */
static bool begins_at_back(const Crew *crew, uint64_t left)
{
    unsigned hands = setl_crew_size(crew);
    return crew->chunks < hands && crew->chunks % 2 &&
           left < (uint64_t)FEW_ROUNDS_PER_HAND * hands &&
           !(crew->job->task->flags & TASK_MAY_LEAVE);
}

/* It is not known which round this process is in, so those ahead of it start from the end too. */
static Piece *take_piece(Crew *crew, Hand hand, uint64_t left)
{
    if (crew->takes_part)
        return setl_ledger_take_last(&crew->ledger, chunk_rounds(crew, hand, left));
    if (!crew->is_ahead && !begins_at_back(crew, left))
        return setl_ledger_take(&crew->ledger, chunk_rounds(crew, hand, left));
    return crew->job->task->flags & TASK_MAY_LEAVE ? setl_ledger_take(&crew->ledger, 1)
                                                   : setl_ledger_take_last(&crew->ledger, 1);
}

static void assign(Crew *crew, Hand hand, uint64_t left)
{
    Piece *piece = take_piece(crew, hand, left);
    Header chunk = {.kind = MESSAGE_CHUNK,
                    .rank = hand.rank,
                    .seat = hand.seat,
                    .job = crew->job->number,
                    .ticket = (uintptr_t)piece,
                    .first = piece->first,
                    .is_eager = crew->takes_part && !hand.rank,
                    .count = piece->count,
                    .work = (int64_t)fmin((double)piece->count * crew->pace, 1e3 * SECOND)};
    crew->running++;
    crew->chunks++;
    crew->far_chunks += hand.rank != 0;
    piece->hand = hand;
    if (hand.rank)
        setl_link_tell(setl_ranks_link(), chunk);
    else
        setl_pool_assign(chunk);
}

/* Forks come one after another, so a short loop on many cores does better with few. But a pool that
 * stays grows by one with each job. */
static bool is_worth_a_seat(const Crew *crew, uint64_t left)
{
    unsigned taken = crew->seats_taken;
    if (taken + crew->is_ahead >= crew->seats)
        return false;
    if (taken < 2 || setl_parallel.forcing || setl_pool_has_worker(taken))
        return true;
    if (crew->chunks == taken && setl_pool_holdings() && setl_pool_was_briefed(taken - 1))
        return true;
    double expected = fmax((double)left * crew->pace, elapsed(crew)) / taken;
    return expected > WORK_PER_FORK * (double)setl_pool_costs().fork_time;
}

/* When splitting is forced the ranks are waited for, so that even the shortest loop tests them. */
static bool waits_for_ranks(const Crew *crew)
{
    return setl_parallel.forcing && crew->far_hands_ready < crew->far_hands;
}

static bool may_hand_out(const Crew *crew)
{
    const Ledger *ledger = &crew->ledger;
    if (waits_for_ranks(crew))
        return false;
    if (crew->is_ahead || crew->takes_part)
        return ledger->stored < crew->most_stored / 2;
    return ledger->stored < crew->most_stored || ledger->waiting == ledger->front;
}

static void fill_queues(Crew *crew)
{
    for (unsigned turn = 0; turn < QUEUE_LENGTH * crew->seats && may_hand_out(crew); turn++) {
        uint64_t left = setl_ledger_left(&crew->ledger);
        if (left > 1 && setl_pool_has_room(turn % crew->seats))
            assign(crew, (Hand){0, turn % crew->seats}, left - 1);
    }
}

/* Those that this process would have done before another rank could answer. */
static uint64_t rounds_kept(const Crew *crew)
{
    if (!crew->takes_part)
        return 0;
    return setl_parallel.forcing ? 1 : 1 + (uint64_t)(queued_chunks.shortest / crew->pace);
}

static uint64_t rounds_to_give(const Crew *crew)
{
    uint64_t left = setl_ledger_left(&crew->ledger);
    return left > rounds_kept(crew) ? left : 0;
}

static void hand_out(Crew *crew)
{
    if (crew->takes_part)
        fill_queues(crew);
    for (uint64_t left; (left = rounds_to_give(crew)) && may_hand_out(crew);) {
        if (crew->idle_count)
            assign(crew, crew->idle[--crew->idle_count], left);
        else if (is_worth_a_seat(crew, left))
            assign(crew, (Hand){0, crew->seats_taken++}, left);
        else
            break;
    }
}

/* It rises at once, and falls by halves. */
static double blend(double estimate, double latest)
{
    return fmax(latest, (estimate + latest) / 2);
}

static void note_rounds(Crew *crew, const Header *chunk)
{
    if (chunk->count)
        crew->pace = blend(crew->pace, (double)(chunk->work + 1) / (double)chunk->count);
    crew->rounds_done += chunk->count;
}

static void take_partial(Crew *crew, Piece *piece, Message *partial)
{
    double rounds = (double)partial->header.count;
    if (rounds > 0)
        crew->round_bytes = blend(crew->round_bytes, (double)partial->header.length / rounds);
    note_rounds(crew, &partial->header);
    crew->bytes += partial->header.length;
    setl_ledger_finish(&crew->ledger, piece, partial);
}

/* A piece that kills two workers is left to the serial loop, like one that faults. */
static void take_failure(Crew *crew, Piece *piece, Fate fate)
{
    bool is_blameless =
        fate == FATE_DISMISSED || fate == FATE_UNBORN || (fate == FATE_KILLED && !piece->was_lost);
    piece->was_lost |= fate == FATE_KILLED;
    if (is_blameless && crew->losses++ < LOSSES_PER_HAND * setl_crew_size(crew)) {
        setl_ledger_put_back(&crew->ledger, piece);
    } else {
        crew->failure = fate;
        setl_ledger_fail(&crew->ledger, piece);
    }
}

static void take_answer(Crew *crew, Message *answer)
{
    const Header *header = &answer->header;
    Piece *piece = (Piece *)header->ticket;
    crew->running--;
    if (piece->state == PIECE_RUNNING && header->kind == MESSAGE_PARTIAL)
        take_partial(crew, piece, answer);
    else if (piece->state == PIECE_RUNNING)
        take_failure(crew, piece, header->fate);
    if (header->fate == FATE_UNBORN && !header->rank)
        crew->seats = crew->seats_taken = crew->takes_part ? 0 : crew->seats_taken;
    else if (header->fate != FATE_UNBORN && (header->rank || !crew->takes_part))
        crew->idle[crew->idle_count++] = (Hand){header->rank, header->seat};
}

static void take_ready(Crew *crew, const Header *ready)
{
    for (uint32_t turn = 0; turn < ready->count * (crew->takes_part ? QUEUE_LENGTH : 1); turn++)
        crew->idle[crew->idle_count++] = (Hand){ready->rank, turn % ready->count};
    crew->far_hands_ready += ready->first;
}

static void take_message(Crew *crew, Message *message)
{
    const Header *header = &message->header;
    if (header->kind == MESSAGE_READY && header->fate == FATE_NO_ROOM)
        setl_ranks_start_afresh();
    if (header->job == crew->job->number && header->kind == MESSAGE_READY)
        take_ready(crew, header);
    else if (header->job == crew->job->number)
        take_answer(crew, message);
    setl_message_release(message);
}

bool setl_crew_is_spent(const Crew *crew)
{
    const Piece *front = crew->ledger.front;
    if (!front || front->first >= crew->ledger.end || (crew->far_hands && !setl_ranks_link()))
        return true;
    bool has_hands = crew->takes_part || crew->running || crew->idle_count ||
                     crew->seats_taken < crew->seats || crew->far_hands_ready < crew->far_hands;
    return front->state != PIECE_DONE && !has_hands;
}

static bool looks_for_news(const Crew *crew)
{
    if (!crew->takes_part || !crew->far_hands)
        return false;
    return rounds_to_give(crew) || crew->ledger.front->state != PIECE_WAITING ||
           waits_for_ranks(crew);
}

/* A chunk that is handed out in one look leaves with the next. */
static void serve_ranks(Crew *crew, bool waits)
{
    for (uint64_t sent = UINT64_MAX; sent != crew->far_chunks; waits = false) {
        sent = crew->far_chunks;
        setl_ranks_look(waits);
        for (Message *message; (message = setl_ranks_news());)
            take_message(crew, message);
        hand_out(crew);
    }
}

void setl_crew_serve(Crew *crew, bool waits)
{
    hand_out(crew);
    if (looks_for_news(crew)) {
        const Piece *front = crew->ledger.front;
        bool waits_here = front->state == PIECE_RUNNING && !front->hand.rank;
        serve_ranks(crew, waits && !waits_here);
        waits &= waits_here;
    }
    for (Message *message; (message = setl_pool_await(setl_ranks_link(), waits)); waits = false) {
        take_message(crew, message);
        hand_out(crew);
    }
}

static double own_time(const Crew *crew)
{
    if (crew->far_hands_ready == crew->far_hands)
        return crew->own_time;
    return fmin(crew->own_time, fmax(elapsed(crew) / UNREADY_SHARE, queued_chunks.shortest));
}

static bool is_queued_far(const Piece *front)
{
    for (const Piece *piece = front->next; piece && front->hand.rank; piece = piece->next)
        if (piece->state == PIECE_RUNNING && piece->hand.rank == front->hand.rank &&
            piece->hand.seat == front->hand.seat)
            return true;
    return false;
}

/* Another rank is not waited for: if it has begun the chunk after all, that is only done twice. */
static void take_back_front(Crew *crew)
{
    Piece *front = crew->ledger.front;
    if (is_queued_far(front)) {
        setl_link_tell(setl_ranks_link(), (Header){.kind = MESSAGE_WITHDRAWAL,
                                                   .rank = front->hand.rank,
                                                   .seat = front->hand.seat,
                                                   .job = crew->job->number,
                                                   .ticket = (uintptr_t)front});
        setl_ledger_disown_front(&crew->ledger);
    } else if (setl_pool_withdraw((uintptr_t)front)) {
        crew->running--;
        setl_ledger_put_back(&crew->ledger, front);
    }
}

/* A chunk that has not been begun may be waiting behind one that never ends. */
uint64_t setl_crew_own_rounds(Crew *crew)
{
    if (!crew->takes_part)
        return 0;
    setl_crew_serve(crew, false);
    if (crew->ledger.front->state == PIECE_RUNNING && !setl_crew_is_spent(crew))
        take_back_front(crew);
    const Piece *front = crew->ledger.front;
    if (setl_crew_is_spent(crew) || front->state != PIECE_WAITING || waits_for_ranks(crew))
        return 0;
    uint64_t rounds = chunk_rounds(crew, (Hand){0}, setl_ledger_left(&crew->ledger));
    return (uint64_t)fmin(fmin((double)rounds, (double)front->count),
                          ceil(own_time(crew) / crew->pace));
}

void setl_crew_note_own(Crew *crew, const Header *chunk)
{
    crew->chunks++;
    note_rounds(crew, chunk);
    setl_ledger_skip_to(&crew->ledger, chunk->first + chunk->count);
}

/* Hands that wait are served before any merging, however many partials are ready for it. */
Message *setl_crew_next(Crew *crew)
{
    const Piece *front = crew->ledger.front;
    if (front->state != PIECE_DONE || !crew->takes_part)
        setl_crew_serve(crew, front->state != PIECE_DONE);
    return front->state == PIECE_DONE ? setl_ledger_pop(&crew->ledger) : NULL;
}

void setl_crew_end(Crew *crew)
{
    setl_pool_finish();
    if (crew->far_hands && setl_ranks_link())
        setl_ranks_finish(crew->job);
    setl_ledger_close(&crew->ledger);
    free(crew->idle);
    crew->idle = NULL;
}
