/* The rounds of a split that have not been merged yet, as a list of pieces in order. */
#ifndef SETL_PARALLEL_LEDGER_H
#define SETL_PARALLEL_LEDGER_H

#include "runtime/parallel/message.h"

typedef enum { PIECE_WAITING, PIECE_RUNNING, PIECE_DONE, PIECE_FAILED, PIECE_SKIPPED } PieceState;

/* A seat on some rank. */
typedef struct {
    uint32_t rank, seat;
} Hand;

typedef struct Piece {
    uint64_t first, count;
    PieceState state;
    bool was_lost; /* a worker has been killed with it */
    Hand hand;     /* that it was last given to */
    Message *partial;
    struct Piece *next, *next_waiting;
} Piece;

typedef struct {
    Piece *front;
    Piece *waiting; /* in order too */
    Piece *skipped; /* kept, since answers may yet come for them */
    uint64_t end;   /* no round from here on is needed */
    size_t stored;  /* the bytes of the partials that wait for their turn */
} Ledger;

/* Here and below, where memory runs out a piece fails, or the ledger ends early. */
Ledger setl_ledger_open(uint64_t first, uint64_t end);
void setl_ledger_close(Ledger *ledger);

/* The rounds that are needed, and that nobody has. */
uint64_t setl_ledger_left(const Ledger *ledger);

/* Takes up to `count` of the earliest of those, to be run. There must be some. */
Piece *setl_ledger_take(Ledger *ledger, uint64_t count);

/* Likewise, of the last. */
Piece *setl_ledger_take_last(Ledger *ledger, uint64_t count);

/* The rounds before this have been done elsewhere.  */
void setl_ledger_skip_to(Ledger *ledger, uint64_t round);

/* The three ends of a piece that is running. The first keeps the message, and the rounds that it
 * does not cover wait again, unless the first of them leaves the loop. */
void setl_ledger_finish(Ledger *ledger, Piece *piece, Message *partial);
void setl_ledger_put_back(Ledger *ledger, Piece *piece);
void setl_ledger_fail(Ledger *ledger, Piece *piece);

/* The rounds of the front piece, which is running, wait again, and its answer will not matter. */
void setl_ledger_disown_front(Ledger *ledger);

/* Removes the front piece, which is done, and gives its message. */
Message *setl_ledger_pop(Ledger *ledger);

#endif
