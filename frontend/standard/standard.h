/* The frontend of the standard dialect. */
#ifndef SETL_STANDARD_H
#define SETL_STANDARD_H

#include "frontend/core/guest.h"

/* How well a file parsed, for telling its dialect. */
typedef struct {
    bool is_standard;      /* it parses, or would if its `=` assignments were `:=` */
    uint32_t parsed_up_to; /* the end of the token at which the parser first lost its way */
} StandardFit;

/* Parses and resolves the source at `index`. NULL if there were errors. */
Program *standard_compile(Sources *sources, uint32_t index, const FrontendOptions *options,
                          Diagnostics *diagnostics, StandardFit *fit);

/* Makes an empty program the module of a classic file and of the packages that it uses. */
void standard_host(Program *program, Guest *guest, bool is_package, const FrontendOptions *options,
                   Diagnostics *diagnostics);

#endif
