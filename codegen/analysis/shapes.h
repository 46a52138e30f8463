/* Recognising the loops that the builder makes, for passes that change how they iterate. */
#ifndef SETL_SHAPES_H
#define SETL_SHAPES_H

#include "codegen/ir/ir.h"

/* For each value by id, the instructions that use it, in scratch memory. */
InstList *list_users(const Function *function);

/* The block outside the loop that enters it; NULL if there are several. */
Block *loop_entry(const NaturalLoop *loop);

/* Is the test in its header its only way out? */
bool loop_runs_to_end(const NaturalLoop *loop);

/* Has it no effect, and can it not fault? */
bool loop_is_silent(const NaturalLoop *loop);

/* A loop over a collection. */
typedef struct {
    NaturalLoop *loop;
    Inst *iterable, *extent, *cursor;
    Inst *element; /* an ITEM or ENTRY; NULL if nothing looks at it */
    Inst *advance;
} CollectionLoop;

bool as_collection_loop(NaturalLoop *loop, const InstList *users, CollectionLoop *shape);

#endif
