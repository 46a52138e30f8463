/* What splitting has gained so far by the wall clock, over all loops. A split may lose where no
 * forecast shows it: the other cores may be busy, and after a fork the program takes a fault on
 * each page that it writes. So offers are refused while the losses exceed 2% of the program's work.
 */
#ifndef SETL_PARALLEL_BALANCE_H
#define SETL_PARALLEL_BALANCE_H

#include <stdbool.h>

/* A split has ended, which took `wall` nanoseconds for the work of `serial`. */
void setl_balance_add(double serial, double wall);

/* May a split be tried that promises this gain? */
bool setl_balance_allows(double gain);

/* In a forked process, whose clocks start again. */
void setl_balance_forget(void);

#endif
