/* Values as text in the standard dialect. */
#ifndef SETL_TEXT_H
#define SETL_TEXT_H

#include "runtime/value/value.h"

/* Consumes `string`, and appends what `str` gives for `v`. */
MUST_USE Value setl_append_str(Value string, Value v);

/* `v` for a message, abbreviated if it is large. The text is left to the collector. */
const char *setl_brief(Value v);

/* If set, setl_brief has this append `v` to `string`, stopping soon after `limit` bytes. */
extern Value (*setl_brief_style)(Value string, Value v, size_t limit);

/* What `type` gives for a value of this kind. */
Value setl_kind_name(Kind kind);

/* "an integer", "a set", "om", "a value of kind 1001". */
const char *setl_kind_phrase(Value v);

#endif
