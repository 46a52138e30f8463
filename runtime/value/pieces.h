/* Joining several pieces of tuples or of strings at once, as in `t(..i) + [x] + t(j..)`. */
#ifndef SETL_PIECES_H
#define SETL_PIECES_H

#include "runtime/value/layout.h"

/* The last operand of a join is its plan: an integer with a byte for each piece, the first lowest,
 * and these flags above them. The other operands are those of each piece in turn: its source and
 * its bounds, or its items. Generated code writes plans, so this is part of the ABI. */
enum { PIECES_MAX = 7, PLAN_FLAGS_SHIFT = 8 * PIECES_MAX };

enum {
    PLAN_ACCUMULATES = 1, /* the outermost operator was `+:=` */
};

enum {
    PIECE_NUMBER = 15,      /* of its items; or from 1, of an earlier piece whose source it has */
    PIECE_OF_SOURCE = 0x10, /* and not of items */
    PIECE_HAS_FIRST = 0x20, /* an index from 1 */
    PIECE_HAS_LAST = 0x40,  /* likewise, or 0 */
    PIECE_IS_REVERSED = 0x80,
};

/* So many elements from offset `start`. The piece of a tuple does not end in om. */
typedef struct {
    Value source; /* 0 if it has only items */
    size_t start, count;
    bool is_reversed;
    bool is_all_of_source; /* and the only piece of it */

    /* Of a tuple: the items from `start` on. */
    Layout layout;
    const void *items;
    Value unpacked[3];
} Piece;

/* Each borrows the pieces, which have `total` elements, and gives a new sequence. A tuple that dies
 * with its piece may be left empty. */
Value setl_tuple_of_pieces(const Piece *pieces, size_t count, size_t total);
Value setl_string_of_pieces(const Piece *pieces, size_t count, size_t total);

/* Likewise, but each adds the others to the source of the first, which is all of it. False, with
 * nothing done, unless that dies and has the room. */
bool setl_tuple_add_pieces(const Piece *pieces, size_t count, size_t total);
bool setl_string_add_pieces(const Piece *pieces, size_t count, size_t total);

#endif
