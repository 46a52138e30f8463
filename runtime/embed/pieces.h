/* Between values and the pieces of setl.h. All of this may fault, so it runs under a handler. */
#ifndef SETL_EMBED_PIECES_H
#define SETL_EMBED_PIECES_H

#include "runtime/include/setl.h"
#include "runtime/value/value.h"

/* Takes the pieces of one value from `*next` on. */
Value setl_pieces_read(const setl_piece **next, const setl_piece *end);

/* Starts as zeros. Its memory is from malloc, so it must be discarded even after a fault. */
typedef struct {
    setl_piece *pieces;
    size_t count, capacity;
    char *data; /* what pieces will point at; until the finish they hold offsets into it */
    size_t data_size, data_capacity;
    bool needs_finish;
} PieceWriter;

/* Borrows `v` until the finish. If `is_whole`, it becomes one SETL_PIECE_VALUE. */
void setl_pieces_write(PieceWriter *writer, Value v, bool is_whole);

/* Gives the pieces and their data as one block, and has C hold the values among them. */
setl_piece *setl_pieces_finish(PieceWriter *writer);

void setl_pieces_discard(PieceWriter *writer);

/* Frees a finished block, and drops the values in it. */
void setl_pieces_drop(setl_piece *pieces, size_t count);

#endif
