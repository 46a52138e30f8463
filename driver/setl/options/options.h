/* The command line of `setl`. */
#ifndef SETL_RUN_OPTIONS_H
#define SETL_RUN_OPTIONS_H

#include "driver/common/options.h"
#include "driver/setl/jit/units.h"

typedef struct {
    CompileOptions compile;
    bool whole; /* compile everything before running anything, not in tiers */
    uint32_t warm_after, hot_after;
    bool uses_cache;
    bool only_checks;
    bool serves_editor;
    bool formats;
    LIST(const char *) files; /* to format */
    bool interactive;
    bool verbose;
    bool is_unbuffered;
    bool profiles;
    const char *folded_stacks; /* the file to write them to, or NULL */
    bool uses_mpi;
    size_t memory_limit; /* 0 for none */
    LIST(const char *) libraries;
    LIST(const char *) library_folders;
    const char *program; /* NULL if none was given */
    char **arguments;    /* the program's own, ending with NULL */
} RunOptions;

/* Exits after `--help`, `--version` or a mistake. Hands the `--allow-…` options, `-j` and
 * `--progress` to the runtime. */
RunOptions parse_run_options(Arena *arena, char **argv);

/* Without a cache. */
JitOptions jit_options(const RunOptions *options, const char *prefix);

#endif
