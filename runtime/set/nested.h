/* What classic images (relation.c) and the nested form (nested.c) ask of each other. */
#ifndef SETL_SET_NESTED_H
#define SETL_SET_NESTED_H

#include "runtime/set/map.h"

enum { NESTED_LENGTH_MIN = 3 };

/* False if images pass over `member`. The head is borrowed, and the remainder owned. */
bool setl_relation_split(Value member, Value *head, Value *remainder);

/* The owned tuple of `front` and then `back`. */
Value setl_relation_join(const Value *front, size_t front_count, const Value *back,
                         size_t back_count);

/* Makes a set nested, in place, if its members allow. */
bool setl_nested_convert(Set *set);

/* setl_map_set_value or setl_map_set_image. */
typedef Value Store(Value map, Value key, Value content);

/* Stores along keys that are not om, in a set that is empty or is nested and has members one longer
 * than the keys. Consumes `relation` and `content`. */
MUST_USE Value setl_nested_store(Value relation, const Value *keys, size_t count, Value content,
                                 Store *store);

#endif
