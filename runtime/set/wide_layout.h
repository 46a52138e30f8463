/* Wide masks: the sets of integers within any WIDE_BITS in a row, of characters, or of the squares
 * of a board, that do not fit a word. Generated code reads and makes them, so changing this changes
 * the ABI. */
#ifndef SETL_SET_WIDE_LAYOUT_H
#define SETL_SET_WIDE_LAYOUT_H

#include "runtime/value/layout.h"

/* As many words as the cell of a set has room for. */
enum { WIDE_WORDS = 8, WIDE_BITS = WIDE_WORDS * 64 };

/* The base says what the bits stand for. Two masks with one base line up. */
enum {
    CHARACTER_BASE = INT32_MIN, /* the places of alphabet.h */
    BOARD_BASE,                 /* those of board.h */
    LEAST_INTEGER_BASE,         /* from here on, words[0] holds the integers from 64 * base */
    NO_BASE = INT32_MAX,
};

/* Either every member stands in `members`, or that is NULL. The cell is also read as a Set. */
typedef struct __attribute__((may_alias)) {
    SetHead head;
    uint32_t hash; /* 0 until asked for */
    int32_t base;
    uint64_t words[WIDE_WORDS];
} WideMask;

/* It has no members, and base 0. Read in place of a mask, it spares a branch on which a set is. */
extern const WideMask setl_blank_mask;

#endif
