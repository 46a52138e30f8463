/* How the dialects meet. The standard frontend finds packages, joins them into a module and starts
 * them in order. A classic file that uses packages, or is used as one, takes part as its *guest*.
 */
#ifndef SETL_GUEST_H
#define SETL_GUEST_H

#include "frontend/core/options.h"

/* A public name: one of a routine or a global. */
typedef struct {
    const char *name;
    const char *package;
    Routine *routine;
    LIST(ParameterMode) modes; /* of the routine, which may not have its parameters yet */
    Variable *variable;
    bool is_constant;
    bool is_infix;
} Offer;

typedef LIST(Offer) Offers;

/* A file that has been parsed. */
struct Guest {
    uint32_t source;
    Diagnostics *diagnostics; /* for what translation finds */
    LIST(Span) uses;          /* the names of packages */
    bool has_routines, has_statements;
    struct Sight *surroundings; /* for the index of names: what the packages put in sight */
    /* Adds its routines to the program and its statements to `start`, and gives the routines.
     * `given` is what the packages that it uses have. */
    Offers (*translate)(Guest *guest, Program *program, Routine *start, Offers given);
};

#endif
