/* The answers that a rank other than 0 owes, as its relay keeps them. A seat's second chunk waits
 * here until the first is answered, so that rank 0 can still withdraw it. */
#ifndef SETL_PARALLEL_MPI_DEBTS_H
#define SETL_PARALLEL_MPI_DEBTS_H

#include "runtime/parallel/message.h"

void setl_debts_open(size_t seats);

/* For each message that passes either way. */
void setl_debts_note(const Header *header);

/* Each gives the next message of its kind, or false if there is none: a chunk whose turn has come,
 * for the child; and an answer that the relay must give itself, for a chunk that was withdrawn, or
 * for anything at all once the child `is_gone`. */
bool setl_debts_next_chunk(Header *chunk);
bool setl_debts_next_answer(Header *answer, bool is_gone);

/* Whether the child has nothing to do, and whether each of its seats has. */
bool setl_debts_are_none(void);
bool setl_debts_fill_seats(void);

#endif
