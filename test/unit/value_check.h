/* What the unit tests of values share: a check, seeded choices, and a way to run. */
#ifndef SETL_TEST_VALUE_CHECK_H
#define SETL_TEST_VALUE_CHECK_H

#include <stdio.h>
#include <stdlib.h>

#include "runtime/builtins.h"
#include "runtime/core/handler.h"
#include "runtime/core/memory.h"

#define CHECK(condition) check_that(condition, #condition, __FILE__, __LINE__)

static inline void check_that(bool holds, const char *condition, const char *file, int line)
{
    if (holds)
        return;
    (void)fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
    exit(1);
}

static inline size_t choose(size_t count)
{
    return (size_t)lrand48() % count;
}

/* Runs `body` on the deep stack, giving it the address of the number on the command line. */
static inline int run_checks(int argc, char **argv, void (*body)(void *))
{
    size_t number = argc > 1 ? strtoul(argv[1], NULL, 10) : 0;
    srand48((long)number);
    setl_memory_start();
    if (setl_try(body, &number) == OUTCOME_RETURNED)
        return 0;
    setl_fault_print();
    return 1;
}

#endif
