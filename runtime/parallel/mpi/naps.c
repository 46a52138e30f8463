#include "runtime/parallel/mpi/naps.h"

enum {
    IDLE_SHARE = 8,
    SHORTEST_NAP = 10 * MICROSECOND,
    CHUNK_SHARE = 32, /* an answer may wait for this part of the time that it took */
    FOLLOWED_MAX = 16 /* with more chunks out, an answer is always near */
};

typedef struct {
    uint64_t ticket;
    int64_t due, work;
} Awaited;

static struct {
    Awaited chunks[FOLLOWED_MAX];
    size_t count;
    uint64_t job;
    bool is_open;   /* that job */
    bool is_unsure; /* more is owed than is listed */
} awaited;

static void cross_off(uint64_t ticket)
{
    for (size_t i = 0; i < awaited.count; i++)
        if (awaited.chunks[i].ticket == ticket)
            awaited.chunks[i] = awaited.chunks[--awaited.count];
}

void setl_naps_note(const Header *header, int64_t now)
{
    if (header->kind == MESSAGE_BRIEF || header->kind == MESSAGE_FINISH) {
        awaited.job = header->job;
        awaited.is_open = header->kind == MESSAGE_BRIEF;
        awaited.is_unsure = false;
        awaited.count = 0;
    } else if (header->kind == MESSAGE_CHUNK && awaited.count == FOLLOWED_MAX) {
        awaited.is_unsure = true;
    } else if (header->kind == MESSAGE_CHUNK) {
        awaited.chunks[awaited.count++] =
            (Awaited){header->ticket, now + header->work, header->work};
    } else if (header->job == awaited.job) {
        cross_off(header->ticket);
    }
}

static int64_t within(int64_t time, int64_t least, int64_t most)
{
    return time < least ? least : time > most ? most : time;
}

int64_t setl_nap_while_idle(int64_t idle_time)
{
    return within(idle_time / IDLE_SHARE, SHORTEST_NAP, LONGEST_NAP);
}

int64_t setl_nap_until_answers(int64_t now, int64_t idle_time)
{
    if (awaited.is_open && (awaited.is_unsure || !awaited.count))
        return setl_nap_while_idle(idle_time);
    int64_t nap = LONGEST_NAP;
    for (const Awaited *chunk = awaited.chunks; chunk < awaited.chunks + awaited.count; chunk++) {
        int64_t own = now < chunk->due ? (chunk->due - now) / 2 : (now - chunk->due) / 4;
        own = own > chunk->work / CHUNK_SHARE ? own : chunk->work / CHUNK_SHARE;
        nap = within(own, SHORTEST_NAP, nap);
    }
    return nap;
}
