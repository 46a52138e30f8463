/* The queues that a rank's relay keeps, under orders of messages that real ranks seldom show. */
#include "runtime/parallel/mpi/debts.h"

#include <assert.h>

static void note(MessageKind kind, uint64_t job, uint32_t seat, uint64_t ticket)
{
    setl_debts_note(&(Header){.kind = kind, .job = job, .seat = seat, .ticket = ticket});
}

/* Each gives a ticket, or 0. */

static uint64_t next_chunk(void)
{
    Header chunk;
    return setl_debts_next_chunk(&chunk) ? chunk.ticket : 0;
}

static uint64_t next_failure(bool is_gone, Fate fate)
{
    Header answer;
    bool is_given = setl_debts_next_answer(&answer, is_gone);
    assert(!is_given || (answer.kind == MESSAGE_FAILURE && answer.fate == fate));
    return is_given ? answer.ticket : 0;
}

static void begin(uint64_t job)
{
    note(MESSAGE_BRIEF, job, 0, 0);
    assert(!setl_debts_are_none());
    note(MESSAGE_READY, job, 0, 0);
    assert(setl_debts_are_none());
}

static void check_turns(void)
{
    begin(1);
    note(MESSAGE_CHUNK, 1, 0, 11);
    note(MESSAGE_CHUNK, 1, 0, 12);
    assert(next_chunk() == 11);
    assert(next_chunk() == 0 && !setl_debts_fill_seats());
    note(MESSAGE_CHUNK, 1, 1, 13);
    assert(next_chunk() == 13 && setl_debts_fill_seats());
    note(MESSAGE_PARTIAL, 1, 0, 11);
    note(MESSAGE_CHUNK, 1, 0, 14);
    assert(next_chunk() == 12);
    assert(next_chunk() == 0);
}

static void check_withdrawals(void)
{
    note(MESSAGE_WITHDRAWAL, 1, 0, 12);
    assert(next_failure(false, FATE_DISMISSED) == 0);
    note(MESSAGE_WITHDRAWAL, 1, 0, 14);
    assert(next_failure(false, FATE_DISMISSED) == 14);
    note(MESSAGE_PARTIAL, 1, 0, 12);
    assert(next_chunk() == 0);
}

/* A later job may well have the same tickets. */
static void check_latecomers(void)
{
    begin(2);
    note(MESSAGE_CHUNK, 1, 0, 15);
    assert(next_chunk() == 0);
    note(MESSAGE_CHUNK, 2, 1, 13);
    assert(next_chunk() == 13);
    note(MESSAGE_PARTIAL, 1, 1, 13);
    assert(!setl_debts_are_none());
}

static void check_lost_child(void)
{
    note(MESSAGE_CHUNK, 2, 1, 16);
    assert(next_failure(true, FATE_UNBORN) == 13);
    assert(next_chunk() == 16 && next_failure(true, FATE_UNBORN) == 16);
    note(MESSAGE_BRIEF, 3, 0, 0);
    Header ready;
    assert(setl_debts_next_answer(&ready, true));
    assert(ready.kind == MESSAGE_READY && ready.job == 3 && ready.count == 0 && ready.first == 2);
    assert(setl_debts_are_none());
}

int main(void)
{
    setl_debts_open(2);
    check_turns();
    check_withdrawals();
    check_latecomers();
    check_lost_child();
    return 0;
}
