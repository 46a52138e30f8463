/* The runtime as a guest of a C program: starting it, errors, and who holds what. */
#include "runtime/embed/host.h"

#include <errno.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "runtime/abi/catch.h"
#include "runtime/core/c_locale.h"
#include "runtime/core/call_chain.h"
#include "runtime/core/collector.h"
#include "runtime/core/handler.h"
#include "runtime/core/memory.h"
#include "runtime/core/stack.h"
#include "runtime/core/unwind.h"
#include "runtime/debug/debugger.h"
#include "runtime/library/library.h"
#include "runtime/set/set.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

KEEP_FOR_DEBUGGERS;

typedef struct {
    int argc;
    char **argv;
} Arguments;

static _Thread_local char *error;
static _Thread_local bool error_is_taken;
static _Thread_local bool error_is_reported; /* it is that of the runtime's latest report */
static _Thread_local bool is_owner;
static atomic_flag has_owner = ATOMIC_FLAG_INIT;
static unsigned forks; /* between the process that started the runtime and this one */

/* Maps the address of each Object that C holds to [the object, how many times]. */
static Value held;

const char *setl_error(void)
{
    return error ? error : "";
}

const char *setl_host_take_error(void)
{
    const char *message = error_is_taken ? NULL : error;
    error_is_taken = true;
    return message;
}

setl_outcome setl_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *message;
    if (vasprintf(&message, format, arguments) < 0)
        message = NULL;
    va_end(arguments);
    free(error);
    error = message;
    error_is_taken = error_is_reported = false;
    return SETL_FAULT;
}

bool setl_host_are_values(size_t count, const Value *values)
{
    for (size_t i = 0; i < count; i++) {
        if (values[i] != SETL_NO_VALUE)
            continue;
        if (!error)
            setl_fail("SETL_NO_VALUE was given where a value is needed");
        return false;
    }
    return true;
}

static setl_outcome status_of(Outcome outcome)
{
    if (outcome == OUTCOME_RETURNED)
        return SETL_OK;
    if (outcome == OUTCOME_STOPPED) {
        setl_fail("the SETL code stopped with status %d", setl_stop_status());
        return SETL_STOPPED;
    }
    const char *report = setl_fault_report();
    setl_fail("%.*s", (int)strlen(report) - 1, report);
    error_is_reported = true;
    return SETL_FAULT;
}

static void start_library(void *context)
{
    const Arguments *arguments = context;
    char *unnamed[] = {program_invocation_name, NULL};
    if (arguments->argc > 0)
        setl_library_start(arguments->argc, arguments->argv);
    else
        setl_library_start(1, unnamed);
}

static void count_fork(void)
{
    forks++;
}

setl_outcome setl_start(int argc, char **argv)
{
    if (is_owner)
        return SETL_OK;
    if (atomic_flag_test_and_set(&has_owner))
        return setl_fail("SETL belongs to the thread that first used it, and this is another");
    is_owner = true;
    if (held) {
        setl_collector_join();
        setl_stack_join();
        return SETL_OK;
    }
    pthread_atfork(NULL, NULL, count_fork);
    setl_memory_start();
    held = SETL_EMPTY_SET;
    setl_memory_add_roots(&held, 1);
    bool program_is_running = setl_outermost_frame;
    if (program_is_running)
        return SETL_OK;
    return status_of(setl_try(start_library, &(Arguments){argc, argv}));
}

setl_outcome setl_hand_over(void)
{
    if (!is_owner)
        return SETL_OK;
    if (setl_outermost_frame)
        return setl_fail("SETL cannot be handed over while it is running");
    setl_collector_leave();
    is_owner = error_is_reported = false;
    atomic_flag_clear(&has_owner);
    return SETL_OK;
}

/* A child that SETL code forked must not come back to life as a second host. */
static void end_child(Outcome outcome)
{
    if (outcome == OUTCOME_FAULTED)
        setl_fault_print();
    _exit(setl_finish(outcome == OUTCOME_FAULTED ? 1 : setl_stop_status()));
}

setl_outcome setl_host_run(void (*body)(void *), void *context)
{
    setl_outcome status = setl_start(0, NULL);
    if (status != SETL_OK)
        return status;
    if (setl_collector_objection())
        return setl_fail("%s", setl_collector_objection());
    unsigned forks_before = forks;
    bool had_c_locale = setl_use_c_locale(true);
    Outcome outcome = setl_try(body, context);
    if (forks != forks_before && outcome != OUTCOME_RETURNED)
        end_child(outcome);
    setl_use_c_locale(had_c_locale);
    return status_of(outcome);
}

/* Changes by `step` how many times C holds `v`, but not to below none. */
static void count_holds(Value v, int step)
{
    if (!setl_is_object(v))
        return;
    Value key = setl_small((int64_t)(v / GRANULE_BYTES));
    Value entry = setl_map_get(held, key);
    int64_t count = step;
    if (entry != SETL_OM)
        count += setl_small_value(setl_tuple_item(entry, 1));
    entry = count > 0 ? setl_pair(setl_retain(v), setl_small(count)) : SETL_OM;
    held = setl_map_put(held, key, entry);
}

Value setl_host_give(Value v)
{
    count_holds(v, 1);
    setl_release(v);
    return v;
}

Value setl_host_take(Value v)
{
    count_holds(setl_retain(v), -1);
    return v;
}

static void make_problem(void *problem)
{
    *(Value *)problem = setl_host_give(
        error_is_reported ? setl_reported_problem()
                          : setl_map_put(SETL_EMPTY_SET, setl_string_from_c("message"),
                                         setl_string_from_c(setl_error())));
}

setl_value setl_problem(void)
{
    Value problem = SETL_NO_VALUE;
    setl_host_run(make_problem, &problem);
    return problem;
}

static void keep(void *value)
{
    count_holds(*(Value *)value, 1);
}

setl_value setl_keep(setl_value value)
{
    bool is_kept = setl_host_are_values(1, &value) && setl_host_run(keep, &value) == SETL_OK;
    return is_kept ? value : SETL_NO_VALUE;
}

static void drop(void *value)
{
    count_holds(*(Value *)value, -1);
}

void setl_drop(setl_value value)
{
    if (value != SETL_NO_VALUE && setl_is_object(value))
        setl_host_run(drop, &value);
}
