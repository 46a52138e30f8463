#include "runtime/parallel/ledger.h"

#include <stdlib.h>

static Piece *new_piece(uint64_t first, uint64_t count, Piece *next)
{
    Piece *piece = malloc(sizeof *piece);
    if (piece)
        *piece = (Piece){.first = first, .count = count, .next = next};
    return piece;
}

Ledger setl_ledger_open(uint64_t first, uint64_t end)
{
    Piece *whole = first < end ? new_piece(first, end - first, NULL) : NULL;
    return (Ledger){.front = whole, .waiting = whole, .end = end};
}

static void free_pieces(Piece *piece)
{
    for (Piece *next; piece; piece = next) {
        next = piece->next;
        setl_message_release(piece->partial);
        free(piece);
    }
}

void setl_ledger_close(Ledger *ledger)
{
    free_pieces(ledger->front);
    free_pieces(ledger->skipped);
    *ledger = (Ledger){0};
}

uint64_t setl_ledger_left(const Ledger *ledger)
{
    uint64_t left = 0;
    for (const Piece *piece = ledger->waiting; piece && piece->first < ledger->end;
         piece = piece->next_waiting)
        left += piece->count;
    return left;
}

void setl_ledger_put_back(Ledger *ledger, Piece *piece)
{
    Piece **link = &ledger->waiting;
    while (*link && (*link)->first < piece->first)
        link = &(*link)->next_waiting;
    piece->state = PIECE_WAITING;
    piece->next_waiting = *link;
    *link = piece;
}

static void end_at(Ledger *ledger, uint64_t round)
{
    if (round < ledger->end)
        ledger->end = round;
}

/* The rest of it waits. False if there is none. */
static bool shorten(Ledger *ledger, Piece *piece, uint64_t count)
{
    if (count >= piece->count)
        return false;
    Piece *rest = new_piece(piece->first + count, piece->count - count, piece->next);
    piece->count = count;
    if (rest)
        setl_ledger_put_back(ledger, piece->next = rest);
    else
        end_at(ledger, piece->first + count);
    return rest;
}

Piece *setl_ledger_take(Ledger *ledger, uint64_t count)
{
    Piece *piece = ledger->waiting;
    ledger->waiting = piece->next_waiting;
    piece->state = PIECE_RUNNING;
    shorten(ledger, piece, count);
    return piece;
}

Piece *setl_ledger_take_last(Ledger *ledger, uint64_t count)
{
    Piece **link = &ledger->waiting;
    while ((*link)->next_waiting && (*link)->next_waiting->first < ledger->end)
        link = &(*link)->next_waiting;
    Piece *piece = *link;
    if (piece->count > count && shorten(ledger, piece, piece->count - count)) {
        link = &piece->next_waiting;
        piece = piece->next;
    }
    *link = piece->next_waiting;
    piece->state = PIECE_RUNNING;
    return piece;
}

static size_t bytes_of(const Message *partial)
{
    return partial ? sizeof(Piece) + sizeof *partial + partial->header.length : 0;
}

static void skip_front(Ledger *ledger)
{
    Piece *piece = ledger->front;
    ledger->stored -= bytes_of(piece->partial);
    ledger->front = piece->next;
    piece->state = PIECE_SKIPPED;
    piece->next = ledger->skipped;
    ledger->skipped = piece;
}

void setl_ledger_disown_front(Ledger *ledger)
{
    const Piece *old = ledger->front;
    Piece *again = new_piece(old->first, old->count, old->next);
    skip_front(ledger);
    if (again)
        setl_ledger_put_back(ledger, ledger->front = again);
    else
        end_at(ledger, old->first);
}

void setl_ledger_skip_to(Ledger *ledger, uint64_t round)
{
    for (Piece *piece; (piece = ledger->front) && piece->first < round;) {
        if (piece == ledger->waiting)
            setl_ledger_take(ledger, round - piece->first);
        if (piece->first + piece->count > round)
            end_at(ledger, round);
        skip_front(ledger);
    }
}

void setl_ledger_finish(Ledger *ledger, Piece *piece, Message *partial)
{
    piece->state = PIECE_DONE;
    piece->partial = partial;
    partial->holders++;
    ledger->stored += bytes_of(partial);
    if (partial->header.fate == FATE_LEAVES)
        end_at(ledger, piece->first + partial->header.count);
    else
        shorten(ledger, piece, partial->header.count);
}

void setl_ledger_fail(Ledger *ledger, Piece *piece)
{
    piece->state = PIECE_FAILED;
    end_at(ledger, piece->first);
}

Message *setl_ledger_pop(Ledger *ledger)
{
    Piece *piece = ledger->front;
    Message *partial = piece->partial;
    ledger->front = piece->next;
    ledger->stored -= bytes_of(partial);
    free(piece);
    return partial;
}
