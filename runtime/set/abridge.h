/* Words that stand in for values in comparisons, so that those follow no pointer. */
#ifndef SETL_SET_ABRIDGE_H
#define SETL_SET_ABRIDGE_H

#include "runtime/set/member.h"

/* A number that never falls as values rise in order. Values whose numbers tie may still differ. */
uint64_t setl_abridged(Value v);

static inline int bit_length(uint64_t n)
{
    return n ? 64 - __builtin_clzll(n) : 0;
}

#endif
