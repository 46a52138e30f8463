/* What the passes that copy routines for their callers share. */
#ifndef SETL_SPECIALISE_H
#define SETL_SPECIALISE_H

#include "codegen/ir/ir.h"

/* Where the original calls itself, so does the copy. */
Function *copy_of_routine(Function *function);

uint64_t mix_signature(uint64_t hash, uint64_t more);

#endif
