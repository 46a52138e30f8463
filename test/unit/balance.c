/* Which offers the balance of splitting allows. The amounts dwarf this program's own time. */
#include "runtime/parallel/balance.h"

#include <assert.h>

#include "runtime/parallel/heartbeat.h"

int main(void)
{
    const double unit = SECOND;
    assert(setl_balance_allows(0));

    setl_balance_add(2 * unit, 3 * unit);
    assert(!setl_balance_allows(unit));
    assert(setl_balance_allows(3 * unit));

    setl_balance_add(4 * unit, 2 * unit);
    assert(setl_balance_allows(0));

    /* One that was held up counts as twice its work at most. */
    setl_balance_add(unit / 2, 100 * unit);
    assert(setl_balance_allows(0));

    setl_balance_add(unit, 2 * unit);
    assert(!setl_balance_allows(0));
    setl_balance_forget();
    assert(setl_balance_allows(0));
    return 0;
}
