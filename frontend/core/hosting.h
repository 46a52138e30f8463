/* Modules that a host, such as Python, loads and calls.
 *
 * A *file* offers its packages' public names, or else all the routines and globals of its program.
 * Its main routine runs once.
 *
 * A *snippet* is a program that can run many times, as a routine. That takes a value for each
 * input, and gives a tuple: the value of the expression that the text ends in, then the outputs. */
#ifndef SETL_HOSTING_H
#define SETL_HOSTING_H

#include "frontend/core/options.h"

typedef LIST(const char *) Names;

/* A routine's header in a package's interface, where its comment may stand. */
typedef struct {
    const char *name;
    Span span;
} Header;

struct Hosting {
    bool is_snippet;
    Names inputs, outputs;
    uint32_t result_at; /* the outermost statement, from 1, that is to be read as an expression */

    /* Filled in by the frontend. */
    uint32_t statement_count;
    uint32_t first_mistake_at; /* the outermost statement, or 0 */
    bool result_parses;
    Variable *result;
    bool has_inputs_and_outputs; /* they have been made part of the program */
    Routine *snippet;
    LIST(Routine *) routines;
    LIST(Variable *) variables;
    LIST(Span) declarations; /* of the program's globals */
    LIST(Header) headers;
};

/* Exports what the host may use, from a program that has been resolved. */
void hosting_finish(Hosting *hosting, Program *program, Diagnostics *diagnostics);

#endif
