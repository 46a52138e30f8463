/* A large heap of strings keeps the first bytes of each beside it. Most comparisons then follow no
 * pointer, which at that size would miss the cache at every level. */
#ifndef SETL_SET_INITIALS_H
#define SETL_SET_INITIALS_H

#include "runtime/set/order.h"

/* Puts all pending keys in the heap. False, with nothing done, if it is not one for initials. */
bool setl_initials_extend_heap(Order *order);

/* For an order that has them. Each takes the top of its heap, and puts in `key`, or else the key
 * that has just been left outside its end. */
Value setl_initials_replace_top(Order *order, Value key);
Value setl_initials_pop_top(Order *order);

/* Before the pending keys are moved. */
void setl_initials_drop(Order *order);

#endif
