/* Checks of a built-in's arguments. Each takes the built-in's name and the argument's place from 0,
 * and faults there if the argument won't do. */
#ifndef SETL_LIBRARY_ARGUMENTS_H
#define SETL_LIBRARY_ARGUMENTS_H

#include "runtime/builtins.h"
#include "runtime/value/fault.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

static inline bool setl_holds_string(Value v)
{
    return setl_is_short_string(v) || setl_is_object_of(v, KIND_STRING);
}

static inline void setl_need_string(const char *who, int index, Value v, StringView *view)
{
    if (UNLIKELY(!setl_holds_string(v)))
        setl_fault_operand(index, v, "%s needs a string", who);
    setl_string_view(v, view);
}

/* A string for the operating system, which would cut it short at a zero byte. */
char *setl_need_c_string(const char *who, int index, Value v);

/* A tuple of such strings, as an array that ends in NULL. */
char **setl_need_c_strings(const char *who, int index, Value v);

void setl_need_tuple(const char *who, int index, Value v, TupleView *view);
void setl_need_integer(const char *who, int index, Value v);
int64_t setl_need_between(const char *who, int index, Value v, int64_t least, int64_t most);
int setl_need_int(const char *who, int index, Value v);
int setl_need_descriptor(const char *who, int index, Value v);
size_t setl_need_count(const char *who, int index, Value v);
double setl_need_number(const char *who, int index, Value v);
bool setl_need_boolean(const char *who, int index, Value v);

#endif
