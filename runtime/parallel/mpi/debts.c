#include "runtime/parallel/mpi/debts.h"

#include <string.h>

#include "runtime/parallel/settings.h"

typedef enum { CHUNK_NONE, CHUNK_WAITING, CHUNK_WITHDRAWN, CHUNK_RUNNING } ChunkState;

typedef struct {
    ChunkState state;
    uint64_t arrival;
    Header chunk;
} Debt;

static struct {
    size_t seats;
    uint64_t job;    /* 0 between jobs */
    bool is_unready; /* the child has yet to answer its brief */
    uint64_t arrivals;
    Debt owed[SETL_JOBS_MAX][QUEUE_LENGTH];
} debts;

void setl_debts_open(size_t seats)
{
    debts.seats = seats;
}

/* Of several, the one that came first. */
static Debt *find(size_t seat, ChunkState state)
{
    Debt *found = NULL;
    for (Debt *debt = debts.owed[seat]; debt < debts.owed[seat] + QUEUE_LENGTH; debt++)
        if (debt->state == state && (!found || debt->arrival < found->arrival))
            found = debt;
    return found;
}

static void move(const Header *header, ChunkState from, ChunkState to)
{
    Debt *queue = debts.owed[header->seat];
    for (Debt *debt = queue; debt < queue + QUEUE_LENGTH; debt++)
        if (debt->state == from && debt->chunk.job == header->job &&
            debt->chunk.ticket == header->ticket)
            debt->state = to;
}

static void begin(uint64_t job)
{
    debts.job = job;
    debts.is_unready = job != 0;
    memset(debts.owed, 0, debts.seats * sizeof *debts.owed);
}

/* A chunk comes by another way than the end of its job, and so may yet come after it. */
static void take_on(const Header *chunk)
{
    Debt *debt = find(chunk->seat, CHUNK_NONE);
    if (debt && chunk->job == debts.job)
        *debt = (Debt){CHUNK_WAITING, ++debts.arrivals, *chunk};
}

void setl_debts_note(const Header *header)
{
    if (header->kind == MESSAGE_BRIEF || header->kind == MESSAGE_FINISH)
        begin(header->kind == MESSAGE_BRIEF ? header->job : 0);
    else if (header->kind == MESSAGE_READY && header->job == debts.job)
        debts.is_unready = false;
    else if (header->kind == MESSAGE_CHUNK)
        take_on(header);
    else if (header->kind == MESSAGE_WITHDRAWAL)
        move(header, CHUNK_WAITING, CHUNK_WITHDRAWN);
    else if (header->kind == MESSAGE_PARTIAL || header->kind == MESSAGE_FAILURE)
        move(header, CHUNK_RUNNING, CHUNK_NONE);
}

bool setl_debts_next_chunk(Header *chunk)
{
    for (size_t seat = 0; seat < debts.seats; seat++) {
        Debt *debt = find(seat, CHUNK_RUNNING) ? NULL : find(seat, CHUNK_WAITING);
        if (debt) {
            debt->state = CHUNK_RUNNING;
            *chunk = debt->chunk;
            return true;
        }
    }
    return false;
}

bool setl_debts_next_answer(Header *answer, bool is_gone)
{
    if (is_gone && debts.is_unready) {
        *answer = (Header){.kind = MESSAGE_READY, .job = debts.job, .first = debts.seats};
        debts.is_unready = false;
        return true;
    }
    for (size_t seat = 0; seat < debts.seats; seat++) {
        Debt *debt = find(seat, CHUNK_WITHDRAWN);
        if (debt || (is_gone && (debt = find(seat, CHUNK_RUNNING)))) {
            *answer = debt->chunk;
            answer->kind = MESSAGE_FAILURE;
            answer->fate = is_gone ? FATE_UNBORN : FATE_DISMISSED;
            debt->state = CHUNK_NONE;
            return true;
        }
    }
    return false;
}

static size_t busy_seats(void)
{
    size_t count = 0;
    for (size_t seat = 0; seat < debts.seats; seat++)
        count += find(seat, CHUNK_RUNNING) != NULL;
    return count;
}

bool setl_debts_are_none(void)
{
    return !debts.is_unready && !busy_seats();
}

bool setl_debts_fill_seats(void)
{
    return busy_seats() == debts.seats;
}
