/* What a parser can tell the formatter: the shape of the text, which the tree does not keep. */
#ifndef SETL_MARKS_H
#define SETL_MARKS_H

#include "frontend/core/source.h"

typedef enum {
    MARK_STATEMENT, /* or a declaration, a routine, an arm of a `case`, a node's definition */
    MARK_CLAUSE,    /* a part of a loop's head, or an arm of a `case` expression */
    MARK_BRACKETS,
    MARK_CHOICE,  /* an `if` expression */
    MARK_HANGING, /* any other expression that an `end` closes */

    /* These hold nothing, but settle the blanks between their tokens. */
    MARK_DRAWING,    /* the header of an `iff`, with its keyword */
    MARK_AS_WRITTEN, /* tokens that are skipped, and not parsed */
    MARK_LEADING,    /* no blank follows any of them */
    MARK_FOLLOWING,  /* no blank comes before any of them */
} MarkKind;

typedef struct {
    MarkKind kind;
    Span first, last; /* tokens */
} Mark;

typedef LIST(Mark) Marks;

#endif
