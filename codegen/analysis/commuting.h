/* Whether the rounds of a loop over a set may run in any order.
 *
 * They may if the loop runs to its end, has no effect, and all that it carries from round to round
 * are totals (totals.h) whose updates commute. Then which updates a round makes depends on its own
 * element alone. Sums of reals do not commute, nor do `max` and `min` where 1 may meet 1.0.
 *
 * Tallies in a map, `f(k) := (f(k) ? d) op x`, commute if they share op and d. So do sums that are
 * all reduced by one modulus: the result is the residue of the whole sum.
 *
 * One look at a total is allowed, a *claim*: `if k notin seen then ...`, or `if f(k) = om`, where
 * the guarded code is all that adds to that total, adds only k, and depends only on k. It then runs
 * once for each new k that it adds, and else as often as k is met, whichever round met k first.
 *
 * One fault is allowed too: that of an inner iterator on om, whose message tells no round from
 * another. Nothing may handle it, and every inner loop must be sure to end. */
#ifndef SETL_COMMUTING_H
#define SETL_COMMUTING_H

#include "codegen/analysis/induction.h"
#include "codegen/analysis/totals.h"

TotalFinder commuting_total_finder(const Function *function);

/* `facts` is from analyse_loops. */
bool rounds_commute(const TotalFinder *finder, const LoopFacts *facts, const Walk *walk);

/* Does it only find out whether some element passes a test? It does if it is silent, carries
 * nothing, has one way out besides its end, gives nothing that a round made to the code after it,
 * and every inner loop is sure to end. Then it makes no difference which element passes first. */
bool only_seeks_any(const InstList *users, const LoopFacts *facts, const Walk *walk);

#endif
