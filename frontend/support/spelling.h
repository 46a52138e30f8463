/* Finds what a misspelt name was most likely meant to be. */
#ifndef SETL_SPELLING_H
#define SETL_SPELLING_H

#include "frontend/support/table.h"

/* Start with only `typed` set, and offer each candidate. */
typedef struct {
    const char *typed;
    const char *nearest; /* stays NULL while nothing is near enough to suggest */
    unsigned distance;
} Spelling;

/* Letter case is ignored. Of equally near candidates, the first stays. */
void spelling_offer(Spelling *spelling, const char *candidate);
void spelling_offer_keys(Spelling *spelling, const Table *table); /* whose keys end in a zero */

/* The end of a message: "; did you mean 'x'?", or nothing. */
const char *spelling_hint(Arena *arena, const Spelling *spelling);

#endif
