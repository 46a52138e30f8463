/* Numbers that stand in for members while they are sorted. */
#ifndef SETL_SET_SORT_KEYS_H
#define SETL_SET_SORT_KEYS_H

#include "runtime/set/abridge.h"

/* Gives each member a sort key: `index_bits` bits that say where it is, and above them a number
 * that never falls as members rise in order. Members whose numbers tie may still differ. */
void setl_write_sort_keys(uint64_t *keys, const Value *members, size_t count, int index_bits);

#endif
