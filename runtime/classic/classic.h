/* What the operations of the classic dialect share. Their own prototypes come from classic.def. */
#ifndef SETL_RUNTIME_CLASSIC_H
#define SETL_RUNTIME_CLASSIC_H

#include "runtime/builtins.h"
#include "runtime/set/set.h"
#include "runtime/value/exotic.h"
#include "runtime/value/fault.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

/* Borrowed: the digits of a bit string, or the plain value under a user's kind. */
static inline Value setl_wrapped(Value wrapper)
{
    return ((const Wrapper *)setl_object(wrapper))->inner;
}

/* Consumes a bit string or a value of a user's kind, and gives what it wraps. */
static inline Value setl_unwrap(Value wrapper)
{
    Value inner = setl_retain(setl_wrapped(wrapper));
    setl_release(wrapper);
    return inner;
}

/* What a word without quotes stands for in data. Printing and reading both ask, so they agree. */
typedef enum {
    BARE_STRING,
    BARE_INTEGER,
    BARE_REAL,
    BARE_BITS,
    BARE_OM,
    BARE_TRUE,
    BARE_FALSE,
    BARE_EMPTY_SET,
    BARE_EMPTY_TUPLE,
    BARE_EMPTY_STRING,
    BARE_EMPTY_BITS,
    BARE_ATOM,
} BareWord;

/* The word is not empty. */
BareWord setl_classify_word(const char *bytes, size_t length);

#define LEFT_ANGLE "⟨"
#define RIGHT_ANGLE "⟩"
#define BYTE_ORDER_MARK "\xef\xbb\xbf"
enum { WIDE_SIGN_BYTES = 3 }; /* of each of those */

/* Consumes `string`, and appends `v` as `print` shows it. A `limit` other than SIZE_MAX is for
 * a message: it stops soon after so many bytes, and puts quotes on every string. */
MUST_USE Value setl_append_classic(Value string, Value v, size_t limit);

/* Faults unless the first operand, `buffer`, is <pointer, string>. */
void setl_check_buffer(Value buffer, const char *operation);

/* Whether a target holds a stream is known only as the program runs. */
void setl_refuse_in_check(const char *operation);

#endif
