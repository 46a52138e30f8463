/* The options that both commands take, and the means to read a command line. */
#ifndef SETL_DRIVER_OPTIONS_H
#define SETL_DRIVER_OPTIONS_H

#include "codegen/codegen.h"
#include "frontend/frontend.h"

/* The words of a command line that are still to be read; they end with NULL. */
typedef struct {
    Arena *arena;
    char **words;
} CommandLine;

typedef struct {
    FrontendOptions frontend;
    CodegenOptions codegen;
    bool warnings;
} CompileOptions;

/* Prints `command: error: ...` on standard error, and exits with status 1. */
__attribute__((noreturn, format(printf, 1, 2))) void command_fail(const char *format, ...);

/* Prints on standard output and exits with status 0, or fails if that cannot be written. */
__attribute__((noreturn, format(printf, 1, 2))) void command_answer(const char *format, ...);

/* Before a child is started. While SIGCHLD is ignored, as a parent may have left it, the system
 * discards the status of children. */
void command_keep_child_status(void);

/* Takes the next word if it is `name`. */
bool take_flag(CommandLine *line, const char *name);

/* Takes `-Xvalue`, `-X value`, `--name=value` or `--name value`, and gives the value; NULL if the
 * next word is something else. Fails if the value is missing. */
const char *take_value(CommandLine *line, const char *name);

/* Optimising, and verifying the IR if SETL_VERIFY_IR is set in the environment. */
CompileOptions default_compile_options(void);

/* Takes the next option if it is one of those in `compile_options_help`. */
bool take_compile_option(CommandLine *line, CompileOptions *options);

/* The lines of `--help` for them. */
extern const char compile_options_help[];

#endif
