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

/* Up to so many elements, a copy is cheaper than planning how to avoid it. */
enum { SHORT_TUPLE_JOIN = 60, SHORT_STRING_JOIN = 256 };

/* The result is made with room, and then filled. The first of these borrows a tuple, and gives an
 * empty one in its layout. The second consumes one, and gives it as it is if `more` is 0. */
Value setl_tuple_like(Value model, size_t room);
MUST_USE Value setl_tuple_with_room(Value tuple, size_t more);

/* Each consumes `tuple`, and adds to it as `+` would, widening it if need be. The first two borrow
 * the `count` items of `source` from offset `start`, which it must have. The last consumes an item,
 * and appends even an om. */
MUST_USE Value setl_tuple_add_part(Value tuple, Value source, size_t start, size_t count);
MUST_USE Value setl_tuple_add_reversed(Value tuple, Value source, size_t start, size_t count);
MUST_USE Value setl_tuple_add_item(Value tuple, Value item);

/* Most joins are of two pieces, and are made at once. Each borrows its parts of Objects. The second
 * consumes an item that is not om, which goes first or last. */
Value setl_tuple_of_two(Value front, size_t start, size_t count, Value back, size_t back_start,
                        size_t back_count);
Value setl_tuple_of_item_and_part(Value item, Value source, size_t start, size_t count,
                                  bool is_first);

/* A string too long for a word, whose bytes are yet to be stored, with a word to spare after them.
 * They follow its head if there are at most SHORT_STRING_JOIN. */
Value setl_string_to_fill(size_t length);

/* Stores `count` bytes of `source` from offset `start`, and may overwrite a word after them. */
void setl_put_text(void *to, Value source, size_t start, size_t count);

#endif
