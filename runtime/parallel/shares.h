/* How the memory that the limit leaves is shared among the program, its workers' fund and their
 * trays. A worker's own workers draw on the same fund, and have no trays. */
#ifndef SETL_PARALLEL_SHARES_H
#define SETL_PARALLEL_SHARES_H

#include "runtime/parallel/purse.h"
#include "runtime/parallel/tray.h"

/* For new workers, while there are no others. Gives how many of the `seats` there is memory for. */
unsigned setl_shares_divide(unsigned seats, bool with_trays);

/* The one above theirs. */
Purse *setl_shares_purse(void);

/* Whether this process has grown past its own share. */
bool setl_shares_are_outgrown(void);

/* Whether there is room for it to copy all that it has. */
bool setl_shares_are_plentiful(void);

/* Each gives NULL if these workers have none. A worker sees only those that were there when it was
 * forked. */
Tray *setl_shares_tray_of(unsigned seat);
Tray *setl_shares_tray_for_briefs(void);

/* As setl_tray_shrink, for them all. */
void setl_shares_shrink_trays(void);

/* In a forked child. */
void setl_shares_forget(void);

#endif
