/* What a command asks of the compiler. */
#ifndef SETL_IR_OPTIONS_H
#define SETL_IR_OPTIONS_H

#include <stdbool.h>

typedef struct IrModule IrModule;

typedef struct {
    bool optimise;
    bool debug_info;  /* keep variables where a debugger finds them */
    bool restricted;  /* DENIED built-ins fault */
    bool recoverable; /* globals outlive a fault: a package, or an entry at the prompt */
    bool explain;     /* add remarks to the diagnostics */
    bool verify;      /* check the IR after every pass, and abort if it is malformed */
} CodegenOptions;

#endif
