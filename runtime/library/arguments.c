/* Checks of a built-in's arguments. */
#include "runtime/library/arguments.h"

#include <inttypes.h>
#include <limits.h>

#include "runtime/core/memory.h"
#include "runtime/value/integer.h"

char *setl_need_c_string(const char *who, int index, Value v)
{
    StringView view;
    setl_need_string(who, index, v, &view);
    if (memchr(view.bytes, 0, view.length))
        setl_fault_operand(index, v, "%s needs a string without a zero byte", who);
    return setl_string_to_c(v);
}

char **setl_need_c_strings(const char *who, int index, Value v)
{
    TupleView tuple;
    setl_need_tuple(who, index, v, &tuple);
    char **strings = setl_block_new((tuple.length + 1) * sizeof *strings);
    for (size_t i = 0; i < tuple.length; i++) {
        if (!setl_holds_string(tuple.items[i]))
            setl_fault_operand(index, v, "%s needs a tuple of strings", who);
        strings[i] = setl_need_c_string(who, index, tuple.items[i]);
    }
    strings[tuple.length] = NULL;
    return strings;
}

void setl_need_tuple(const char *who, int index, Value v, TupleView *view)
{
    if (setl_kind(v) != KIND_TUPLE)
        setl_fault_operand(index, v, "%s needs a tuple", who);
    setl_tuple_view(v, view);
}

void setl_need_integer(const char *who, int index, Value v)
{
    if (setl_kind(v) != KIND_INTEGER)
        setl_fault_operand(index, v, "%s needs an integer", who);
}

int64_t setl_need_between(const char *who, int index, Value v, int64_t least, int64_t most)
{
    int64_t n;
    setl_need_integer(who, index, v);
    if (setl_integer_to_int64(v, &n) && n >= least && n <= most)
        return n;
    if (most == SMALL_MAX && setl_number_value(v) < (double)least)
        setl_fault_operand(index, v, "%s needs an integer of at least %" PRId64, who, least);
    setl_fault_operand(index, v, "%s needs an integer from %" PRId64 " to %" PRId64, who, least,
                       most);
}

int setl_need_int(const char *who, int index, Value v)
{
    return (int)setl_need_between(who, index, v, INT_MIN, INT_MAX);
}

int setl_need_descriptor(const char *who, int index, Value v)
{
    if (!setl_is_small(v) || setl_small_value(v) < 0 || setl_small_value(v) > INT_MAX)
        setl_fault_operand(index, v, "%s needs a file descriptor", who);
    return (int)setl_small_value(v);
}

size_t setl_need_count(const char *who, int index, Value v)
{
    if (LIKELY(setl_is_small(v) && setl_small_value(v) >= 0))
        return (size_t)setl_small_value(v);
    return (size_t)setl_need_between(who, index, v, 0, SMALL_MAX);
}

double setl_need_number(const char *who, int index, Value v)
{
    Kind kind = setl_kind(v);
    if (kind == KIND_REAL)
        return setl_real_value(v);
    if (kind != KIND_INTEGER)
        setl_fault_operand(index, v, "%s needs a number", who);
    return setl_number_value(v);
}

bool setl_need_boolean(const char *who, int index, Value v)
{
    if (setl_kind(v) != KIND_BOOLEAN)
        setl_fault_operand(index, v, "%s needs true or false", who);
    return v == SETL_TRUE;
}
