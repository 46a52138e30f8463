/* What the fuzzers of the packages' readers share. Any input may be refused, but what is read must
 * survive being written and read again. */
#ifndef SETL_FUZZ_DATA_H
#define SETL_FUZZ_DATA_H

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "runtime/builtins.h"
#include "runtime/core/handler.h"
#include "runtime/core/memory.h"
#include "runtime/value/compare.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple.h"

/* The path of a file in memory that now holds just these bytes. */
static inline Value file_of(const void *bytes, size_t length)
{
    static int fd = -1;
    if (fd < 0)
        fd = memfd_create("input", 0);
    if (ftruncate(fd, 0) || pwrite(fd, bytes, length, 0) != (ssize_t)length)
        abort();
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    return setl_string_from_c(path);
}

static inline Value no_options(void)
{
    return setl_tuple_new(0);
}

/* Drains a reader that has no handler. */
static inline Value all_rows(Value reader)
{
    Value rows = setl_tuple_new(0);
    for (Value row; (row = setl_reader_next(reader)) != SETL_OM;)
        rows = setl_tuple_push(rows, row);
    setl_release(reader);
    return rows;
}

static inline Value skipping_bad_rows(void)
{
    Value option = setl_pair(setl_string_from_c("bad_row"), setl_string_from_c("skip"));
    return setl_tuple_push(no_options(), setl_with(SETL_EMPTY_SET, option));
}

typedef struct {
    Value (*step)(Value);
    Value value;
} Step;

static inline void take_step(void *context)
{
    Step *step = context;
    step->value = step->step(step->value);
}

/* `copy` may be NULL. */
static inline void check_reading(Value path, Value (*read)(Value path), Value (*copy)(Value v))
{
    Step first = {read, path};
    if (setl_try(take_step, &first) != OUTCOME_RETURNED)
        return;
    Step second = {copy, first.value};
    if (copy &&
        (setl_try(take_step, &second) != OUTCOME_RETURNED || !setl_same(first.value, second.value)))
        abort();
    if (copy)
        setl_release(second.value);
    setl_release(first.value);
}

#endif
