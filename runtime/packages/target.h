/* Where a package's writer puts what it has made. */
#ifndef SETL_PACKAGES_TARGET_H
#define SETL_PACKAGES_TARGET_H

#include "runtime/library/draft.h"

/* Ends the draft, and writes it to the caller's first argument: on the end of an open stream, or
 * else in place of a path's file, which is replaced whole or not at all. With `is_durable` that
 * holds even if the machine stops. */
void setl_write_target(const char *who, Value target, Draft *draft, bool is_durable);

/* Just the durable replacing, which may change `path`. False, with errno set, if it fails. */
bool setl_replace_file(char *path, const char *bytes, size_t length);

#endif
