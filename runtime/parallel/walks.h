/* A list that is made for a split is kept while workers hold it. If the next split makes the same
 * again it uses that one, and so the elements need not travel. */
#ifndef SETL_PARALLEL_WALKS_H
#define SETL_PARALLEL_WALKS_H

void setl_release_lists(void);

/* Leaves them to the collector, which is safe in a signal handler. */
void setl_abandon_lists(void);

#endif
