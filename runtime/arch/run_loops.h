/* Combining two runs of words that rise, in the order of sort_loops.h, with AVX-512 where the
 * processor has it. Neither is empty. */
#ifndef SETL_ARCH_RUN_LOOPS_H
#define SETL_ARCH_RUN_LOOPS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    const uint64_t *words;
    size_t count;
} WordRun;

/* Each gives how many words there are in the result. */

/* `out` has room for both runs. */
size_t setl_runs_unite(WordRun a, WordRun b, uint64_t bias, uint64_t *out);

/* The words of `a` that are in `b`, or those that are not. `out` has room for all of `a`, and may
 * be where those are. */
size_t setl_runs_common(WordRun a, WordRun b, uint64_t bias, uint64_t *out);
size_t setl_runs_apart(WordRun a, WordRun b, uint64_t bias, uint64_t *out);

/* It may stop once it has counted `enough`. */
size_t setl_runs_count_common(WordRun a, WordRun b, uint64_t bias, size_t enough);

#endif
