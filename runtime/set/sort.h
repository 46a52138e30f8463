/* Sorting stored members into canonical order. */
#ifndef SETL_SET_SORT_H
#define SETL_SET_SORT_H

#include "runtime/value/value.h"

void setl_members_sort(Value *members, size_t count);

#endif
