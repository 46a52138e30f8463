/* A module's constants travel as bytes, and are built when it starts. */
#ifndef SETL_CONSTANTS_H
#define SETL_CONSTANTS_H

#include "runtime/value/value.h"

/* Each constant is one of these bytes and a 64-bit word, then what the word counts. */
typedef enum {
    ENCODED_WORD,     /* the value itself */
    ENCODED_REAL,     /* the bits of a double */
    ENCODED_DIGITS,   /* so many decimal digits */
    ENCODED_NEGATIVE, /* likewise, negated */
    ENCODED_STRING,   /* so many bytes */
    ENCODED_TUPLE,    /* so many constants */
    ENCODED_SET,
    ENCODED_UNPACKED, /* a packed tuple, to be made an Object */
    ENCODED_LAID_OUT, /* a Layout for the tuple that follows, or if raw for each of its rows */
    ENCODED_SYMBOLS,  /* no constant, but the strings of set/alphabet.h, before all others */
} EncodedTag;

void setl_constants_build(const uint8_t *data, Value *constants, size_t count);

#endif
