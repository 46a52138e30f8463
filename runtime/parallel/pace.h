/* Timing loops by their offers, and telling which timings can be relied on.
 *
 * A loop's first rounds may do what later ones need not: sort a set, work out an invariant, or scan
 * until an index has been paid for. Each worker would do all that again, and only to find that
 * little else was left. Such a pace, times the rounds that remain, forecasts an enormous time. If
 * that is true, it costs nothing to wait for a small part of it, and if not, waiting finds out. */
#ifndef SETL_PARALLEL_PACE_H
#define SETL_PARALLEL_PACE_H

#include "runtime/parallel/history.h"

/* A lower bound on how long the run has lasted. */
Moment setl_time_since_start(SetlPace run);

/* Notes an offer from above `frame`, and gives whether that has measured the loop's pace anew. */
bool setl_pace_measure(History *history, SetlPace run, const void *frame, Moment lasted);

/* How many more rounds the run will probably have. */
double setl_rounds_expected(const History *history, SetlPace run);

/* After a measurement in the middle of a run: sees what follows for all loops. */
void setl_pace_forecast(const History *history, Moment lasted, unsigned hands);

/* Is a loop in progress waiting to see if its pace lasts? Then none inside it is split either. */
bool setl_pace_is_unsettled(void);

/* The work that the outer loop in progress has left; 0 if that is unknown. */
double setl_work_ahead(void);

/* Drops the forecasts of this loop, or with NULL of any. */
void setl_pace_forget(const SetlTask *task);

#endif
