/* Adding to one of many sets of integers, such as the neighbours of a node. Most stay small, and
 * their members lie far apart. So one that outgrows its mask becomes an array, which is quicker to
 * walk than a wide mask, and has no base to outgrow in turn. */
#ifndef SETL_SET_SPARSE_H
#define SETL_SET_SPARSE_H

#include "runtime/set/set.h"

/* As setl_set_with, for any set and member. */
MUST_USE Value setl_set_with_sparse(Value set, Value member);

/* In a multimap with one holder, lets go of the key's image and leaves another in its place, for a
 * store to replace. False if it has done nothing. */
bool setl_image_stand_in(Value map, Value key);

#endif
