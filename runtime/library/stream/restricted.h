/* Restricted mode, for the built-ins whose access is CHECKED. Outside it these do nothing. */
#ifndef SETL_LIBRARY_RESTRICTED_H
#define SETL_LIBRARY_RESTRICTED_H

#include <sys/types.h>

#include "runtime/library/stream/stream.h"

bool setl_is_restricted(void);

/* Faults, saying that `who` may not be applied to `subject`. */
void setl_refuse_if_restricted(const char *who, Value subject);

/* Each faults unless an --allow option names the subject. */
void setl_check_allowed(const char *who, Value subject);
void setl_check_open_allowed(Value name, ModeId mode);

/* `mask`, with the bits that were set when the restriction began. */
mode_t setl_restricted_umask(mode_t mask);

#endif
