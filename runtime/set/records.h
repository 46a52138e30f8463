/* Making and reading whole maps, for the readers and writers of data. */
#ifndef SETL_SET_RECORDS_H
#define SETL_SET_RECORDS_H

#include "runtime/value/value.h"

/* What the records with these keys have in common. The keys are distinct strings, and borrowed. */
Value setl_record_pattern(size_t count, const Value *keys);

/* A map with those keys. Consumes the values, which are not om. */
Value setl_record_of(Value pattern, const Value *values);

/* Consumes `count` keys, each followed by its value. None is om, and a repeated key keeps its last
 * value. */
Value setl_map_of(size_t count, const Value *entries);

/* The number of keys of a set that is held as a map, or else 0. */
size_t setl_map_key_count(Value set);

/* The pairs that have one key. The key is owned, and the rest borrowed. */
typedef struct {
    Value key;
    size_t count;
    Value image; /* or, if `count` is 1, the value itself */
} MapGroup;

/* For such a set, and an index below that number, in canonical order. */
MapGroup setl_map_group(Value map, size_t index);

#endif
