/* The names of streams that are no paths: addresses, timers and signals. Each has one full form, so
 * that a stream is found under any spelling of it. */
#ifndef SETL_LIBRARY_NAMES_H
#define SETL_LIBRARY_NAMES_H

#include "runtime/value/value.h"

/* [host or om, port as a string]. */
Value setl_address_name(const char *who, int index, Value address);

/* Whether a tuple names a timer rather than an address. */
bool setl_names_timer(Value tuple);

/* [first, period], where the period is at least 1. */
Value setl_timer_name(const char *who, Value name);

/* In any letter case, with or without SIG. 0 if there is no such signal. */
int setl_signal_named(const char *name);

#endif
