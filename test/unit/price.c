/* Which paces are believed, and which splits are worth a fork of a large heap. */
#include "runtime/parallel/price.h"

#include <assert.h>

#include "runtime/core/machine.h"
#include "runtime/core/memory.h"
#include "runtime/parallel/pace.h"

enum { HANDS = 2 };

static Value no_rounds(Value first, Value count, Value captured)
{
    return first + count + captured;
}

static SetlTask inner_task = {.run = no_rounds, .flags = TASK_CAN_SPLIT, .patience = 0};
static SetlTask outer_task = {.flags = TASK_IS_OUTER};

/* The work clock moves on by `time`, and then the loop makes an offer. */
static void offer(History *history, uint64_t done, uint64_t left, int64_t time, int64_t lasted)
{
    setl_work_was_shared(time, 0);
    Moment since_start = {.work = lasted};
    if (setl_pace_measure(history, (SetlPace){0, done, left, false}, history, since_start) && done)
        setl_pace_forecast(history, since_start, HANDS);
}

static History run_twice(int64_t first, int64_t second, uint64_t left)
{
    History history = {.task = &inner_task};
    offer(&history, 1, left + 1, first, first);
    offer(&history, 2, left, second, first + second);
    return history;
}

/* To copy 256 MiB takes about 160 ms. */
static void check_prices(void)
{
    History history = run_twice(10 * MILLISECOND, 10 * MILLISECOND, 20);
    assert(!setl_promises_gain(&history, HANDS));
    history.unwritten = 1;
    assert(setl_promises_gain(&history, HANDS));

    history = run_twice(10 * MILLISECOND, 10 * MILLISECOND, 100);
    assert(setl_promises_gain(&history, HANDS) && !history.needs_repeats);
    history = run_twice(MILLISECOND * 2, 50 * MILLISECOND, 100);
    assert(!setl_promises_gain(&history, HANDS));
}

static void check_repeats(void)
{
    History inner = run_twice(10 * MILLISECOND, 10 * MILLISECOND, 2), outer = {.task = &outer_task};
    offer(&inner, 0, 4, 20 * MILLISECOND, 0);
    assert(!setl_promises_gain(&inner, HANDS));
    offer(&outer, 1, 100, 0, 40 * MILLISECOND);
    assert(setl_promises_gain(&inner, HANDS) && inner.needs_repeats);
    setl_pace_forget(&outer_task);
    assert(!setl_promises_gain(&inner, HANDS));

    /* A run that ends at once shows that its pace has not lasted. */
    offer(&inner, 0, 4, 0, 0);
    assert(inner.pace < 5 * MILLISECOND);
}

/* A probe must show that its run repays the workers, but only its part if more runs follow. */
static void check_shared_price(void)
{
    History inner = run_twice(10 * MILLISECOND, 10 * MILLISECOND, 500);
    assert(setl_promises_gain(&inner, HANDS));
    double whole = inner.price;
    History outer = {.task = &outer_task};
    offer(&inner, 0, 502, 5LL * SECOND, 0);
    offer(&outer, 1, 100, 0, 5LL * SECOND);
    assert(setl_promises_gain(&inner, HANDS) && !inner.needs_repeats);
    assert(inner.price > 0 && inner.price < whole / 10);
    setl_pace_forget(&outer_task);
}

static void check_settling(void)
{
    History history = run_twice(5 * MILLISECOND, 5 * MILLISECOND, 1000000);
    assert(setl_pace_is_unsettled());
    offer(&history, 100002, 900000, 5 * MILLISECOND, 15 * MILLISECOND);
    assert(!setl_pace_is_unsettled());

    history = run_twice(5 * MILLISECOND, 5 * MILLISECOND, 1000000);
    offer(&history, 2002, 998000, 10LL * SECOND, 10LL * SECOND);
    assert(!setl_pace_is_unsettled());
}

int main(void)
{
    setl_memory_start();
    void *volatile heap = setl_bytes_new(256 * MEBIBYTE);
    check_prices();
    check_repeats();
    check_settling();
    check_shared_price();
    setl_bytes_free(heap, 256 * MEBIBYTE);
    return 0;
}
