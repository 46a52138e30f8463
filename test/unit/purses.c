/* Workers at any depth draw on one fund, and what a killed one and those below it had comes back.
 */
#include <assert.h>
#include <stddef.h>

#include "runtime/parallel/purse.h"

int main(void)
{
    enum { LIMIT = 100 };
    Purse fund = {.limit = LIMIT};
    Purse left = {.above = &fund}, right = {.above = &fund}, below = {.above = &right};
    assert(setl_fund_of(&below) == &fund);

    bool is_drawn = setl_purse_draw(&left, 10, LIMIT) && setl_purse_draw(&below, 80, LIMIT);
    assert(is_drawn && right.drawn == 80 && fund.drawn == 90);
    is_drawn = setl_purse_draw(&left, 11, LIMIT);
    assert(!is_drawn && left.drawn == 10 && fund.drawn == 90);

    setl_purse_empty(&right);
    is_drawn = setl_purse_draw(&left, 90, LIMIT);
    assert(is_drawn && fund.drawn == LIMIT);
    return 0;
}
