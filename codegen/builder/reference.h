/* A target whose subscripts have been evaluated, so that it can be read and written back. */
#ifndef SETL_REFERENCE_H
#define SETL_REFERENCE_H

#include "codegen/builder/builder.h"

enum { MAX_SUBSCRIPTS = 2 };

typedef struct {
    const Expr *selection;
    Inst *subscripts[MAX_SUBSCRIPTS]; /* NULL until a bare variable has been read */
    size_t subscript_count;
    uint32_t site;
    Inst *container, *place; /* while it is open; `place` may be NULL */
} Step;

typedef struct {
    const Expr *root; /* a target that is no selection */
    LIST(Step) steps; /* from the root outward */
} Reference;

/* Evaluates the subscripts, but for bare variables, which wait until they are needed or settled. */
Reference reference_to(Builder *b, const Expr *target);
void reference_settle(Builder *b, Reference *reference);

/* Only the root, with nothing evaluated. */
Reference reference_to_root(const Expr *target);

/* NULL unless the root is a variable. */
const Variable *reference_variable(const Reference *reference);

Inst *reference_read(Builder *b, Reference *reference);
void reference_write(Builder *b, Reference *reference, Inst *value, const Expr *source);

/* Opening moves the value out of its containers, so that it can be updated in place. Nothing may
 * look at the root until it is closed with the new value. */
Inst *reference_open(Builder *b, Reference *reference);
void reference_close(Builder *b, Reference *reference, Inst *value);

#endif
