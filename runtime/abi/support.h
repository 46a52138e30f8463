/* The parts of compiled code that are too long to repeat, or that quick code has no time to emit.
 * codegen/ir/ops.def says what each is for. Results that are elements are borrowed. */
#ifndef SETL_SUPPORT_H
#define SETL_SUPPORT_H

#include "runtime/set/set.h"

void setl_retain_word(Value v);
void setl_release_word(Value v);
Value setl_word_of_real(double number);
double setl_real_of_word(Value real);
double setl_real_power(double base, double exponent);

/* Of what BI_ITERABLE or BI_ENTRIES gave. */
uint64_t setl_walk_extent(Value iterable);
Value setl_walk_item(Value iterable, uint64_t extent, uint64_t cursor);
MapEntry setl_walk_entry(Value iterable, uint64_t offset);

/* An owned iterable, with the extent and first cursor that walk just this slice of `source`. */
Value setl_walk_slice(Value source, Value from, Value to, uint64_t bounds[2]);

/* Each gives an owned iterable. The second's items are a map's keys and values in turn. */
Value setl_walk_unordered(Value iterable);
Value setl_walk_entries_unordered(Value map);

/* Where an unshared container keeps its element at `key`; NULL if it has no such place. */
Value *setl_place(Value container, Value key);
void setl_fill_place(Value *place, Value v);

/* Each consumes the container, and lets go of what it has at `key` if nothing else holds it. */
Value setl_detach(Value container, Value key);
Value setl_detach_image(Value map, Value key);

bool setl_copies_back(Value routine, size_t index);
Value setl_call_spread(Value routine, Value arguments);

/* Consumes the tuple, and fills the slots with its first items. */
void setl_scatter(Value tuple, size_t count, Value *slots);

#endif
