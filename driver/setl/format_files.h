/* `setl --format`. */
#ifndef SETL_FORMAT_FILES_H
#define SETL_FORMAT_FILES_H

#include "driver/setl/options/options.h"

/* Formats each file, or with `--check` lists those that would change. Gives the exit status. */
int format_files(const RunOptions *options);

#endif
