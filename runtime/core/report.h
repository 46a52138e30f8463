/* The text of a fault's report. There is one at a time, in static memory, so that it can be written
 * when the heap is full or a signal has interrupted the allocator. */
#ifndef SETL_REPORT_H
#define SETL_REPORT_H

#include <stdarg.h>

#include "runtime/core/call_chain.h"

enum { WHOLE_OPERATION = -1 };

/* Starts anew with `file:line:column: error: `, for an operand of the chain's innermost place. */
void setl_report_begin(CallChain chain, int operand);

void setl_report_add(const char *format, ...) __attribute__((format(printf, 1, 2)));
void setl_report_add_list(const char *format, va_list arguments)
    __attribute__((format(printf, 1, 0)));

/* Adds "`t(2)` is om" for the marked operand. If its source spells the value, names the kind. */
void setl_report_operand(const char *value, const char *kind);

/* Ends the message, and adds the marked line, the chain of calls and the warnings that may explain
 * the fault. report_warnings.c chooses those, and calls back for each. */
void setl_report_finish(void);
void setl_report_related_warnings(CallChain chain, size_t message_length);
void setl_report_add_warning(Place warning);

/* Begins the report of a stack that is full. It does not depend on how large frames are. */
void setl_report_overflow(CallChain chain);

/* What a `catch` reads of a report that has not been finished. */
typedef struct {
    Place place;
    SetlExtent mark;
} Origin;
Origin setl_report_origin(void);
const char *setl_report_message(void);
size_t setl_report_message_length(void); /* also once it is finished */

/* A value that travels with this report. Taking gives 0 if there is none. */
void setl_report_set_payload(Value payload);
Value setl_report_take_payload(void);

/* Starts the report over, for a fault that is being raised again and was first at this line. If
 * that is the place of `origin`, the line is shown. */
void setl_report_move(const char *file, long line, Origin origin);

#endif
