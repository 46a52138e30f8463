/* Which strings a type allows, if they are a few of the program's constants. NULL is any string. */
#ifndef SETL_TEXTS_H
#define SETL_TEXTS_H

#include "codegen/ir/types.h"

enum { MAX_TEXTS = 24 };

/* Interned, and never empty. Each string is there as its own Texts, in the order of `serial`. */
struct Texts {
    uint32_t serial; /* of a single string: when it was first met */
    uint32_t length; /* and its bytes */
    const char *bytes;
    size_t count;
    const Texts *items[];
};

const Texts *texts_of_one(const char *bytes, size_t length);
const Texts *texts_join(const Texts *a, const Texts *b);

/* Those of `a` that are in `b`, or else that are not. False if there is none. */
bool texts_filter(const Texts **a, const Texts *b, bool keeps_common);

bool texts_has_long(const Texts *texts);

/* A bit for the length of each that fits a word. */
uint8_t texts_short_lengths(const Texts *texts);

#endif
