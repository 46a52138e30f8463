/* The values that only the classic dialect makes. Each wraps another value. */
#ifndef SETL_EXOTIC_H
#define SETL_EXOTIC_H

#include "runtime/value/value.h"

/* KIND_BITS wraps a string of '0' and '1', and its `code` is its length. KIND_USER wraps the plain
 * value, and its `code` is the kind's. Both order by code, then by what they wrap. */
typedef struct {
    Object object;
    int64_t code;
    Value inner;
} Wrapper;

static inline const Wrapper *setl_wrapper(Value v)
{
    return (const Wrapper *)setl_object(v);
}

/* Consumes `inner`. */
Value setl_wrap(Kind kind, int64_t code, Value inner);

#endif
