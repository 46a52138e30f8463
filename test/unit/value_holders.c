/* A count of holders that faults have inflated stays an upper bound: it never wraps. */
#include "runtime/value/tuple.h"
#include "test/unit/value_check.h"

static Value inflated_tuple(uint32_t holders)
{
    Value tuple = setl_tuple_push(setl_tuple_new(1), SETL_TRUE);
    setl_object(tuple)->holders = holders;
    return tuple;
}

static void check_holders(void *unused)
{
    (void)unused;
    Value item = inflated_tuple(UINT32_MAX - 1);
    for (int i = 0; i < 3; i++)
        CHECK(setl_object(setl_retain(item))->holders == UINT32_MAX);
    CHECK(setl_tuple_push(item, SETL_FALSE) != item);

    item = inflated_tuple(UINT32_MAX - 10);
    Value repeated = setl_tuple_repeat(setl_pair(item, item), 100);
    CHECK(setl_object(item)->holders == UINT32_MAX);
    setl_release(repeated);
    CHECK(setl_object(item)->holders == UINT32_MAX - 200);

    Value real = setl_real(1e100);
    setl_object(real)->holders = UINT32_MAX;
    CHECK(setl_object(setl_retain(real))->holders == HOLDERS_UNCOUNTED);
}

int main(int argc, char **argv)
{
    return run_checks(argc, argv, check_holders);
}
