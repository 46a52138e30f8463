/* Faults as values. */
#ifndef SETL_ABI_CATCH_H
#define SETL_ABI_CATCH_H

#include "runtime/value/value.h"

/* The map that describes the latest fault. */
Value setl_reported_problem(void);

#endif
