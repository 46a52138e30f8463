/* What a command asks of the compiler. */
#ifndef SETL_IR_OPTIONS_H
#define SETL_IR_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct IrModule IrModule;

typedef struct {
    bool optimise;
    bool has_budget;      /* for optimising, since all code is made before it runs */
    bool debug_info;      /* keep variables where a debugger finds them */
    bool restricted;      /* DENIED built-ins fault */
    bool recoverable;     /* globals outlive a fault: a package, or an entry at the prompt */
    bool explain;         /* add remarks to the diagnostics */
    bool counts_scans;    /* tell the profiler how many members each filtered loop looks at */
    bool has_no_plans;    /* for benchmarks: build queries as they are written */
    bool has_no_tasks;    /* for benchmarks: no loop looks at the clock, or can be split */
    bool shows_variables; /* an IR_SHOW wherever one is named; such code is only for its types */
    bool verify;          /* check the IR after every pass, and abort if it is malformed */
    bool shows_progress;  /* long outer loops report it even if they cannot be split */
    bool splits_always;   /* for tests: every loop that can have a task gets one */
    bool flattens_always; /* for tests: every list whose records can lie side by side has them so */
    uint8_t shrinking;    /* for tests: split and spill at sizes halved so many times */
} CodegenOptions;

#endif
