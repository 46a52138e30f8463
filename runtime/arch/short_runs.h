/* Searching and extending a short run of words (run_loops.h) by a few others, with AVX-512 where
 * the processor has it. Neither is empty. */
#ifndef SETL_ARCH_SHORT_RUNS_H
#define SETL_ARCH_SHORT_RUNS_H

#include "runtime/arch/run_loops.h"

enum { FEW_WORDS_MAX = 4 };

/* A bit for each of the few that the run lacks. */
unsigned setl_few_absent(WordRun few, WordRun run, uint64_t bias);

/* Inserts those of the few that have these bits, which it lacks and has room for. */
void setl_few_insert(const uint64_t *few, unsigned chosen, uint64_t *words, size_t count,
                     uint64_t bias);

#endif
