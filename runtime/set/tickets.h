/* Numbers that stand in for members while they are sorted. */
#ifndef SETL_SET_TICKETS_H
#define SETL_SET_TICKETS_H

#include "runtime/value/value.h"

/* Gives each member a ticket: `index_bits` bits that say where it is, and above them a number that
 * never falls as members rise in order. Members whose numbers tie may still differ. */
void setl_write_tickets(uint64_t *tickets, const Value *members, size_t count, int index_bits);

static inline int bit_length(uint64_t n)
{
    return n ? 64 - __builtin_clzll(n) : 0;
}

#endif
