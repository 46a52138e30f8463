/* Values as text in the standard dialect. */
#ifndef SETL_TEXT_H
#define SETL_TEXT_H

#include "runtime/value/hooks.h"

/* Consumes `string`, and appends what `str` gives for `v`. */
MUST_USE Value setl_append_str(Value string, Value v);

/* If set, setl_brief has this append `v` to `string`, stopping soon after `limit` bytes. */
extern Value (*setl_brief_style)(Value string, Value v, size_t limit);

/* What `type` gives for a value of this kind. */
Value setl_kind_name(Kind kind);

#endif
